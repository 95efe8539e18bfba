// Set operations, all by hashing. The compiler picks the cheapest key that the static types allow.
import { isObject, type JsonObject } from "../json.js";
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
  // The length keeps the text of a string from passing for structure.
  if (!isObject(value)) return typeof value === "string" ? `${value.length}"${value}` : String(value);
  let text = "{";
  for (const key of Object.keys(value).sort()) {
    if (value[key] !== undefined) text += `${key.length}"${key}${canonical(value[key], deeper(depth))},`;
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

/** Up to this many objects, comparing each pair is cheaper than writing each one out. */
const FEW = 16;

function isSame(a: unknown, b: unknown, depth: number): boolean {
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null || a === b) return a === b;
  const [left, right] = [a as JsonObject, b as JsonObject];
  for (const key in left) if (!isSame(left[key], right[key], deeper(depth))) return false;
  for (const key in right) if (left[key] === undefined && right[key] !== undefined) return false;
  return Array.isArray(a) === Array.isArray(b);
}

/** A number that equal objects share, from their own strings alone. */
function sketch(value: unknown): unknown {
  if (!isObject(value)) return value;
  let total = 0;
  for (const key in value) {
    const text = value[key];
    if (typeof text !== "string") continue;
    let hash = 0;
    for (let index = Math.max(0, text.length - 12); index < text.length; index++)
      hash = (hash * 31 + text.charCodeAt(index)) | 0;
    total = (total + hash) | 0;
  }
  return total;
}

export function distinct(items: readonly Item[], key: Key): Item[] {
  if (items.length < 2) return items.slice();
  const seen = new Set<unknown>();
  const isNew = (item: Item): boolean => seen.size < seen.add(key(item)).size;
  if (key !== byContent) return items.filter(isNew);
  // Writing a deep object out is slow, so only those that look alike are compared at all.
  const alike = new Map<unknown, unknown[]>();
  return items.filter((item) => {
    const value = byValue(item);
    const outline = sketch(value);
    const others = alike.get(outline);
    if (!others) alike.set(outline, [value]);
    else if (others.some((other) => isSame(other, value, 0))) return false;
    else if (others.length >= FEW) return isNew(item);
    else others.push(value);
    return true;
  });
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
