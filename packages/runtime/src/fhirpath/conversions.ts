// FHIRPath's toX() functions. Each gives undefined for a value that does not convert.
import { kindOf } from "./equality.js";
import { type Item, single } from "./items.js";
import { daysInMonth } from "./measures/calendar.js";
import { calendarWord, quantity, unitOf, valueIn } from "./measures/quantity.js";
import { parseTemporal } from "./measures/temporal.js";
import { fields, isPrimitive } from "./nodes.js";

export function toBoolean(value: unknown): boolean | undefined {
  const text = isPrimitive(value) ? String(value) : "";
  return /^(true|t|yes|y|1|1\.0)$/i.test(text)
    ? true
    : /^(false|f|no|n|0|0\.0)$/i.test(text)
      ? false
      : undefined;
}

function toNumber(value: unknown): number {
  return (typeof value === "string" ? /^[+-]?\d+$/.test(value) : isPrimitive(value)) ? Number(value) : NaN;
}

/** An Integer has 32 bits. */
export function toInteger(value: unknown): number | undefined {
  const number = toNumber(value);
  return (number | 0) === number ? number : undefined;
}

export function toLong(value: unknown): number | undefined {
  const number = toNumber(value);
  return Number.isSafeInteger(number) ? number : undefined;
}

export function toDecimal(value: unknown): number | undefined {
  if (typeof value === "string") return /^[+-]?\d+(\.\d+)?$/.test(value) ? Number(value) : undefined;
  return isPrimitive(value) ? Number(value) : undefined;
}

function isReal(text: string, isTime: boolean): boolean {
  const moment = parseTemporal(text);
  if (moment?.isTime !== isTime || (isTime && moment.zone)) return false;
  const [year = 0, month = 1, day = 1, hour = 0, minute = 0, second = 0] = moment.parts;
  const isDay = month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);
  return isDay && hour < 24 && minute < 60 && second < 61;
}

export function toDateTime(value: unknown): string | undefined {
  return typeof value === "string" && isReal(value, false) ? value : undefined;
}

export function toDate(value: unknown): string | undefined {
  return toDateTime(value)?.slice(0, 10);
}

export function toTime(value: unknown): string | undefined {
  return typeof value === "string" && isReal(value, true) ? value : undefined;
}

/** `toString()` of a value that is not a quantity. */
export function primitiveText(value: unknown): string | undefined {
  return isPrimitive(value) ? String(value) : undefined;
}

/** `toString()` of any item. */
export function toText(items: readonly Item[]): string | undefined {
  const [item] = single(items);
  if (!item) return undefined;
  const written = (value: unknown): string | undefined =>
    item.text ??
    (typeof value === "number" && item.places
      ? value.toFixed(Math.min(item.places, 100))
      : primitiveText(value));
  if (kindOf(item) !== "quantity") return written(item.value);
  const unit = unitOf(item.value);
  return `${written(fields(item.value).value)} ${calendarWord(unit) ? unit : `'${unit}'`}`;
}

function parseQuantity(item: Item): unknown {
  if (typeof item.value !== "string") {
    if (isPrimitive(item.value)) return quantity(Number(item.value), "1");
    return kindOf(item) === "quantity" ? item.value : undefined;
  }
  const [, number, code, word] = /^([+-]?\d+(?:\.\d+)?)\s*(?:'([^']+)'|([a-z]+))?$/.exec(item.value) ?? [];
  return number && (!word || calendarWord(word)) ? quantity(Number(number), code ?? word ?? "1") : undefined;
}

export function toQuantity(items: readonly Item[], unit?: string): Item[] {
  const value = single(items).map(parseQuantity)[0];
  if (value === undefined) return [];
  if (unit === undefined) return [{ value, type: "System.Quantity" }];
  const converted = valueIn(value, quantity(1, unit));
  return Number.isNaN(converted) ? [] : [{ value: quantity(converted, unit), type: "System.Quantity" }];
}
