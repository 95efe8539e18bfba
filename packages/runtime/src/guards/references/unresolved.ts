// A reference may point outside its Bundle, but these two kinds are almost always mistakes. The HL7 validator
// refuses the relative one in a document or message. https://hl7.org/fhir/R4/bundle.html#references
import { isObject, itemsOf, own, type JsonObject } from "../../json.js";
import type { Place, ResourcePlace } from "../place.js";
import { isAbsoluteUri } from "../primitives.js";
import type { Run } from "../run.js";
import { localName } from "./local-name.js";
import { candidates, resolveAt } from "./resolve.js";

export function reportUnbundled(run: Run): void {
  const message = "The target must be an entry of this Bundle. Add it, and refer to it by its fullUrl.";
  run.error("not-found", "bundle-reference", message);
}

/** The entry that a reference leads to. In a document or message, `Type/uuid` does not stand for a URN. */
export function linkedEntry(run: Run, reference: string, from: Place): ResourcePlace | undefined {
  const [target] = candidates(run, reference, from);
  const fullUrl = target?.holder?.fullUrl;
  if (typeof fullUrl !== "string") return undefined;
  return fullUrl.startsWith("urn:") && !isAbsoluteUri(reference) ? undefined : target;
}

/** Reports a reference that was evidently meant for an entry of its Bundle, and names none. */
export function checkResolved(run: Run, reference: string): void {
  let place: Place | undefined = run.place;
  while (place && place.resource?.resourceType !== "Bundle") place = place.parent;
  const bundle = place?.resource;
  const isLinked = place !== run.place && (bundle?.type === "document" || bundle?.type === "message");
  if (!bundle || !(isLinked || run.wantsNotes)) return;

  if (!isLinked && candidates(run, reference, run.place).length > 0) return;
  const isUrn = reference.startsWith("urn:uuid:") || reference.startsWith("urn:oid:");
  const version = reference.indexOf("/_history/");
  if (!isUrn && !namesIn(run, bundle).has(version < 0 ? reference : reference.slice(0, version))) return;
  if (isLinked && !isUrn) {
    if (!linkedEntry(run, reference, run.place)) reportUnbundled(run);
  } else if (run.wantsNotes && !resolveAt(run, reference, run.place)) {
    const message = isUrn
      ? "No entry of this Bundle has this URN as its fullUrl. Add the resource that it stands for."
      : "An entry has this type and id, but the reference does not lead to it. Refer to the entry by its fullUrl.";
    run.warn("not-found", "bundle-unresolved", message, "reference");
  }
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
