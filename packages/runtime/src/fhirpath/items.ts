// The general form of a collection, for what the static types do not settle.
import { isObject, own, type JsonObject } from "../json.js";
import { fail } from "./error.js";
import { asString, at, count, fields, has, isPrimitive, isVariant } from "./nodes.js";

export interface Item {
  /** JSON. Dates and times are strings, and quantities are shaped as FHIR's. */
  readonly value: unknown;
  /** The `_name` sibling of a primitive. */
  readonly element?: unknown;
  /** Such as `HumanName`, `Patient.contact` or `System.String`; undefined where only the data can tell. */
  readonly type?: string | undefined;
  /** The decimal places of a number as it was written, where its value does not show them. */
  readonly places?: number | undefined;
  /** The number of a decimal or quantity as it was written. `asWritten` fills it in. */
  readonly text?: string | undefined;
  /** Where a number stands, which leads to its text. */
  readonly holder?: JsonObject | undefined;
  readonly key?: string | undefined;
  readonly index?: number | undefined;
}

export function append(
  items: Item[],
  values: unknown,
  elements: unknown,
  type: string | undefined,
  holder?: JsonObject,
  key?: string,
): Item[] {
  for (let index = 0, length = count(values, elements); index < length; index++) {
    const value = at(values, index) ?? undefined;
    const element = at(elements, index);
    if (typeof value === "number") items.push({ value, element, type, holder, key, index });
    else if (has(value, element)) items.push({ value, element, type });
  }
  return items;
}

/** A value, or each value of a list, as a collection. */
export function itemsOf(
  values: unknown,
  type?: string,
  elements?: unknown,
  holder?: JsonObject,
  key?: string,
): Item[] {
  return append([], values, elements, type, holder, key);
}

/** The object that holds an item's children. */
export function holderOf(item: Item): JsonObject {
  return isObject(item.value) ? item.value : fields(item.element);
}

/** The element `name` of each item. */
export function child(items: readonly Item[], name: string, type?: string): Item[] {
  const found: Item[] = [];
  // Only primitives have a `_name`, and their types start in lower case or with `System.`.
  const sibling = type && type < "a" && !type.startsWith("System.") ? undefined : `_${name}`;
  for (const item of items) {
    const holder = holderOf(item);
    if (name === "value" && isPrimitive(item.value)) found.push({ ...item, element: undefined, type });
    else append(found, own(holder, name), sibling && own(holder, sibling), type, holder, name);
  }
  return found;
}

/** The names of an object's elements: `given` and `_given` are one. */
export function elementNames(holder: JsonObject): string[] {
  const names: string[] = [];
  for (const key in holder) {
    if (key[0] === "_" ? !has(own(holder, key.slice(1))) : key !== "resourceType")
      names.push(key[0] === "_" ? key.slice(1) : key);
  }
  return names;
}

/** The type that the end of a variant's name stands for: `valueString` holds a `string`. */
export function variantType(suffix: string, value: unknown): string {
  return isObject(value) ? suffix : suffix.charAt(0).toLowerCase() + suffix.slice(1);
}

/** The choice `name[x]` of each item. `siblings` are other elements whose names look like variants. */
export function choice(items: readonly Item[], name: string, siblings?: readonly string[]): Item[] {
  const found: Item[] = [];
  for (const item of items) {
    const holder = holderOf(item);
    for (const key of elementNames(holder)) {
      if (!isVariant(key, name, 0) || siblings?.includes(key)) continue;
      append(
        found,
        holder[key],
        holder[`_${key}`],
        variantType(key.slice(name.length), holder[key]),
        holder,
        key,
      );
    }
  }
  return found;
}

export function typeOf(item: Item): string | undefined {
  return item.type ?? asString(fields(item.value).resourceType);
}

/** The collection itself, which must not have several items. */
export function single(items: readonly Item[]): readonly Item[] {
  return items.length > 1 ? fail("Expected one item but found several") : items;
}

/** A collection of several items becomes empty. */
export function alone(items: readonly Item[]): readonly Item[] {
  return items.length > 1 ? NONE : items;
}

/** The value of a collection of exactly one item. */
export function sole(items: readonly Item[]): unknown {
  return items.length === 1 ? items[0]?.value : undefined;
}

/** A collection as a condition: its one boolean, or else true if it holds anything. */
export function truth(items: readonly Item[]): boolean | undefined {
  return items.length === 0 ? undefined : sole(items) !== false;
}

/** What `project` gives for each item, in one collection. `flatMap` does the same, several times slower. */
export function select(
  items: readonly Item[],
  project: (item: Item, index: number) => readonly Item[],
): Item[] {
  const found: Item[] = [];
  for (let index = 0; index < items.length; index++)
    for (const item of project(items[index] as Item, index)) found.push(item);
  return found;
}

export function concat(...collections: (readonly Item[])[]): Item[] {
  const found: Item[] = [];
  for (const items of collections) for (const item of items) found.push(item);
  return found;
}

export function take(items: readonly Item[], length: number = 0): Item[] {
  return items.slice(0, Math.max(length, 0));
}

export function skip(items: readonly Item[], length: number = Infinity): Item[] {
  return items.slice(Math.max(length, 0));
}

export function itemAt(items: readonly Item[], index: number = -1): Item[] {
  return index < 0 ? [] : items.slice(index, index + 1);
}

export function aggregate(
  items: readonly Item[],
  step: (total: readonly Item[], item: Item, index: number) => readonly Item[],
  initial: readonly Item[],
): readonly Item[] {
  return items.reduce(step, initial);
}

/** The empty collection. */
export const NONE: readonly Item[] = [];

/** FHIRPath's `getValue()`: the one item, if it is a primitive with a value. */
export function primitiveItems(items: readonly Item[]): readonly Item[] {
  return isPrimitive(sole(items)) ? items : NONE;
}
