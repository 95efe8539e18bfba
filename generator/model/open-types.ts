// An extension's value may be of any of fifty types, and every element may have an extension. If each
// were linked in, every bundle would hold them all, so the less common ones are looked up in the scope.
import { isInterface } from "../snapshot/interfaces.js";
import { fieldNamed, flatForm } from "./queries.js";
import type { Field, Shape, Structure, Value } from "./types.js";

const ALWAYS_LINKED = [
  "CodeableConcept",
  "Coding",
  "Identifier",
  "Period",
  "Reference",
  "Meta",
  "HumanName",
  "Address",
  "ContactPoint",
  "Attachment",
];

/** Whether one of R4's types is linked into the guard of any resource. */
export function isInEveryGuard({ type, isAbstract, source }: Structure): boolean {
  if (isInterface(source)) return false;
  return isAbstract || type === "Extension" || type === "Narrative" || ALWAYS_LINKED.includes(type);
}

/** Whether the check of a value of `shape` is looked up as the guard runs. */
export function isLookedUp(shape: Shape, { kind, key, type }: Value): boolean {
  return (
    shape.type === "Extension" &&
    kind === "complex" &&
    key.startsWith("value") &&
    !ALWAYS_LINKED.includes(type)
  );
}

/** The looked-up types that a structure's extensions permit, which its own guard must therefore know. */
export function lookedUpTypes({ shapes, kind }: Structure): string[] {
  return shapes.flatMap((shape) => {
    const value = fieldNamed(shape, "value");
    if (!value || value.max === 0 || flatForm(shape) === "parts") return [];
    // A profile that does not narrow an extension's value leaves that to the extension's definition.
    if (kind !== "extension" && value.variants.length === fieldNamed(shape.base, "value")?.variants.length)
      return [];
    return value.variants.filter((variant) => isLookedUp(shape, variant)).map(({ type }) => type);
  });
}

/** Whether a value is one of the rare types of an extension that permits any. A builder takes it as a plain value only. */
export function isRareVariant(shape: Shape, field: Field, value: Value): boolean {
  return (
    isLookedUp(shape, value) && field.variants.length === fieldNamed(shape.base, field.name)?.variants.length
  );
}
