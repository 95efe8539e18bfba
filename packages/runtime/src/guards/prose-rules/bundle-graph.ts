// How the entries of a document or message hang together:
// https://hl7.org/fhir/R4/documents.html#content and https://hl7.org/fhir/R4/messaging.html
import { isObject, itemsOf, own, type JsonObject } from "../../json.js";
import type { Check } from "../definition.js";
import { eachObject } from "../each.js";
import { placeOf, type ResourcePlace } from "../place.js";
import { isAbsoluteUri } from "../primitives.js";
import { localName } from "../references/local-name.js";
import { candidates, parseRestful } from "../references/resolve.js";
import { resourceTypeTest } from "../references/entries.js";
import { linkedEntry, reportUnbundled } from "../references/unresolved.js";
import type { Run } from "../run.js";

/** Definitions are published on their own, so a document may point to them where they are. */
const DEFINITION = /Definition$|^(?:CodeSystem|ConceptMap|Library|Measure|Questionnaire|ValueSet)$/;
const LINK = /^(?:reference|url|uri|value(?:Uri|Url|Canonical))$/;

export function checkLinkedEntries(run: Run, bundle: JsonObject): void {
  const entries = itemsOf(bundle.entry).flatMap((entry, index): ResourcePlace[] =>
    isObject(entry) && isObject(entry.resource)
      ? [placeOf(entry.resource, `${run.place.path}.entry[${index}].resource`, run.place, entry)]
      : [],
  );
  const [first] = entries;
  if (!first) return;
  run.at(first, () => checkFirstEntry(run, first));

  const isDocument = bundle.type === "document";
  const reached = reachable(run, entries, [first, ...(isDocument ? stylesheets(run, bundle, entries) : [])]);
  const message = `No chain of references links this entry to the ${isDocument ? "Composition" : "MessageHeader"}. Refer to it, or remove it.`;
  eachObject(run, "entry", bundle.entry, ({ resource }) => {
    if (isObject(resource) && !reached.has(resource))
      run[isDocument ? "error" : "warn"]("business-rule", "bundle-reachable", message);
  });
}

/** What a Composition refers to, and what a message is about, must be in the Bundle. */
function checkFirstEntry(run: Run, first: ResourcePlace): void {
  const isBundled: Check = ({ reference }) => {
    if (typeof reference !== "string" || reference[0] === "#") return;
    if (linkedEntry(run, reference, first)) return;
    if (!DEFINITION.test(parseRestful(reference, resourceTypeTest(run))?.type ?? "")) reportUnbundled(run);
  };
  const visit = (node: JsonObject, check: Check, ...keys: string[]): void => {
    for (const key of keys) eachObject(run, key, node[key], check);
  };
  const checkSection: Check = (section) => {
    visit(section, isBundled, "author", "focus", "entry");
    visit(section, checkSection, "section");
  };

  const { resource } = first;
  if (resource.resourceType === "MessageHeader") visit(resource, isBundled, "focus");
  if (resource.resourceType !== "Composition") return;
  visit(resource, isBundled, "subject", "encounter", "author", "custodian");
  visit(resource, (part) => visit(part, isBundled, "party", "detail"), "attester", "event");
  visit(resource, checkSection, "section");
}

/** The entries that a document links to as its stylesheets. */
function stylesheets(run: Run, bundle: JsonObject, entries: readonly ResourcePlace[]): ResourcePlace[] {
  if (bundle.link === undefined) return [];
  const byUrl = new Map<unknown, ResourcePlace>();
  for (const entry of entries) byUrl.set(entry.holder?.fullUrl, entry).set(localName(entry.resource), entry);
  const found: ResourcePlace[] = [];
  eachObject(run, "link", bundle.link, ({ relation, url }) => {
    if (relation !== "stylesheet" || typeof url !== "string") return;
    const entry = byUrl.get(url);
    if (entry) found.push(entry);
    else if (!isAbsoluteUri(url))
      run.error("not-found", "bundle-link", "Expected the type and id of an entry's resource.", "url");
  });
  return found;
}

/** The resources that links lead to from `starts`, in one direction or the other. */
function reachable(
  run: Run,
  entries: readonly ResourcePlace[],
  starts: readonly ResourcePlace[],
): Set<JsonObject> {
  const links = new Map<JsonObject, JsonObject[]>(entries.map(({ resource }) => [resource, []]));
  for (const entry of entries) {
    for (const reference of linksIn(entry.resource)) {
      // A reference with more targets than one is an error of its own.
      const target = candidates(run, reference, entry)[0]?.resource;
      if (!target) continue;
      links.get(entry.resource)?.push(target);
      links.get(target)?.push(entry.resource);
    }
  }
  const reached = new Set(starts.map(({ resource }) => resource));
  for (const resource of reached) for (const next of links.get(resource) ?? []) reached.add(next);
  return reached;
}

/** The references and URLs in a resource, but not in the Bundles that it holds. */
function linksIn(resource: JsonObject): string[] {
  const links: string[] = [];
  const parts = new Set<object>([resource]);
  for (const part of parts) {
    if (own(part, "resourceType") === "Bundle") continue;
    for (const [key, value] of Object.entries(part) as [string, unknown][]) {
      if (typeof value === "object" && value !== null) parts.add(value);
      else if (typeof value === "string" && value[0] !== "#" && LINK.test(key)) links.push(value);
    }
  }
  return links;
}
