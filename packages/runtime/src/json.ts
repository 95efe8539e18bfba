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
  const found = isObject(value) ? value[key] : undefined;
  // Parsed JSON inherits no string, so most lookups are spared the slow question.
  return typeof found === "string" || found === undefined || Object.hasOwn(value as object, key)
    ? found
    : undefined;
}

/** Whether a value has all that a pattern has. Each item of a list in the pattern needs a match in the value. */
export function matchesPattern(value: unknown, pattern: unknown): boolean {
  if (typeof pattern !== "object" || pattern === null) return value === pattern;
  if (Array.isArray(pattern)) {
    if (!Array.isArray(value)) return false;
    for (const wanted of pattern) {
      let at = 0;
      while (at < value.length && !matchesPattern(value[at], wanted)) at++;
      if (at === value.length) return false;
    }
    return true;
  }
  if (!isObject(value)) return false;
  for (const key in pattern) if (!matchesPattern(value[key], (pattern as JsonObject)[key])) return false;
  return true;
}

/** Whether a value is exactly a fixed one, with nothing more. */
export function equalsFixed(value: unknown, fixed: unknown): boolean {
  if (typeof fixed !== "object" || fixed === null) return value === fixed;
  if (Array.isArray(fixed) ? !Array.isArray(value) || value.length !== fixed.length : !isObject(value))
    return false;
  const object = value as JsonObject;
  for (const key in fixed) if (!equalsFixed(object[key], (fixed as JsonObject)[key])) return false;
  for (const key in object) if (object[key] !== undefined && !Object.hasOwn(fixed, key)) return false;
  return true;
}
