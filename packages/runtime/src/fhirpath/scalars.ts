// Operations on single values, where `undefined` is FHIRPath's empty collection.

/** Applies `compute` unless the value is empty. */
export function given<Input, Result>(
  value: Input | undefined,
  compute: (value: Input) => Result,
): Result | undefined {
  return value === undefined ? undefined : compute(value);
}

export function equal(left: unknown, right: unknown): boolean | undefined {
  return left === undefined || right === undefined ? undefined : left === right;
}

export function opposite(value: boolean | undefined): boolean | undefined {
  return value === undefined ? undefined : !value;
}

export function isOneOf(value: unknown, options: readonly unknown[]): boolean {
  return options.includes(value);
}

/** Negative, zero or positive; NaN, which fails every comparison, if either side is empty. */
export function stringOrder(left: string | undefined, right: string | undefined): number {
  return left === undefined || right === undefined ? NaN : left < right ? -1 : left > right ? 1 : 0;
}

/** Drops the noise of binary arithmetic, so that 0.1 + 0.2 is 0.3. What is not finite is empty. */
export function decimal(value: number): number | undefined {
  if (Number.isInteger(value)) return value + 0;
  return Number.isFinite(value) ? Number(value.toPrecision(15)) : undefined;
}

// Cancellation leaves noise above the result's 15th digit, so the larger operand sets the precision.
function roundLike(result: number, left: number, right: number): number | undefined {
  if (Number.isInteger(result)) return result + 0;
  const places = 14 - Math.floor(Math.log10(Math.max(Math.abs(left), Math.abs(right))));
  return decimal(places >= 0 && places <= 100 ? Number(result.toFixed(places)) : result);
}

export function add(left: number = NaN, right: number = NaN): number | undefined {
  return roundLike(left + right, left, right);
}

export function subtract(left: number = NaN, right: number = NaN): number | undefined {
  return add(left, -right);
}

export function multiply(left: number = NaN, right: number = NaN): number | undefined {
  return decimal(left * right);
}

export function divide(left: number = NaN, right: number = NaN): number | undefined {
  return decimal(left / right);
}

export function div(left: number = NaN, right: number = NaN): number | undefined {
  return given(divide(left, right), Math.trunc);
}

export function mod(left: number = NaN, right: number = NaN): number | undefined {
  return subtract(left, multiply(div(left, right), right));
}

export function power(base: number = NaN, exponent: number = NaN): number | undefined {
  return Number.isNaN(base) ? undefined : decimal(base ** exponent);
}

export function log(value: number = NaN, base: number = NaN): number | undefined {
  return decimal(Math.log(value) / Math.log(base));
}

/** Rounds halves away from zero. */
export function round(value: number = NaN, places: number = 0): number | undefined {
  const shifted = multiply(Math.abs(value), 10 ** places) ?? NaN;
  return divide(Math.sign(value) * Math.round(shifted), 10 ** places);
}
