// Reads that allocate nothing, for paths whose types are known when the expression is compiled.
import { isObject, type JsonObject } from "../json.js";

const NO_FIELDS: JsonObject = {};

/** The value if it is an object, else an object with nothing in it. */
export function fields(value: unknown): JsonObject {
  return isObject(value) ? value : NO_FIELDS;
}

/** Whether an element exists. A primitive exists if it has a value or its `_name` sibling. */
export function has(value: unknown, element?: unknown): boolean {
  return (value !== undefined && value !== null) || (element !== undefined && element !== null);
}

export function asString(value: unknown): string | undefined {
  return typeof value === "string" ? value : undefined;
}

export function asNumber(value: unknown): number | undefined {
  return typeof value === "number" ? value : undefined;
}

export function asBoolean(value: unknown): boolean | undefined {
  return typeof value === "boolean" ? value : undefined;
}

export function isPrimitive(value: unknown): value is string | number | boolean {
  return typeof value === "string" || typeof value === "number" || typeof value === "boolean";
}

/** The value if it is a resource of this type. */
export function asResource(value: unknown, type: string): JsonObject | undefined {
  return isObject(value) && value.resourceType === type ? value : undefined;
}

function lengthOf(list: unknown): number {
  return Array.isArray(list) ? list.length : has(list) ? 1 : 0;
}

/** The number of items of a repeating element. */
export function count(values: unknown, elements?: unknown): number {
  return elements === undefined ? lengthOf(values) : Math.max(lengthOf(values), lengthOf(elements));
}

/** An item of a repeating element. A lone value stands for a list of one. */
export function at(list: unknown, index: number): unknown {
  return Array.isArray(list) ? list[index] : index === 0 ? list : undefined;
}

/** Whether any item of a repeating element passes. `elements` is the `_name` list of a primitive. */
export function some(
  values: unknown,
  test: (value: unknown, element: unknown) => boolean,
  elements?: unknown,
): boolean {
  for (let index = 0, length = count(values, elements); index < length; index++) {
    if (test(at(values, index), at(elements, index))) return true;
  }
  return false;
}

/** Adds up a number for each item of a repeating element. */
export function sum(
  values: unknown,
  measure: (value: unknown, element: unknown) => number,
  elements?: unknown,
): number {
  let total = 0;
  for (let index = 0, length = count(values, elements); index < length; index++) {
    total += measure(at(values, index), at(elements, index));
  }
  return total;
}

/** Whether `key`, from `start` on, is `name` followed by a capital, as `valueString` is for `value`. */
export function isVariant(key: string, name: string, start: number): boolean {
  const end = start + name.length;
  if (key.length <= end) return false;
  const next = key.charCodeAt(end);
  return next >= 65 && next <= 90 && key.startsWith(name, start);
}

/** Whether any variant of the choice `name[x]` exists. */
export function hasChoice(object: JsonObject, name: string): boolean {
  const initial = name.charCodeAt(0);
  for (const key in object) {
    const first = key.charCodeAt(0);
    if ((first === initial || first === 95) && isVariant(key, name, first === 95 ? 1 : 0) && has(object[key]))
      return true;
  }
  return false;
}

/** The value of the choice `name[x]`, whichever variant holds it. */
export function choiceValue(object: JsonObject, name: string): unknown {
  for (const key in object) if (isVariant(key, name, 0) && has(object[key])) return object[key];
  return undefined;
}
