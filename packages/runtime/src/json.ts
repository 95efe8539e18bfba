/** A JSON object whose content has not been checked. */
export type JsonObject = { readonly [key: string]: unknown };

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

const NONE: readonly never[] = [];

/** The values of an element, whether it is absent, single or a list. */
export function itemsOf(value: unknown): readonly unknown[] {
  if (Array.isArray(value)) return value;
  return value === undefined || value === null ? NONE : [value];
}

/** A property of a value that may be no object, and never one that objects inherit. */
export function own(value: unknown, key: string): unknown {
  return isObject(value) && Object.hasOwn(value, key) ? value[key] : undefined;
}

/** Whether a value has all that a pattern has. Each item of a list in the pattern needs a match in the value. */
export function matchesPattern(value: unknown, pattern: unknown): boolean {
  if (typeof pattern !== "object" || pattern === null) return value === pattern;
  if (Array.isArray(pattern)) {
    return (
      Array.isArray(value) && pattern.every((wanted) => value.some((item) => matchesPattern(item, wanted)))
    );
  }
  if (!isObject(value)) return false;
  for (const key in pattern) if (!matchesPattern(value[key], (pattern as JsonObject)[key])) return false;
  return true;
}

/** Whether a value is exactly a fixed one, with nothing more. */
export function equalsFixed(value: unknown, fixed: unknown): boolean {
  if (typeof fixed !== "object" || fixed === null) return value === fixed;
  if (Array.isArray(fixed)) {
    return (
      Array.isArray(value) &&
      value.length === fixed.length &&
      fixed.every((item, i) => equalsFixed(value[i], item))
    );
  }
  if (!isObject(value)) return false;
  for (const key in fixed) if (!equalsFixed(value[key], (fixed as JsonObject)[key])) return false;
  for (const key in value) if (value[key] !== undefined && !Object.hasOwn(fixed, key)) return false;
  return true;
}
