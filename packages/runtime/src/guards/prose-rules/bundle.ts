// What https://hl7.org/fhir/R4/bundle.html says in prose.
import { isObject, itemsOf, own, type JsonObject } from "../../json.js";
import { eachObject } from "../each.js";
import { isAbsoluteUri } from "../primitives.js";
import { parseRestful } from "../references/resolve.js";
import { resourceTypeTest } from "../references/entries.js";
import type { Run } from "../run.js";
import { checkLinkedEntries } from "./bundle-graph.js";

const PAGING: readonly unknown[] = ["first", "previous", "next", "last"];

export function checkBundleRules(run: Run, bundle: JsonObject): void {
  const { type } = bundle;
  const hasType = typeof type === "string";
  checkLinks(run, bundle, !hasType || type === "searchset" || type === "history");
  const needsFullUrl = hasType && !type.startsWith("transaction") && !type.startsWith("batch");
  eachObject(run, "entry", bundle.entry, (entry) => checkFullUrl(run, entry, needsFullUrl));
  if (bundle.signature !== undefined) run.notFollowed("The signature is not verified.", "signature");
  if (type === "searchset") checkSearchSet(run, bundle);
  if (type === "document" || type === "message") checkLinkedEntries(run, bundle);
}

function checkLinks(run: Run, bundle: JsonObject, hasPages: boolean): void {
  const seen = new Set<unknown>();
  const fail = (message: string): void => run.error("value", "bundle-link", message, "relation");
  eachObject(run, "link", bundle.link, ({ relation }) => {
    const isPaging = PAGING.includes(relation);
    if (isPaging && !hasPages) fail("Only a searchset or a history has pages. Remove this link.");
    else if (seen.has(relation)) fail("A Bundle has one link of this relation at most.");
    if (isPaging || relation === "self") seen.add(relation);
  });
}

function checkFullUrl(run: Run, { fullUrl, resource, search }: JsonObject, isNeeded: boolean): void {
  const fail = (message: string): void => run.error("value", "bundle-full-url", message, "fullUrl");
  // The outcome of a search has no identity, and R4's own example of one has no fullUrl.
  if (fullUrl === undefined && isNeeded && own(search, "mode") !== "outcome")
    fail("Outside transactions and batches, an entry needs a fullUrl.");
  if (typeof fullUrl !== "string") return;
  if (!isAbsoluteUri(fullUrl)) return fail("Expected an absolute URL, or urn:uuid: and a UUID.");
  const url = isObject(resource) ? parseRestful(fullUrl, resourceTypeTest(run)) : undefined;
  if (url && (url.type !== own(resource, "resourceType") || url.id !== own(resource, "id")))
    fail("A RESTful fullUrl must end with the type and id of the entry's resource.");
}

function checkSearchSet(run: Run, bundle: JsonObject): void {
  const types = typesSearchedFor(run, bundle);
  const fail = (message: string): void => run.error("value", "bundle-search", message, "resource");
  eachObject(run, "entry", bundle.entry, ({ resource, search }) => {
    const mode = own(search, "mode");
    const type = own(resource, "resourceType");
    if (resource === undefined) fail("An entry of a searchset needs a resource.");
    else if (mode === "outcome") {
      if (type !== "OperationOutcome") fail("The search mode outcome is for an OperationOutcome.");
    } else if (mode !== undefined && own(resource, "id") === undefined)
      fail("A resource that a search found needs an id.");
    else if (mode === "match" && types.size > 0 && !types.has(type))
      fail("A match must be of a type that the self link searches for. Others have the mode include.");
  });
}

/** Empty where the self link does not tell. */
function typesSearchedFor(run: Run, bundle: JsonObject): Set<unknown> {
  const self = itemsOf(bundle.link).find((link) => own(link, "relation") === "self");
  const url = own(self, "url");
  const [path = "", query = ""] = typeof url === "string" ? url.split("?") : [];
  const last = path.slice(path.lastIndexOf("/") + 1);
  if (resourceTypeTest(run)(last)) return new Set([last]);
  const lists = query.split("&").filter((part) => part.startsWith("_type="));
  return new Set(lists.flatMap((part) => part.slice("_type=".length).split(/,|%2C/i)));
}
