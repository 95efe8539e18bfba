// What a builder fills in by itself, and what it needs from the caller.
import { isObject, itemsOf, own } from "../runtime/values.js";
import type { Member } from "./members.js";
import { fieldNamed, literalOf, slicesOf } from "./queries.js";
import type { Field, Shape, Value } from "./types.js";

/** The element without which a value of a type says nothing: an Identifier with a system alone is none. */
const ESSENCE: Readonly<Record<string, string>> = {
  Coding: "code",
  CodeableConcept: "coding",
  Identifier: "value",
  Quantity: "value",
  Extension: "value",
  Reference: "reference",
};

/** Whether fixed and pattern values alone make a whole, valid value. */
export function isWhole(value: Value): boolean {
  const literal = literalOf(value);
  if (value.fixed !== undefined || value.kind === "primitive") return literal !== undefined;
  const essence =
    value.shape && Object.hasOwn(ESSENCE, value.type)
      ? fieldNamed(value.shape, ESSENCE[value.type] ?? "")
      : undefined;
  if (!value.shape || !essence || (literal === undefined && value.shape.base === value.shape)) return false;
  const isGiven = (field: Field): boolean =>
    field.variants.some(({ key }) => own(literal, key) !== undefined);
  const hasCode =
    essence.name !== "coding" || itemsOf(own(literal, "coding")).every((coding) => own(coding, "code"));
  const hasEssence = isGiven(essence) ? hasCode : isFilled(essence);
  return hasEssence && value.shape.fields.every((field) => isGiven(field) || !isNeeded(field));
}

function isElementOf({ name, layers }: Field, type: string, wanted: string): boolean {
  return name === wanted && [...layers].some(({ source }) => source.resource.type === type);
}

/** What a builder makes up by itself: an entry's fullUrl, the claim in `meta.profile`, and a `meta` to hold that. */
function isMadeUp(field: Field): boolean {
  const [value] = field.variants;
  if (field.min !== 1 || !value) return false;
  if (isElementOf(field, "Bundle", "fullUrl")) return true;
  if (isElementOf(field, "Meta", "profile")) return value.slicing?.rules !== "closed";
  const isOfResource = [...field.layers].some(({ source }) => source.resource.kind === "resource");
  const inner =
    field.name === "meta" && value.type === "Meta" && isOfResource ? value.shape?.fields : undefined;
  return (
    inner !== undefined &&
    inner.every((other) => !isNeeded(other) && (other.name !== "profile" || other.max > 0))
  );
}

function isFilled(field: Field): boolean {
  return (
    isPresetField(field) ||
    field.variants.flatMap(slicesOf).some((slice) => slice.min > 0 && isWhole(slice.value))
  );
}

function isNeeded(field: Field): boolean {
  const slices = field.variants.flatMap(slicesOf).filter(({ min }) => min > 0);
  return slices.length > 0
    ? slices.some(({ value }) => !isWhole(value))
    : field.min > 0 && !isPresetField(field) && !isMadeUp(field);
}

function isPresetField({ max, variants: [only, ...others] }: Field): boolean {
  return max > 0 && only !== undefined && others.length === 0 && only.type !== "Extension" && isWhole(only);
}

/** Whether a builder adds the member when the caller does not. An optional slice is never added. */
export function isPreset({ field, value, slices, on }: Member): boolean {
  if (slices.length === 0) return isPresetField(field);
  return !on && slices.every(({ min }) => min > 0) && isWhole(value);
}

/** Whether a plain value may leave a field out although it is required. */
export function isSupplied(field: Field): boolean {
  return (isFilled(field) || isMadeUp(field)) && !isNeeded(field);
}

/** The name under which `build()` reports a member as missing. The variants of a choice share one. */
export function requirementName({ name, field, slices }: Member): string {
  return slices.length === 0 && field.variants.length > 1 ? `${field.name}[x]` : name;
}

/** What the caller must set before `build()` compiles. `literal` is a pattern that is merged in anyway. */
export function requirementsOf(members: readonly Member[], literal?: unknown): string[] {
  const needed = members.filter((member) => {
    const { min, on, slices, value } = member;
    if (min === 0 || isPreset(member) || (on && (on.min === 0 || on.field.isList))) return false;
    if (slices.length === 0 && isMadeUp(member.field)) return false;
    if (slices.length === 0 && isObject(literal) && literal[value.key] !== undefined) return false;
    // Whoever sets a required slice sets the element too.
    return !slicesOf(value).some((slice) => slice.min > 0);
  });
  return [...new Set(needed.map(requirementName))];
}

/** The requirements that setting a member meets: its own, and those of what it is a slice of. */
export function requirementsMet(member: Member, members: readonly Member[]): string[] {
  const isAbove = (other: Member): boolean =>
    other.field === member.field &&
    other.on === member.on &&
    other.value.key === member.value.key &&
    other.slices.every((slice) => member.slices.includes(slice));
  return members.filter(isAbove).map(requirementName);
}

/** Whether a builder merges anything into a plain value of this shape, at any depth. */
export function hasPresets(shape: Shape | undefined, seen: Set<Shape> = new Set()): boolean {
  if (!shape || (shape.base === shape && shape.owner.kind !== "logical") || seen.has(shape)) return false;
  seen.add(shape);
  return shape.fields.some((field) => fieldHasPresets(field, seen));
}

export function fieldHasPresets(field: Field, seen: Set<Shape> = new Set()): boolean {
  const inValue = (value: Value): boolean =>
    value.kind === "complex" && (literalOf(value) !== undefined || hasPresets(value.shape, seen));
  return field.max > 0 && (isSupplied(field) || field.variants.some(inValue));
}
