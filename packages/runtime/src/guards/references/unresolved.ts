// A reference may point outside its Bundle, so one that names no entry is no error. These two kinds are
// almost always mistakes, though: https://hl7.org/fhir/R4/bundle.html#references
import { isObject, itemsOf, own, type JsonObject } from "../../json.js";
import type { Place } from "../place.js";
import type { Run } from "../run.js";
import { localName } from "./local-name.js";
import { resolveAt } from "./resolve.js";

/** Warns of a reference that was evidently meant for an entry of its Bundle, and names none. */
export function checkResolved(run: Run, reference: string): void {
  if (!run.wantsNotes) return;
  let place: Place | undefined = run.place;
  while (place && place.resource?.resourceType !== "Bundle") place = place.parent;
  if (!place?.resource) return;

  const isUrn = reference.startsWith("urn:uuid:") || reference.startsWith("urn:oid:");
  if (!isUrn && !namesIn(run, place.resource).has(reference)) return;
  if (resolveAt(run, reference, run.place)) return;
  const message = isUrn
    ? "No entry of this Bundle has this URN as its fullUrl. Add the resource that it stands for."
    : "An entry has this type and id, but the reference does not lead to it. Refer to the entry by its fullUrl.";
  run.warn("not-found", "bundle-unresolved", message, "reference");
}

/** The `Type/id` of each entry, but for those that a request stores under that very name, where it will be found. */
function namesIn(run: Run, bundle: JsonObject): Set<unknown> {
  const known = run.memo<JsonObject, Set<unknown>>(namesIn);
  let names = known.get(bundle);
  if (!names) {
    known.set(bundle, (names = new Set()));
    for (const entry of itemsOf(bundle.entry)) {
      const name = isObject(entry) ? localName(entry.resource) : undefined;
      if (name !== own(own(entry, "request"), "url")) names.add(name);
    }
  }
  return names;
}
