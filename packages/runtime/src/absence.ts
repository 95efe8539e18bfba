import type { OperationOutcome } from "fhir/r4.js";
import { isObject, itemsOf, own } from "./json.js";
import type { AbsentReason } from "./types.js";

export const ABSENT_EXTENSION = "http://hl7.org/fhir/StructureDefinition/data-absent-reason";
export const ABSENT_SYSTEM = "http://terminology.hl7.org/CodeSystem/data-absent-reason";

/** Whether a code is a value set's way to say that the value is not known. */
export function isUnknownCode(system: unknown, code: unknown): boolean {
  if (system === "http://snomed.info/sct") return code === "261665006";
  return typeof code === "string" && /^(unknown|unk)$/i.test(code);
}

/**
 * Thrown by `setAbsent` where a required binding has no code for an unknown value. The resource cannot be
 * sent: a server answers the query with `status` and `outcome`.
 */
export class MissingDataError extends Error {
  override readonly name: string = "MissingDataError";
  readonly status: 404 = 404 as const;
  declare readonly element: string;
  declare readonly outcome: OperationOutcome;

  constructor(element: string) {
    super(`${element} cannot be absent: its value set has no code for "unknown".`);
    this.element = element;
    this.outcome = {
      resourceType: "OperationOutcome",
      issue: [{ severity: "error", code: "not-found", details: { text: this.message } }],
    };
  }
}

/**
 * Why an element has no value: from its data-absent-reason extension or code, or from a code for "unknown".
 * Undefined if it has a value, or is left out with no reason given.
 */
export function absentReason<Parent extends object>(
  parent: Parent,
  element: keyof Parent & string,
): AbsentReason | undefined {
  const [value] = itemsOf(own(parent, element));
  if (typeof value === "string") return value === "unknown" || value === "UNK" ? "unknown" : undefined;
  const holder = value ?? itemsOf(own(parent, `_${element}`))[0];
  const extension = itemsOf(own(holder, "extension")).find((item) => own(item, "url") === ABSENT_EXTENSION);
  if (extension) return own(extension, "valueCode") as AbsentReason | undefined;
  const codings = itemsOf(own(holder, "coding") ?? holder).filter(isObject);
  const reasons = codings.map(({ system, code }) =>
    system === ABSENT_SYSTEM ? code : isUnknownCode(system, code) && "unknown",
  );
  return reasons.every(Boolean) ? (reasons[0] as AbsentReason | undefined) : undefined;
}
