const SECONDS = /:([\d.]+)(?=Z$|[+-]\d\d:\d\d$)/;

/** Milliseconds from 1970. `Date.parse` knows no leap second and drops what is finer than a millisecond. */
function momentOf(text: string): number {
  return Date.parse(text.replace(SECONDS, ":00")) + Number(SECONDS.exec(text)?.[1]) * 1000;
}

/**
 * `temporalOrder` for the values of date, dateTime and instant elements. Every resource has a Period to check,
 * and in FHIR's forms a time always has seconds and a zone, so this does without the general parser.
 */
export function dateOrder(a: unknown, b: unknown): number {
  if (typeof a !== "string" || typeof b !== "string") return NaN;
  const shared = Math.min(a.length, b.length);
  // Values written to the same precision in the same zone sort as text.
  const isAlike = a.length === b.length && a.endsWith(b.endsWith("Z") ? "Z" : b.slice(-6));
  if (shared > 10 && !isAlike) return Math.sign(momentOf(a) - momentOf(b));
  const [left, right] = [a.slice(0, shared), b.slice(0, shared)];
  return left < right ? -1 : left > right ? 1 : a === b ? 0 : NaN;
}
