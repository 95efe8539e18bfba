// Equality, equivalence and order of items whose types are only known at run time.
import { isObject } from "../json.js";
import type { Environment } from "./environment.js";
import { deeper, fail } from "./error.js";
import type { Item } from "./items.js";
import { compareQuantities, magnitudeOf, quantityOrder, scaleOf, valueIn } from "./measures/quantity.js";
import { compareTemporal, epochOf, parseTemporal } from "./measures/temporal.js";
import { fields } from "./nodes.js";
import { round, stringOrder } from "./scalars.js";
import { byContent } from "./sets.js";

export type Kind = "string" | "number" | "boolean" | "date" | "time" | "quantity" | "other";

const DATE_TYPE = /^(date|dateTime|instant|System\.Date|System\.DateTime)$/;
const QUANTITY_TYPE = /^((System\.)?Quantity|Age|Count|Distance|Duration)$/;

/** How an item compares. One of unknown type goes by its form. */
export function kindOf({ value, type }: Item): Kind {
  if (typeof value === "number") return "number";
  if (typeof value === "boolean") return "boolean";
  if (typeof value === "string") {
    if (type === undefined) return /^\d{4}-/.test(value) && parseTemporal(value) ? "date" : "string";
    return DATE_TYPE.test(type) ? "date" : type === "time" || type === "System.Time" ? "time" : "string";
  }
  const isQuantity = type === undefined ? !("currency" in fields(value)) : QUANTITY_TYPE.test(type);
  return isQuantity && typeof fields(value).value === "number" ? "quantity" : "other";
}

/** The kind that two items share, if any. A string of unknown type takes the other's. */
function sharedKind(a: Item, b: Item): Kind | undefined {
  const left = kindOf(a);
  const right = kindOf(b);
  if (left === right) return left;
  if (typeof a.value !== "string" || typeof b.value !== "string") return undefined;
  return a.type === undefined ? right : b.type === undefined ? left : undefined;
}

/** The key for items of any type: equal moments and equal quantities share one. */
export function byMeaning(item: Item): string {
  const kind = kindOf(item);
  if (kind === "quantity") {
    const scale = scaleOf(item.value);
    return `${magnitudeOf(item.value, scale)} ${scale.dimension}`;
  }
  const moment = kind === "date" || kind === "time" ? parseTemporal(String(item.value)) : undefined;
  if (!moment || moment.parts.length <= 3) return byContent(item);
  return `@${epochOf(moment.parts, moment.zone)} ${moment.parts.length} ${kind} ${!moment.zone}`;
}

function itemsEqual(a: Item, b: Item): boolean | undefined {
  const kind = sharedKind(a, b);
  if (kind === "other")
    return a.value === b.value && a.value !== undefined ? true : byContent(a) === byContent(b);
  if (kind !== "date" && kind !== "time" && kind !== "quantity") return a.value === b.value;
  const order =
    kind === "quantity"
      ? compareQuantities(a.value, b.value)
      : compareTemporal(String(a.value), String(b.value));
  return order === undefined ? undefined : order === 0;
}

/** FHIRPath's `=`. */
export function equals(left: readonly Item[], right: readonly Item[]): boolean | undefined {
  if (left.length === 0 || right.length === 0) return undefined;
  if (left.length !== right.length) return false;
  const results = left.map((item, index) => itemsEqual(item, right[index] ?? item));
  return results.includes(false) ? false : results.includes(undefined) ? undefined : true;
}

/** The decimal places of a number or quantity. */
export function placesOf({ value, places }: Item): number {
  const number = isObject(value) ? value.value : value;
  if (places !== undefined || typeof number !== "number") return places ?? 0;
  const [digits = "", exponent] = number.toExponential().split("e");
  return Math.max((digits.split(".")[1]?.length ?? 0) - Number(exponent), 0);
}

function looseForm(value: unknown, depth: number): string {
  if (typeof value === "string") return JSON.stringify(value.toLowerCase().replace(/\s/g, " "));
  if (typeof value !== "object" || value === null) return String(value);
  const entries = Array.isArray(value)
    ? value.map((entry) => looseForm(entry, deeper(depth)))
    : Object.entries(value).flatMap(([key, entry]) =>
        key === "id" ? [] : `${key}:${looseForm(entry, deeper(depth))}`,
      );
  return `(${entries.sort().join()})`;
}

function itemsEquivalent(a: Item, b: Item): boolean {
  const kind = sharedKind(a, b);
  if (kind === "number") {
    const places = Math.min(placesOf({ value: a.value }), placesOf({ value: b.value }));
    return round(Number(a.value), places) === round(Number(b.value), places);
  }
  if (kind === "quantity") {
    const [coarse, fine] = scaleOf(a.value).factor >= scaleOf(b.value).factor ? [a, b] : [b, a];
    const converted = valueIn(fine.value, coarse.value);
    return (
      !Number.isNaN(converted) && itemsEquivalent({ value: fields(coarse.value).value }, { value: converted })
    );
  }
  if (kind === "date" || kind === "time") return itemsEqual(a, b) === true;
  return looseForm(a.value, 0) === looseForm(b.value, 0);
}

/** FHIRPath's `~`. Items that are written alike pair off by hashing, and only the rest by search. */
export function equivalent(left: readonly Item[], right: readonly Item[]): boolean {
  if (left.length !== right.length) return false;
  const byForm = new Map<string, Item[]>();
  for (const item of right) {
    const form = looseForm(item.value, 0);
    if (!byForm.get(form)?.push(item)) byForm.set(form, [item]);
  }
  const unpaired = left.filter((item) => !byForm.get(looseForm(item.value, 0))?.pop());
  const candidates = [...byForm.values()].flat();
  return unpaired.every((item) => {
    const index = candidates.findIndex((candidate) => itemsEquivalent(item, candidate));
    return index >= 0 && candidates.splice(index, 1).length > 0;
  });
}

/** Orders two collections of one item each; NaN, which fails every comparison, for no answer. */
export function order(env: Environment, left: readonly Item[], right: readonly Item[]): number {
  const [a] = left;
  const [b] = right;
  if (a?.value === undefined || b?.value === undefined || left.length > 1 || right.length > 1) return NaN;
  switch (sharedKind(a, b)) {
    case "number":
      return Number(a.value) - Number(b.value);
    case "string":
      return stringOrder(String(a.value), String(b.value));
    case "date":
    case "time":
      return compareTemporal(String(a.value), String(b.value)) ?? NaN;
    case "quantity":
      return quantityOrder(env, a.value, b.value);
    default:
      return isObject(a.value) || isObject(b.value) ? NaN : fail("These types cannot be compared");
  }
}

/** Sorts by the keys of each item in turn. An empty key comes first in either direction. */
export function sort(
  env: Environment,
  items: readonly Item[],
  keysOf: (item: Item) => (readonly Item[])[],
  descending: readonly boolean[],
): Item[] {
  const compare = (a: readonly Item[], b: readonly Item[], index: number): number =>
    a.length > 0 && b.length > 0 ? order(env, a, b) * (descending[index] ? -1 : 1) : a.length - b.length;
  return items
    .map((item) => ({ item, keys: keysOf(item) }))
    .sort((a, b) => a.keys.map((key, index) => compare(key, b.keys[index] ?? [], index)).find(Boolean) ?? 0)
    .map(({ item }) => item);
}
