import { equalsFixed, isObject, itemsOf, matchesPattern, own } from "../json.js";
import type { Run } from "./run.js";

/** What a fixed value lacks must be missing, and that goes for the extensions in a primitive's `element` too. */
export function checkFixed(run: Run, value: unknown, fixed: unknown, element?: unknown): void {
  if (!equalsFixed(value, fixed)) run.error("value", "fixed", `Expected exactly ${JSON.stringify(fixed)}.`);
  else if (element && own(element, "extension"))
    run.error("value", "fixed", "A fixed value can have no extension. Remove it.");
}

export function checkPattern(run: Run, value: unknown, pattern: unknown): void {
  if (matchesPattern(value, pattern)) return;
  run.error(
    "value",
    "pattern",
    `Expected ${isObject(pattern) ? "a value that includes " : ""}${JSON.stringify(pattern)}.`,
  );
}

export function checkMaxLength(run: Run, value: unknown, max: number): void {
  // A surrogate pair is one character.
  if (
    typeof value === "string" &&
    value.length > max &&
    (value.length > 2 * max || [...value].length > max)
  ) {
    run.error("too-long", "max-length", `Expected at most ${max} characters.`);
  }
}

export function checkRegex(run: Run, value: unknown, regex: RegExp): void {
  if (value === undefined || typeof value === "object") return;
  let matches: boolean;
  try {
    matches = regex.test(String(value));
  } catch {
    // A guide's expression can run out of stack on a long text.
    return run.notChecked(`The value is too long to be matched with ${regex.source}.`);
  }
  if (!matches) run.error("value", "regex", `Expected a value that matches ${regex.source}.`);
}

/** `compare` gives the sign of `value - limit`, or undefined where the two cannot be compared. */
export function checkLimit<Limit>(
  run: Run,
  value: unknown,
  side: "min" | "max",
  limit: Limit,
  compare: (value: Limit, limit: Limit) => number | undefined,
): void {
  if (typeof value !== typeof limit || value === null) return;
  const sign = compare(value as Limit, limit);
  const expected = `at ${side === "min" ? "least" : "most"} ${JSON.stringify(limit)}`;
  if (sign === undefined)
    run.notChecked(`The value must be ${expected}, but its unit or precision allows no comparison.`);
  else if (side === "min" ? sign < 0 : sign > 0) run.error("value", `${side}-value`, `Expected ${expected}.`);
}

export function compareNumbers(value: number, limit: number): number {
  return value - limit;
}

/** Where a primitive has no value, one of these extensions must stand in for it. */
export function checkAlternatives(
  run: Run,
  value: unknown,
  element: unknown,
  urls: readonly unknown[],
): void {
  if (
    value === undefined &&
    !itemsOf(own(element, "extension")).some((item) => urls.includes(own(item, "url")))
  ) {
    run.error("required", "value-required", `Expected a value, or the extension ${urls.join(" or ")}.`);
  }
}
