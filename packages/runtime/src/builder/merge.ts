import { digitsOf, setDigits } from "../digits.js";
import { isObject, itemsOf, matchesPattern, own } from "../json.js";

/**
 * A copy of JSON data, without the properties that are `undefined`. The digits of its decimals go along. With
 * `isWorking`, which is for a builder's own state, they also survive a spread.
 */
export function copy(value: unknown, isWorking?: boolean, depth: number = 0): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (depth > 400) throw new TypeError("The value nests too deeply, or holds itself.");
  if (Array.isArray(value)) return value.map((item) => copy(item, isWorking, depth + 1));
  // A Date or the like is no FHIR JSON. It stays as it is, for the guard to refuse.
  if (Object.prototype.toString.call(value) !== "[object Object]") return value;
  const present = Object.entries(value).filter(([, item]) => item !== undefined);
  const result = Object.fromEntries(present.map(([key, item]) => [key, copy(item, isWorking, depth + 1)]));
  let digits = digitsOf(value);
  for (const key in result)
    for (const item of itemsOf(result[key])) digits = digitsOf(item)?.unbox?.(result, key, digits) ?? digits;
  return digits ? setDigits(result, digits, isWorking) : result;
}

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
  return { ...value, ...(Object.fromEntries(merged) as object) };
}
