// Arithmetic on dates and times.
import { fail } from "../error.js";
import { epochOf, parseTemporal, type Temporal } from "./temporal.js";

const SEPARATORS = ["", "-", "-", "T", ":", ":"];

export function formatTemporal({ parts, isTime, fraction, zone }: Temporal): string {
  const text = parts
    .map((part, index) => SEPARATORS[index] + String(Math.floor(part)).padStart(index ? 2 : 4, "0"))
    .join("");
  const whole = text + (parts.length === 6 && fraction ? `.${fraction}` : "");
  return isTime ? whole.slice(11) : whole + (parts.length > 3 ? zone : "");
}

export function daysInMonth(year: number, month: number): number {
  return new Date(epochOf([year, month + 1, 0], "")).getUTCDate();
}

const DAY = 86_400_000;
/** The length of each part in milliseconds. A year and a month are only used to coarsen a duration. */
const PART_LENGTHS = [31_536_000_000, 2_592_000_000, 86_400_000, 3_600_000, 60_000, 1000];

function lengthOf(unit: string): number {
  if (unit === "week" || unit === "wk") return 7 * DAY;
  if (unit === "millisecond" || unit === "ms") return 1;
  const part = [/^(day|d)$/, /^(hour|h)$/, /^(minute|min)$/, /^(second|s)$/].findIndex((name) =>
    name.test(unit),
  );
  return PART_LENGTHS[part < 0 ? -1 : part + 2] ?? fail("Only a calendar duration can be added to a date");
}

/** Adds the whole part of a duration, keeping the precision and zone of `text`. */
export function addDuration(text: string, amount: number, unit: string): string | undefined {
  const start = parseTemporal(text);
  if (!start) return undefined;
  const precision = start.parts.length;
  let months = Math.trunc(amount) * (unit === "year" ? 12 : unit === "month" ? 1 : 0);
  let milliseconds = unit === "year" || unit === "month" ? 0 : Math.trunc(amount) * lengthOf(unit);
  const step = start.fraction ? 1 : (PART_LENGTHS[precision - 1] ?? 1);
  const steps = Math.trunc(milliseconds / step);
  milliseconds = precision > 2 ? steps * step : 0;
  if (precision === 1) months = (Math.trunc(months / 12) + steps) * 12;
  if (precision === 2) months += steps;

  const [year = 0, month = 1, day = 1, ...time] = start.parts;
  const lastDay = daysInMonth(year, month + months);
  const end = new Date(
    Math.round(epochOf([year, month + months, Math.min(day, lastDay), ...time], "")) + milliseconds,
  );
  const moved = Number.isNaN(end.getTime()) ? undefined : parseTemporal(end.toISOString());
  if (!moved) return undefined;
  return formatTemporal({
    ...start,
    parts: moved.parts.slice(0, precision),
    fraction: start.fraction && moved.fraction,
  });
}

/** The present moment, in the local time zone. */
export function now(): string {
  const date = new Date();
  const offset = -date.getTimezoneOffset();
  const clock = (milliseconds: number): string => new Date(milliseconds).toISOString();
  const zone = (offset < 0 ? "-" : "+") + clock(Math.abs(offset) * 60_000).slice(11, 16);
  return clock(date.getTime() + offset * 60_000).slice(0, -1) + zone;
}

export function today(): string {
  return now().slice(0, 10);
}

export function timeOfDay(): string {
  return now().slice(11, 23);
}
