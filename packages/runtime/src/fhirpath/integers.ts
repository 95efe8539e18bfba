// Arithmetic on integers, which has no rounding noise to drop. `undefined` is FHIRPath's empty collection.
import type { Environment } from "./environment.js";
import type { Item } from "./items.js";

function whole(value: number): number | undefined {
  return Number.isFinite(value) ? Math.trunc(value) + 0 : undefined;
}

export function wholeSum(left: number = NaN, right: number = NaN): number | undefined {
  return whole(left + right);
}

export function wholeDifference(left: number = NaN, right: number = NaN): number | undefined {
  return whole(left - right);
}

export function wholeProduct(left: number = NaN, right: number = NaN): number | undefined {
  return whole(left * right);
}

export function wholeQuotient(left: number = NaN, right: number = NaN): number | undefined {
  return whole(left / right);
}

export function wholeRemainder(left: number = NaN, right: number = NaN): number | undefined {
  return whole(left % right);
}

/** An integer64, or a list of them, is a string in JSON and a number in FHIRPath. */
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
