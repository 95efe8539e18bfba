// An integer64 is a string in JSON and a number in FHIRPath.
import type { Environment } from "./environment.js";
import type { Item } from "./items.js";

/** A value, or a list of them, as numbers. */
export function longs(env: Environment, value: unknown): unknown {
  const convert = (text: unknown): unknown => {
    if (typeof text !== "string" || !/^[-+]?\d+$/.test(text)) return text;
    if (!Number.isSafeInteger(Number(text)))
      env.undecided("an integer64 is too large to be compared exactly");
    return Number(text);
  };
  return Array.isArray(value) ? value.map(convert) : convert(value);
}

export function longItems(env: Environment, items: readonly Item[]): Item[] {
  return items.map((item) => (item.type === "integer64" ? { ...item, value: longs(env, item.value) } : item));
}
