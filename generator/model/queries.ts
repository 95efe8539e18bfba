// Small questions that several stages ask of the model.
import { own } from "../runtime/values.js";
import type { Condition, Field, Shape, Slice, Structure, Value } from "./types.js";

export function fieldNamed(shape: Shape, name: string): Field | undefined {
  return shape.fields.find((field) => field.name === name);
}

export function slicesOf(value: Value): readonly Slice[] {
  return value.slicing?.slices ?? [];
}

/** A value's slices and their reslices, each with the slices that lead to it. */
export function sliceChains(value: Value, above: readonly Slice[] = []): (readonly Slice[])[] {
  return slicesOf(value).flatMap((slice) => [
    [...above, slice],
    ...sliceChains(slice.value, [...above, slice]),
  ]);
}

/** A value, and those of its slices and reslices. */
export function withSlices(value: Value): Value[] {
  return [value, ...slicesOf(value).flatMap((slice) => withSlices(slice.value))];
}

/** Every value in the shapes that a structure defines, and its root. */
export function valuesOf(structure: Structure): Value[] {
  const fields = structure.shapes.flatMap((shape) =>
    shape.fields.filter((field) => isOwnField(shape, field)),
  );
  return [structure.root, ...fields.flatMap((field) => field.variants.flatMap(withSlices))];
}

/** Whether a shape says anything of a field that its base does not. */
export function isOwnField(shape: Shape, field: Field): boolean {
  return shape.base === shape || !shape.base.fields.includes(field);
}

export function literalOf(value: Value): unknown {
  return value.fixed ?? value.pattern;
}

/** The URL that an extension must have. */
export function extensionUrl(value: Value): string | undefined {
  const url = value.shape && fieldNamed(value.shape, "url")?.variants[0];
  const found = (url && literalOf(url)) ?? own(literalOf(value), "url");
  return value.type === "Extension" && typeof found === "string" ? found : undefined;
}

export function isProfile(structure: Structure): boolean {
  return structure.base !== structure;
}

/** `0..*` */
export function cardinality({ min, max }: { readonly min: number; readonly max: number }): string {
  return `${min}..${max === Infinity ? "*" : max}`;
}

export function goesByPosition({ slicing }: Value): boolean {
  return slicing?.discriminators.some(({ type }) => type === "position") ?? false;
}

export function describePosition({ from, to }: Condition & { kind: "position" }): string {
  return `its index is ${from}${to === Infinity ? " or more" : to > from + 1 ? ` to ${to - 1}` : ""}`;
}

/** How an extension takes a flat value: its one variant, or an object of its parts. Undefined if neither fits. */
export function flatForm(shape: Shape | undefined): Value | "parts" | undefined {
  const value = shape?.type === "Extension" ? fieldNamed(shape, "value") : undefined;
  const extension = shape && fieldNamed(shape, "extension")?.variants[0];
  if (!shape || !value || !extension) return undefined;
  const parts = slicesOf(extension).filter(({ max }) => max > 0);
  if (value.max > 0 && value.variants.length === 1)
    return parts.some(({ min }) => min > 0) ? undefined : value.variants[0];
  const isUntouched =
    value.min === 0 && value.variants.length === fieldNamed(shape.base, "value")?.variants.length;
  return parts.length > 0 && (value.max === 0 || isUntouched) ? "parts" : undefined;
}
