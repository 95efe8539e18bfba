import type { Environment } from "../environment.js";
import { asNumber, asString, fields } from "../nodes.js";
import { parseUnit } from "./ucum.js";

export const UCUM = "http://unitsofmeasure.org";

/** A unit as a scale: an amount of it is `amount * factor + offset` of `dimension`. */
export interface Scale {
  readonly factor: number;
  readonly offset: number;
  /** Quantities are comparable when this is the same. */
  readonly dimension: string;
  /** False if the unit might convert to another in a way that is not known here. */
  readonly known: boolean;
}

/** The code of a quantity's unit, or else its text, which for a FHIRPath duration is a word like `week`. */
export function unitOf(quantity: unknown): string {
  const { code, unit } = fields(quantity);
  return asString(code) ?? asString(unit) ?? "";
}

const CALENDAR = /^(?:(year)|(month)|(week)|(day)|(hour)|(minute)|(second)|(millisecond))s?$/;
const CALENDAR_CODES = ["", "a", "mo", "wk", "d", "h", "min", "s", "ms"];

/** The singular of a word such as `days`. */
export function calendarWord(unit: string): string | undefined {
  return CALENDAR.test(unit) ? unit.replace(/s$/, "") : undefined;
}

export function scaleOf(quantity: unknown): Scale {
  const system = asString(fields(quantity).system) ?? UCUM;
  const written = unitOf(quantity);
  const scale = (factor: number, dimension: string, offset = 0): Scale => ({
    factor,
    offset,
    dimension,
    known: true,
  });
  if (system === UCUM) {
    const word = calendarWord(written);
    // Calendar years and months have no fixed length, unlike UCUM's `a` and `mo`.
    if (word === "year" || word === "month") return scale(word === "year" ? 12 : 1, "month");
    if (written === "Cel") return scale(1, "K,1", 273.15);
    if (written === "[degF]") return scale(5 / 9, "K,1", (459.67 * 5) / 9);
    const code = word ? CALENDAR_CODES[CALENDAR.exec(word)?.lastIndexOf(word) ?? 0] : written;
    const unit = code ? parseUnit(code) : undefined;
    if (unit) {
      const powers = Object.entries(unit.dimensions).filter(([, power]) => power !== 0);
      return scale(unit.factor, powers.sort().join());
    }
  }
  return { factor: 1, offset: 0, dimension: `${system}|${written}`, known: false };
}

/** A quantity's value in base units, less the noise of conversion. */
export function magnitudeOf(quantity: unknown, scale: Scale): number {
  return Number(((asNumber(fields(quantity).value) ?? NaN) * scale.factor + scale.offset).toPrecision(13));
}

/**
 * Orders two FHIR quantities: negative, zero or positive. Undefined if either has no value, or if their
 * units differ and cannot be converted.
 */
export function compareQuantities(a: unknown, b: unknown): number | undefined {
  const left = fields(a);
  const right = fields(b);
  if (typeof left.value !== "number" || typeof right.value !== "number") return undefined;
  if (left.system === right.system && unitOf(a) === unitOf(b)) return Math.sign(left.value - right.value);
  const from = scaleOf(a);
  const to = scaleOf(b);
  if (from.dimension !== to.dimension) return undefined;
  const order = Math.sign(magnitudeOf(a, from) - magnitudeOf(b, to));
  return Number.isNaN(order) ? undefined : order;
}

/** As `compareQuantities`, with NaN for no answer. An unknown unit leaves the rule undecided. */
export function quantityOrder(env: Environment, a: unknown, b: unknown): number {
  const order = compareQuantities(a, b);
  if (order !== undefined) return order;
  const measured = typeof fields(a).value === "number" && typeof fields(b).value === "number";
  if (measured && !(scaleOf(a).known && scaleOf(b).known)) env.undecided("the units cannot be converted");
  return NaN;
}

export function comparable(a: unknown, b: unknown): boolean | undefined {
  return a === undefined || b === undefined ? undefined : scaleOf(a).dimension === scaleOf(b).dimension;
}

/** The value of `quantity` in the unit of `target`. */
export function valueIn(quantity: unknown, target: unknown): number {
  if (!comparable(quantity, target)) return NaN;
  const { factor, offset } = scaleOf(target);
  return Number(((magnitudeOf(quantity, scaleOf(quantity)) - offset) / factor).toPrecision(12));
}

/** A quantity in a UCUM unit, or in a calendar unit such as `days`. */
export function quantity(
  value: number,
  unit: string,
): { readonly value: number } & Readonly<Record<string, unknown>> {
  return calendarWord(unit) ? { value, unit } : { value, unit, system: UCUM, code: unit };
}
