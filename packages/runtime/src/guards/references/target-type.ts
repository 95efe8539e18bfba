// The type of resource that a reference points to, for target rules, discriminators and invariants alike.
import type { JsonObject } from "../../json.js";
import type { Run } from "../run.js";
import { resolveFrom } from "./resolve.js";

const PLAIN = /^[A-Z][A-Za-z]+\/[^/?]+$/;
const NAMED = /(^|\/)([A-Z][A-Za-z]+)\/[^/]+(?:\/_history\/[^/]+)?$/;

/**
 * The types that references most often point to. Any URL may end like a RESTful one, so only a type that
 * exists counts, and a profile's own guard knows these and those that it names.
 */
const COMMON_TARGET =
  /^(?:Patient|Practitioner(?:Role)?|Organization|RelatedPerson|Device|Group|Location|Encounter|Observation|Condition|Procedure|Coverage|Medication(?:Request)?|ServiceRequest|DocumentReference)$/;

/** The type of resource that a reference names: `[base/]Type/id`, or the search `[base/]Type?name=value`. */
export function typeNamedBy(run: Run, url: string): string | undefined {
  if (PLAIN.test(url)) return url.slice(0, url.indexOf("/"));
  // A search stands where the id would.
  const [, base, type] = NAMED.exec(url.replace(/\?.*/s, "/id")) ?? [];
  return !type || !base || COMMON_TARGET.test(type) || run.scope.find(type)?.kind === "resource"
    ? type
    : undefined;
}

/** `Reference.type`, which may be the URL of the type's definition. */
export function typeStatedIn({ type }: JsonObject): string | undefined {
  return typeof type === "string" ? type.replace("http://hl7.org/fhir/StructureDefinition/", "") : undefined;
}

/** The type of the target if that is at hand, or else the type that the Reference names or states. */
export function typeOfTarget(run: Run, node: JsonObject): unknown {
  const { reference } = node;
  const found =
    typeof reference === "string"
      ? (resolveFrom(run, reference, node)?.resource.resourceType ?? typeNamedBy(run, reference))
      : undefined;
  return found ?? typeStatedIn(node);
}
