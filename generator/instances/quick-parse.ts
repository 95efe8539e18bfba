// `JSON.parse` passes over a key that is written twice. Counting keys finds that far quicker than a strict parser.
import { isObject, type JsonObject } from "../common/json.js";
import { LIMITS } from "../load/limits.js";

export interface Parsed {
  readonly value: JsonObject;
  readonly hasNumbers: boolean;
}

/** The object, if it has `mostKeys` keys at all depths together. Otherwise the strict parser must decide. */
export function parseQuickly(text: string, mostKeys: number): Parsed | undefined {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    return undefined;
  }
  if (!isObject(value)) return undefined;
  const parsed = { value, hasNumbers: false };
  return keysIn(value, 1, parsed) === mostKeys ? parsed : undefined;
}

/** NaN past the limit of nesting. */
function keysIn(value: unknown, depth: number, parsed: { hasNumbers: boolean }): number {
  if (typeof value === "number") parsed.hasNumbers = true;
  if (typeof value !== "object" || value === null) return 0;
  if (depth > LIMITS.nesting) return NaN;
  let keys = 0;
  if (Array.isArray(value)) {
    for (let index = 0; index < value.length; index++) keys += keysIn(value[index], depth + 1, parsed);
  } else {
    for (const key in value) {
      const child = (value as JsonObject)[key];
      keys += typeof child === "string" ? 1 : 1 + keysIn(child, depth + 1, parsed);
    }
  }
  return keys;
}

const COLON = 0x3a;
const QUOTE = 0x22;
const EACH = 0x01010101;
const LOW_BITS = 0x7f7f7f7f;

/**
 * How many keys the JSON between two offsets has at most. The colon after a key always follows a quote or white
 * space, while a colon inside a string seldom does.
 */
export function mostKeysIn(bytes: DataView, start: number, end: number): number {
  let count = 0;
  let at = start + 1;
  // Four bytes at a time: each sum carries into a byte's top bit unless that byte is of the kind that is sought.
  for (; at + 4 <= end; at += 4) {
    const other = bytes.getInt32(at, true) ^ (COLON * EACH);
    const before = bytes.getInt32(at - 1, true);
    const misses =
      ((other & LOW_BITS) + LOW_BITS) | other | ((before & LOW_BITS) + (0x7f - QUOTE) * EACH) | before;
    count += Math.imul((~misses >>> 7) & EACH, EACH) >>> 24;
  }
  for (; at < end; at++) if (bytes.getUint8(at) === COLON && bytes.getUint8(at - 1) <= QUOTE) count++;
  return count;
}
