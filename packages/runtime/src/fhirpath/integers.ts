// Arithmetic on integers, which has no rounding noise to drop. `undefined` is FHIRPath's empty collection.

function whole(value: number): number | undefined {
  return Number.isFinite(value) ? Math.trunc(value) + 0 : undefined;
}

export function wholeSum(left: number = NaN, right: number = NaN): number | undefined {
  return whole(left + right);
}

export function wholeDifference(left: number = NaN, right: number = NaN): number | undefined {
  return whole(left - right);
}

export function wholeProduct(left: number = NaN, right: number = NaN): number | undefined {
  return whole(left * right);
}

export function wholeQuotient(left: number = NaN, right: number = NaN): number | undefined {
  return whole(left / right);
}

export function wholeRemainder(left: number = NaN, right: number = NaN): number | undefined {
  return whole(left % right);
}
