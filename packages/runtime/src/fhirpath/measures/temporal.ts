import { stringOrder } from "../scalars.js";

/** A date, a date and time, or a time of day. */
export interface Temporal {
  /** Year, month, day, hour, minute and second, as far as given. A time of day is on 1970-01-01. */
  readonly parts: readonly number[];
  readonly isTime: boolean;
  /** The digits after the seconds' decimal point. */
  readonly fraction: string;
  /** `Z`, an offset such as `+02:00`, or nothing. */
  readonly zone: string;
}

const TEMPORAL =
  /^(\d{4})(?:-(\d\d)(?:-(\d\d)(?:T(\d\d)(?::(\d\d)(?::(\d\d(?:\.(\d+))?))?)?(Z|[+-]\d\d:\d\d)?)?)?)?$/;

export function parseTemporal(text: string): Temporal | undefined {
  const isTime = text.length === 2 || text[2] === ":";
  const match = TEMPORAL.exec(isTime ? `1970-01-01T${text}` : text);
  if (!match) return undefined;
  const parts: number[] = [];
  for (let group = 1; group <= 6 && match[group]; group++) parts.push(Number(match[group]));
  return { parts, isTime, fraction: match[7] ?? "", zone: match[8] ?? "" };
}

/** Milliseconds from 1970 to the start of what the parts and zone describe. */
export function epochOf(parts: readonly number[], zone: string): number {
  const [year = 0, month = 1, day = 1, hour = 0, minute = 0, second = 0] = parts;
  const offset = (Number(zone.slice(1, 3)) * 60 + Number(zone.slice(4))) * (zone[0] === "-" ? -1 : 1);
  // Date.UTC reads years below 100 as 19xx; the calendar repeats after 400 years, or 146,097 days.
  return Date.UTC(year + 400, month - 1, day - 146_097, hour, minute - offset) + second * 1000;
}

const WIDEST_OFFSET = 50_400_000; // 14 hours

/**
 * Orders two dates, dateTimes or instants, or two times: negative, zero or positive. Undefined if they
 * agree as far as the less precise goes, or if the order turns on a time zone that only one states.
 */
export function compareTemporal(a: string, b: string): number | undefined {
  const left = parseTemporal(a);
  const right = parseTemporal(b);
  if (!left || !right || left.isTime !== right.isTime) return undefined;
  const shared = Math.min(left.parts.length, right.parts.length);
  const start = ({ parts, zone }: Temporal): number =>
    epochOf(parts.slice(0, shared), shared > 3 ? zone : "");
  const difference = start(left) - start(right);
  if (shared > 3 && !left.zone !== !right.zone && Math.abs(difference) <= WIDEST_OFFSET) return undefined;
  return difference === 0 && left.parts.length !== right.parts.length ? undefined : Math.sign(difference);
}

/** As `compareTemporal`, with NaN, which fails every comparison, for no answer. */
export function temporalOrder(a: unknown, b: unknown): number {
  if (typeof a !== "string" || typeof b !== "string") return NaN;
  // Values written to the same precision in the same zone sort as text.
  const alike = a.length === b.length && (a.length <= 10 || a.endsWith(b.endsWith("Z") ? "Z" : b.slice(-6)));
  return alike ? stringOrder(a, b) : (compareTemporal(a, b) ?? NaN);
}
