// The range of values that an imprecise number, quantity, date or time stands for.
import { kindOf, placesOf } from "../equality.js";
import { type Item, itemsOf, single } from "../items.js";
import { fields } from "../nodes.js";
import { add, divide, multiply } from "../scalars.js";
import { daysInMonth, formatTemporal } from "./calendar.js";
import { parseTemporal } from "./temporal.js";

const MAX_PLACES = 28;
/** The digits of a date before its time of day. */
const DATE_DIGITS = 8;

function numberBoundary(value: number, written: number, side: number, places: number): number | undefined {
  const edge = multiply(add(value, (side * 0.5) / 10 ** written), 10 ** places) ?? NaN;
  return divide(side < 0 ? Math.floor(edge) : Math.ceil(edge), 10 ** places);
}

function temporalBoundary(text: string, side: number, digits: number): string | undefined {
  const moment = parseTemporal(text);
  if (!moment) return undefined;
  const wanted = digits + (moment.isTime ? DATE_DIGITS : 0);
  if (![4, 6, 8, 10, 12, 14, 17].includes(wanted)) return undefined;
  const [year = 0, month = 12] = moment.parts;
  const filler = side < 0 ? [0, 1, 1, 0, 0, 0] : [0, 12, daysInMonth(year, month), 23, 59, 59];
  return formatTemporal({
    parts: filler.map((part, index) => moment.parts[index] ?? part).slice(0, Math.floor(wanted / 2) - 1),
    isTime: moment.isTime,
    fraction: wanted === 17 ? moment.fraction.padEnd(3, side < 0 ? "0" : "9").slice(0, 3) : "",
    // With no zone stated, the earliest and the latest zones on earth bound the moment.
    zone: moment.zone || (side < 0 ? "+14:00" : "-12:00"),
  });
}

function boundary(items: readonly Item[], side: number, digits: number | undefined): Item[] {
  const [item] = single(items);
  if (!item) return [];
  const kind = kindOf(item);
  if (kind === "time") return itemsOf(temporalBoundary(String(item.value), side, digits ?? 9), "System.Time");
  if (kind === "date")
    return itemsOf(temporalBoundary(String(item.value), side, digits ?? 17), "System.DateTime");
  const places = digits ?? Math.max(8, placesOf(item) + 1);
  if ((kind !== "number" && kind !== "quantity") || places < 0 || places > MAX_PLACES) return [];
  const written = Number(kind === "number" ? item.value : fields(item.value).value);
  const value = numberBoundary(written, placesOf(item), side, places);
  if (value === undefined) return [];
  return kind === "number"
    ? [{ value, type: "System.Decimal", places }]
    : [{ value: { ...fields(item.value), value }, type: "System.Quantity", places }];
}

export function lowBoundary(items: readonly Item[], digits?: number): Item[] {
  return boundary(items, -1, digits);
}

export function highBoundary(items: readonly Item[], digits?: number): Item[] {
  return boundary(items, 1, digits);
}

/** The decimal places of a number, or the digits of a date or time. */
export function precision(items: readonly Item[]): number | undefined {
  const [item] = single(items);
  if (typeof item?.value !== "string")
    return item?.value === undefined ? undefined : Math.max(placesOf(item), 0);
  const moment = parseTemporal(item.value);
  return moment && 2 + moment.parts.length * 2 + moment.fraction.length - (moment.isTime ? DATE_DIGITS : 0);
}
