import { ABSENT_EXTENSION, ABSENT_SYSTEM, MissingDataError } from "../absence.js";
import type { Absence } from "../types.js";
import type { NamedPart } from "./plan.js";

/**
 * What stands for a missing value. For a coded element that is its text, else the value set's own
 * unknown code, else a data-absent-reason code; for any other, the data-absent-reason extension.
 */
export function absentValue(part: NamedPart, absence: Absence): { value?: unknown; element?: unknown } {
  const { coded, bound, unknown, name } = part;
  const text = typeof absence === "string" ? undefined : absence.text;
  if (text !== undefined && coded !== "CodeableConcept")
    throw new TypeError(`${name} is not a CodeableConcept, so it takes no text.`);
  if (bound && !unknown) throw new MissingDataError(name);
  if (text !== undefined && !bound) return { value: { text } };

  const reason = typeof absence === "string" ? absence : "unknown";
  const extension = [{ url: ABSENT_EXTENSION, valueCode: reason }];
  const usesOwnCode = unknown && (bound || reason === "unknown");
  // A value set's "unknown" says less than a precise reason, which goes beside it.
  const precise = usesOwnCode && reason !== "unknown" ? { extension } : undefined;
  if (coded === "code" && usesOwnCode) return { value: unknown.code, element: precise };
  if (!coded || coded === "code") return part.plan ? { value: { extension } } : { element: { extension } };
  const coding = usesOwnCode ? unknown : { system: ABSENT_SYSTEM, code: reason };
  return { value: coded === "Coding" ? { ...precise, ...coding } : { ...precise, coding: [coding], text } };
}
