import type { Digits } from "../digits.js";
import { isObject, type JsonObject } from "../json.js";
import { numberText, originOf } from "./find-digits.js";
import { recordDigits } from "./record-digits.js";

type Transform = (this: unknown, key: string, value: unknown) => unknown;

/** As `JSON.parse`, but guards, builders, `toJson` and `toXml` can still tell that 19 was written `19.00`. */
export function fromJson(text: string, reviver?: Transform): unknown {
  const value: unknown = JSON.parse(text, reviver);
  // Like JSON.parse, it takes whatever turns into a string, such as a Buffer.
  recordDigits(String(text), value);
  return value;
}

/** The object whose digits count for the values of an object or list that is being written. */
interface Owner {
  readonly holder: JsonObject;
  readonly origin: Digits | undefined;
  /** For a list: its property in `holder`. */
  readonly list?: string;
}

/** As `JSON.stringify`, but a decimal keeps the digits that it was read with, or that `decimal()` gave it. */
export function toJson(value: unknown, replacer?: Transform | null, space?: string | number): string {
  // JSON.stringify cannot be told a number's text, so it writes a marked string that is then unquoted.
  const mark = `decimal${Math.random().toString(36).slice(2)}${Math.random().toString(36).slice(2)}`;
  const owners = new Map<unknown, Owner>();
  let isMarked = false;
  function withDigits(this: unknown, name: string, given: unknown): unknown {
    const item = replacer ? replacer.call(this, name, given) : given;
    if (typeof item !== "number" && typeof item !== "object") return item;
    const { holder = {}, origin, list } = owners.get(this) ?? {};
    const [key, index] = list === undefined ? [name, 0] : [list, Number(name)];
    const text = numberText(item, holder, origin, key, index);
    if (text !== undefined && text !== String(item)) {
      isMarked = true;
      return mark + text;
    }
    if (Array.isArray(item)) owners.set(item, { holder, origin, list: key });
    else if (isObject(item)) owners.set(item, { holder: item, origin: originOf(item, origin, key, index) });
    return item;
  }
  const text = JSON.stringify(value, withDigits, space);
  return isMarked ? text.replace(new RegExp(`"${mark}([^"]+)"`, "g"), "$1") : text;
}
