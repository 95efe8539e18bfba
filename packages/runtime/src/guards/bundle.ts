// What https://hl7.org/fhir/R4/bundle.html says in prose.
import { isObject, itemsOf, own, type JsonObject } from "../json.js";
import { eachObject } from "./each.js";
import { placeOf, type ResourcePlace } from "./place.js";
import { isAbsoluteUri } from "./primitives.js";
import { candidates, parseRestful } from "./resolve.js";
import type { Run } from "./run.js";

export function checkBundleRules(run: Run, bundle: JsonObject): void {
  const needsFullUrl = !/^(transaction|batch)/.test(typeof bundle.type === "string" ? bundle.type : "batch");
  eachObject(run, "entry", bundle.entry, (entry) => checkFullUrl(run, entry, needsFullUrl));
  if (bundle.type === "document" || bundle.type === "message") checkReachable(run, bundle);
}

function checkFullUrl(run: Run, { fullUrl, resource, search }: JsonObject, isNeeded: boolean): void {
  const fail = (message: string): void => run.error("value", "bundle-full-url", message, "fullUrl");
  if (fullUrl === undefined) {
    if (isNeeded && resource !== undefined && own(search, "mode") !== "outcome") {
      fail("Outside transactions and batches, an entry with a resource needs a fullUrl.");
    }
    return;
  }
  if (typeof fullUrl !== "string") return;
  if (!isAbsoluteUri(fullUrl)) return fail("Expected an absolute URL, or urn:uuid: and a UUID.");
  const url = isObject(resource) && fullUrl[0] === "h" ? parseRestful(fullUrl) : undefined;
  const type = own(resource, "resourceType");
  if (!url || (url.type !== type && !run.scope.find(url.type))) return;
  if (url.type !== type || url.id !== own(resource, "id"))
    fail("A RESTful fullUrl must end with the type and id of the entry's resource.");
}

/** Every entry of a document or message is linked to the first, in one direction or the other. */
function checkReachable(run: Run, bundle: JsonObject): void {
  const entries = itemsOf(bundle.entry).flatMap((entry, index): ResourcePlace[] =>
    isObject(entry) && isObject(entry.resource)
      ? [placeOf(entry.resource, `${run.place.path}.entry[${index}].resource`, run.place, entry)]
      : [],
  );
  const links = new Map<unknown, unknown[]>(entries.map(({ resource }) => [resource, []]));
  for (const entry of entries) {
    for (const reference of linksIn(entry.resource)) {
      for (const { resource } of candidates(run, reference, entry)) {
        links.get(entry.resource)?.push(resource);
        links.get(resource)?.push(entry.resource);
      }
    }
  }
  const reached = new Set<unknown>([entries[0]?.resource]);
  for (const resource of reached) for (const next of links.get(resource) ?? []) reached.add(next);
  const stylesheets = itemsOf(bundle.link).map((link) => own(link, "url"));
  const first = bundle.type === "document" ? "Composition" : "MessageHeader";
  eachObject(run, "entry", bundle.entry, ({ resource, fullUrl }) => {
    if (!isObject(resource) || reached.has(resource) || stylesheets.includes(fullUrl ?? null)) return;
    const message = `No chain of references links this entry to the ${first}. Refer to it, or remove it.`;
    if (bundle.type === "document") run.error("business-rule", "bundle-reachable", message);
    else run.warn("business-rule", "bundle-reachable", message);
  });
}

/** The references and URLs in a resource. */
function linksIn(resource: JsonObject): string[] {
  const links: string[] = [];
  const parts = new Set<object>([resource]);
  for (const part of parts) {
    for (const [key, value] of Object.entries(part) as [string, unknown][]) {
      if (typeof value === "object" && value !== null) parts.add(value);
      else if (
        typeof value === "string" &&
        value[0] !== "#" &&
        /^(reference|url|value(Uri|Url|Canonical))$/.test(key)
      )
        links.push(value);
    }
  }
  return links;
}
