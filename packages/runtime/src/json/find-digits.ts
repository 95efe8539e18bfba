// How writers find the text of the numbers that they write.
import { type Digits, digitsOf, textIn } from "../digits.js";
import { itemsOf, type JsonObject } from "../json.js";

/** The digits of the object that this one is a spread of, as told by a child that it took over. */
function throughChildren(object: JsonObject): Digits | undefined {
  for (const key in object) {
    for (const item of itemsOf(object[key])) {
      const child = digitsOf(item);
      if (child?.key === key) return child.parent;
    }
  }
  return undefined;
}

/**
 * The digits that an object was read with, or that the object which it replaces was. `outer` is what this
 * function gave for the object that holds it, at `key` and `index`.
 */
export function originOf(
  object: JsonObject,
  outer?: Digits,
  key: string = "",
  index: number = 0,
): Digits | undefined {
  const own = digitsOf(object);
  own?.load?.();
  if (own?.children || own?.parent) return own;
  return throughChildren(object) ?? outer?.children?.[key]?.[index];
}

/** The text of what `decimal()` made, or of a number whose text is known. */
export function numberText(
  value: unknown,
  holder: JsonObject,
  origin: Digits | undefined,
  key: string,
  index: number,
): string | undefined {
  if (value instanceof Number) return digitsOf(value)?.given;
  if (typeof value !== "number") return undefined;
  return textIn(digitsOf(holder), key, index, value) ?? textIn(origin, key, index, value);
}
