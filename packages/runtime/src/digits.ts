// FHIR counts a decimal's trailing zeros as its precision, and a JavaScript number has none. So the object
// that holds a number also holds its text, in a hidden property that JSON and comparisons pass over.

/** Registered, so that the several copies of the runtime that an app may load understand one another. */
export const DIGITS: unique symbol = /* @__PURE__ */ Symbol.for("igsmith.digits");

/** What is known of how the numbers in one object were written. */
export interface Digits {
  /** The text of each number, by property. A single value counts as a list of one. */
  texts?: Record<string, string[]>;
  /** The digits of those child objects that have something to lose, by property. */
  children?: Record<string, Digits[]>;
  /** The digits of the object in which this one was read, where that has something to lose. */
  parent?: Digits;
  /** The property of `parent` in which this object stood. */
  key?: string;
  /** On the `Number` object that `decimal()` makes: its text. */
  given?: string;
  /** On that object too: makes a property's values plain numbers, and gives the holder's digits with their texts. */
  unbox?: (holder: Record<string, unknown>, key: string, digits: Digits | undefined) => Digits;
  /**
   * Fills in the digits at every depth. A reader that seldom needs them leaves this on the outermost object.
   * Given the key of an integer, it does so only if that may be written as a decimal, and given a pattern, only if
   * the text has it.
   */
  load?: (wanted?: string | RegExp) => void;
}

export function digitsOf(object: unknown): Digits | undefined {
  return (object as { readonly [DIGITS]?: Digits } | null | undefined)?.[DIGITS];
}

interface Nested {
  readonly resource: unknown;
  readonly parent?: Nested | undefined;
}

/** Has a reader that put it off record how the numbers were written. */
export function loadDigits(place: Nested | undefined, wanted?: string | RegExp): void {
  while (place?.parent) place = place.parent;
  digitsOf(place?.resource)?.load?.(wanted);
}

/** With `enumerable`, a spread of the object takes the digits along, but comparisons see them too. */
export function setDigits<Holder extends object>(
  object: Holder,
  value: Digits,
  enumerable: boolean = false,
): Holder {
  // A proxy, such as a reactive store makes, may not wrap a property that is not configurable.
  return Object.defineProperty(object, DIGITS, { value, enumerable, configurable: true });
}

/** The text of a number. It is undefined once the property has been given another value. */
export function textIn(
  digits: Digits | undefined,
  key: string,
  index: number,
  value: unknown,
): string | undefined {
  const texts = digits?.texts?.[key];
  const fits = (text: string | undefined): boolean => text !== undefined && Object.is(Number(text), value);
  // An item may have moved within its list.
  return fits(texts?.[index]) ? texts?.[index] : texts?.find(fits);
}

/** The decimal places of a number's text. They are negative for `1.5e3`, whose last digit counts hundreds. */
export function placesIn(text: string): number {
  const [, fraction = "", exponent = 0] = /^-?\d+(?:\.(\d+))?(?:e(.+))?$/i.exec(text) ?? [];
  return fraction.length - Number(exponent);
}

/** A number's shortest text with no exponent, and with zeros added up to `places`. */
export function padded(value: number, places: number): string {
  const [mantissa = "", exponent] = Math.abs(value).toExponential().split("e");
  const digits = mantissa.replace(".", "");
  const point = Number(exponent) + 1;
  const whole = point > 0 ? digits.slice(0, point).padEnd(point, "0") : "0";
  const fraction = (point > 0 ? digits.slice(point) : "0".repeat(-point) + digits).padEnd(places, "0");
  return `${value < 0 ? "-" : ""}${whole}${fraction && "."}${fraction}`;
}
