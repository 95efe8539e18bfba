import { type Digits, digitsOf, padded, setDigits } from "../digits.js";
import { itemsOf } from "../json.js";

const DECIMAL = /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/;
const MAX_PLACES = 100;

/** Rounds the decimal text, half away from zero. `toFixed` rounds the binary value, and gives 1.00 for 1.005. */
function rounded(value: number, places: number): string {
  const [whole = "", fraction = ""] = padded(Math.abs(value), places + 1).split(".");
  const units = (BigInt(whole + fraction.slice(0, places + 1)) + 5n) / 10n;
  const digits = String(units).padStart(places + 1, "0");
  const text = places === 0 ? digits : `${digits.slice(0, -places)}.${digits.slice(-places)}`;
  return value < 0 && units > 0n ? `-${text}` : text;
}

/** Copies of an object share their digits, so those that are given stay as they are. */
function unbox(holder: Record<string, unknown>, key: string, digits: Digits | undefined): Digits {
  const texts = [...(digits?.texts?.[key] ?? [])];
  const numbers = itemsOf(holder[key]).map((item, index) => {
    const text = digitsOf(item)?.given;
    return text === undefined ? item : Number((texts[index] = text));
  });
  holder[key] = Array.isArray(holder[key]) ? numbers : numbers[0];
  return { ...digits, texts: Object.assign(Object.create(null), digits?.texts, { [key]: texts }) };
}

/**
 * A decimal with a precision, to give to a builder, `toJson` or `toXml`: `decimal("19.00")`, or `decimal(19, 2)`,
 * which rounds to that many places. The builder's result holds an ordinary number. Until then it is a `Number`
 * object, which a guard refuses.
 */
export function decimal(value: string | number, places?: number): number {
  if (typeof value === "string" ? !DECIMAL.test(value) : !Number.isFinite(value))
    throw new TypeError('Expected a finite number, or a decimal as JSON writes it, such as "19.00".');
  if (places !== undefined && !(Number.isInteger(places) && places >= 0 && places <= MAX_PLACES))
    throw new RangeError(`Expected a whole number of decimal places from 0 to ${MAX_PLACES}.`);
  const text = places === undefined ? String(value) : rounded(Number(value), places);
  return setDigits(Object(Number(text)) as object, { given: text, unbox }) as unknown as number;
}
