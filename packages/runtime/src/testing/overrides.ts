import { copy } from "../builder/copy.js";
import { isObject, own, type JsonObject } from "../json.js";
import { pathSegments } from "../standard-schema.js";

export type Draft = Record<string, unknown>;

/** Both sets of overrides as one, in which the later wins. `undefined` stays, since it asks for a removal. */
export function combine(
  earlier: JsonObject | undefined,
  later: JsonObject | undefined,
): JsonObject | undefined {
  if (!earlier || !later) return earlier ?? later;
  const merged = Object.entries(later).map(([key, value]): [string, unknown] => {
    const other = own(earlier, key);
    return [key, isObject(other) && isObject(value) ? combine(other, value) : value];
  });
  return { ...earlier, ...Object.fromEntries(merged) };
}

/** Objects merge, `undefined` removes, and all else replaces. */
export function applyOverrides(draft: Draft, overrides: JsonObject): void {
  for (const [key, given] of Object.entries(overrides)) {
    const present = own(draft, key);
    if (given === undefined) delete draft[key];
    else if (isObject(present) && isObject(given)) applyOverrides(present as Draft, given);
    else {
      // Assignment would take a key of `__proto__` for the prototype, and hide it from the guard.
      const value = copy(given);
      Object.defineProperty(draft, key, { value, enumerable: true, writable: true, configurable: true });
    }
  }
}

/** Whether the path of an issue leads to, or into, a list or a primitive of the overrides. */
export function isOverridden(overrides: unknown, path: string): boolean {
  let given = overrides;
  for (const step of pathSegments(path)) {
    if (!isObject(given)) break;
    given = own(given, String(step));
  }
  return given !== undefined && !isObject(given);
}
