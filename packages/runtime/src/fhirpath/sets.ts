// Set operations, all by hashing. The compiler picks the cheapest key that the static types allow.
import { isObject } from "../json.js";
import { deeper } from "./error.js";
import type { Item } from "./items.js";

/** Two items are equal when their keys are. */
export type Key = (item: Item) => unknown;

/** For strings, numbers and booleans. */
export function byValue(item: Item): unknown {
  return item.value ?? item.element;
}

function canonical(value: unknown, depth: number): string {
  if (Array.isArray(value)) return `[${value.map((entry) => canonical(entry, deeper(depth))).join()}]`;
  if (!isObject(value)) return typeof value === "string" ? JSON.stringify(value) : String(value);
  let text = "{";
  for (const key of Object.keys(value).sort()) {
    if (value[key] !== undefined) text += `${JSON.stringify(key)}:${canonical(value[key], deeper(depth))},`;
  }
  return `${text}}`;
}

/** For anything but dates and quantities, which can be equal though written differently. */
export function byContent(item: Item): string {
  return canonical(byValue(item), 0);
}

export function keysOf(items: readonly Item[], key: Key): ReadonlySet<unknown> {
  return new Set(items.map(key));
}

export function isDistinct(items: readonly Item[], key: Key): boolean {
  return items.length < 2 || keysOf(items, key).size === items.length;
}

export function distinct(items: readonly Item[], key: Key): Item[] {
  const seen = new Set<unknown>();
  return items.filter((item) => seen.size < seen.add(key(item)).size);
}

export function subsetOf(items: readonly Item[], others: ReadonlySet<unknown>, key: Key): boolean {
  return items.every((item) => others.has(key(item)));
}

export function intersect(items: readonly Item[], others: ReadonlySet<unknown>, key: Key): Item[] {
  return distinct(
    items.filter((item) => others.has(key(item))),
    key,
  );
}

export function exclude(items: readonly Item[], others: ReadonlySet<unknown>, key: Key): Item[] {
  return items.filter((item) => !others.has(key(item)));
}
