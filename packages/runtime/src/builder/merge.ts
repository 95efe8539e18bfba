import { isObject, matchesPattern, own } from "../json.js";
import { derive } from "./copy.js";

/**
 * Adds to a value what it lacks of a pattern. What the value has is never changed: where the two
 * conflict, the guard says so.
 */
export function mergePattern(value: unknown, pattern: unknown): unknown {
  if (value === undefined) return pattern;
  if (Array.isArray(pattern) && Array.isArray(value)) {
    const items: unknown[] = [...value];
    for (const wanted of pattern) {
      if (items.some((item) => matchesPattern(item, wanted))) continue;
      const index = items.findIndex((item) => matchesPattern(mergePattern(item, wanted), wanted));
      if (index < 0) items.push(wanted);
      else items[index] = mergePattern(items[index], wanted);
    }
    return items;
  }
  if (!isObject(pattern) || !isObject(value)) return value;
  const merged = Object.entries(pattern).map(([key, wanted]) => [key, mergePattern(own(value, key), wanted)]);
  return derive(value, Object.fromEntries(merged) as object);
}
