// =, <, in and their relatives.
import { array, type Code, code } from "../code/code.js";
import { ENV } from "./locals.js";
import { and, FALSE, infix, isConditional, not, run, same, TRUE } from "./logic.js";
import { keyFor, keysOf } from "./sets.js";
import { isSystemType } from "./schema.js";
import {
  definite,
  EMPTY,
  existsOf,
  isEmpty,
  isNumeric,
  isOf,
  type JsonType,
  loopOver,
  countOf,
  orElse,
  primitiveOf,
  read,
  scalar,
  type Scalar,
  soleOf,
  testOf,
  threeValued,
  type Value,
} from "./value.js";

/** The JSON type of a value whose items are equal exactly when their JSON is. */
function plainType(value: Value): JsonType | undefined {
  return isOf(value, "String", "Boolean", "Integer", "Decimal") ? primitiveOf(value) : undefined;
}

function sameScalars(left: Scalar, right: Scalar): Code {
  if (left.constant !== undefined && right.constant !== undefined)
    return left.constant === right.constant ? TRUE : FALSE;
  // TypeScript refuses `===` where it can see that a conditional never gives the other side.
  const isDirect =
    !(left.optional && right.optional) && !isConditional(left.code) && !isConditional(right.code);
  return isDirect ? same(left.code, right.code) : same(run("equal", left.code, right.code), TRUE);
}

export function equals(left: Value, right: Value): Value {
  if (isEmpty(left) || isEmpty(right)) return EMPTY;
  // One plain item settles how to compare: the other side is equal only if it is one item of the same JSON.
  const json = [left, right].map((side) => (side.single ? plainType(side) : undefined)).find(Boolean);
  if (!json) return scalar("Boolean", run("equals", left.items(), right.items()), true);
  if (left.scalar && right.scalar && (left.scalar.optional || right.scalar.optional)) {
    return scalar("Boolean", run("equal", left.scalar.code, right.scalar.code), true);
  }
  const compare = (item: Value): Code => sameScalars(read(item, json, soleOf), read(right, json, soleOf));
  const isTrue =
    left.loop && !left.single
      ? and(same(countOf(left), code`1`), loopOver(left, "some", compare))
      : compare(left);
  const exists = and(existsOf(left), existsOf(right));
  return threeValued(isTrue, and(exists, not(isTrue)), exists !== TRUE);
}

export function equivalent(left: Value, right: Value): Value {
  return definite(run("equivalent", left.items(), right.items()));
}

const OPPOSITES = { "<": ">=", "<=": ">", ">": "<=", ">=": "<" } as const;

/** Code for a number that is negative, zero or positive, or NaN if the two have no order. */
function orderOf(left: Value, right: Value): Code {
  const both = (...systems: Parameters<typeof isOf>[1][]): boolean =>
    isOf(left, ...systems) && isOf(right, ...systems);
  const areElements = [left, right].every(({ types }) => types?.every((type) => !isSystemType(type)));
  if (both("Date", "DateTime") && areElements) return run("dateOrder", soleOf(left), soleOf(right));
  if (both("Date", "DateTime") || both("Time")) return run("temporalOrder", soleOf(left), soleOf(right));
  if (both("Quantity")) return run("quantityOrder", ENV, soleOf(left), soleOf(right));
  if (both("String"))
    return run("stringOrder", read(left, "string", soleOf).code, read(right, "string", soleOf).code);
  return run("order", ENV, left.items(), right.items());
}

export function compare(left: Value, operator: keyof typeof OPPOSITES, right: Value): Value {
  if (isEmpty(left) || isEmpty(right)) return EMPTY;
  const sides =
    isNumeric(left) && isNumeric(right)
      ? [left, right].map((side) => read(side, "number", soleOf))
      : undefined;
  const [a = orderOf(left, right), b = code`0`] = sides?.map((side) => orElse(side, code`NaN`)) ?? [];
  const optional = sides?.some((side) => side.optional) ?? true;
  return threeValued(infix(a, operator, b), infix(a, OPPOSITES[operator], b), optional);
}

/** `items in collection`. The HL7 validator lets `contains` ask for several items, which must all be there. */
export function isIn(items: Value, collection: Value): Value {
  if (isEmpty(items)) return EMPTY;
  if (items.single && collection.constants && plainType(collection)) {
    return testOf(items, run("isOneOf", soleOf(items), array(collection.constants)));
  }
  const key = keyFor(items, collection);
  const keys = keysOf(collection, key);
  const isPlain = items.single && plainType(items) && plainType(collection);
  return testOf(
    items,
    isPlain
      ? code`${keys}.has(${soleOf(items)})`
      : and(existsOf(items), run("subsetOf", items.items(), keys, key)),
  );
}
