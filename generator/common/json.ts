import { createHash } from "node:crypto";
import { isObject } from "../runtime/values.js";

export { isObject };

/** A JSON object that the generator owns, and so may change. */
export type JsonObject = Record<string, unknown>;

/** The value if it is a string with something in it. */
export function textOf(value: unknown): string | undefined {
  return typeof value === "string" && value !== "" ? value : undefined;
}

/** Everything at a dotted path, through lists. It tolerates any shape, as loaded files are not yet checked. */
export function valuesAt(value: unknown, path: string): unknown[] {
  return path
    .split(".")
    .reduce((values, key) => values.flatMap((item) => (isObject(item) ? (item[key] ?? []) : [])), [value]);
}

export function textsAt(value: unknown, path: string): string[] {
  return valuesAt(value, path).flatMap((item) => textOf(item) ?? []);
}

/** Orders by code unit, so that no result depends on the locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function hashOf(content: string | Uint8Array): string {
  return `sha256-${createHash("sha256").update(content).digest("base64")}`;
}

/** The map's value for the key, made on first use. */
export function remembered<Key, Value>(map: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!map.has(key)) map.set(key, make());
  return map.get(key) as Value;
}
