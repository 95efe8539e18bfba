export type Period = "day" | "week" | "month" | "quarter" | "year";

export const DAY_MS: number = 24 * 60 * 60 * 1000;

const ISO = /^(\d{4}(?:-\d\d(?:-\d\d)?)?)(?:T(\d\d:\d\d)(?::(\d\d)(\.\d+)?)?(Z|[+-]\d\d:\d\d)?)?$/;

/** Epoch milliseconds. A partial date means its start, and a time with no zone is in UTC. */
export function timeOf(text: string | undefined): number | undefined {
  const [, date, clock = "00:00", seconds = "0", fraction = "", zone = "Z"] = ISO.exec(text ?? "") ?? [];
  if (date === undefined) return undefined;
  // Seconds are added apart, as FHIR allows a leap second and `Date` does not.
  const minute = Date.parse(`${`${date}-01-01`.slice(0, 10)}T${clock}:00${zone}`);
  return Number.isNaN(minute) ? undefined : minute + Math.round(Number(seconds + fraction) * 1000);
}

const dayOf = (time: number): string => new Date(time).toISOString().slice(0, 10);

/** The name of the period that holds a time, in UTC. A week goes by the date of its Monday. */
export const PERIODS: Record<Period, (time: number) => string> = {
  day: dayOf,
  week: (time) => dayOf(time - ((new Date(time).getUTCDay() + 6) % 7) * DAY_MS),
  month: (time) => dayOf(time).slice(0, 7),
  quarter: (time) => `${dayOf(time).slice(0, 4)}-Q${Math.floor(new Date(time).getUTCMonth() / 3) + 1}`,
  year: (time) => dayOf(time).slice(0, 4),
};

/** The least or the greatest of the times that are known. */
export function extreme(
  pick: (a: number, b: number) => number,
  times: readonly (number | undefined)[],
): number | undefined {
  const known = times.filter((time) => time !== undefined);
  return known.length === 0 ? undefined : known.reduce((a, b) => pick(a, b));
}
