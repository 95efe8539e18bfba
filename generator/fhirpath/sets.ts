import { type Code, code } from "../code/code.js";
import { helper, infix, or, run } from "./logic.js";
import {
  existsOf,
  isEmpty,
  isOf,
  list,
  type Loop,
  loopOver,
  partOf,
  unionOfTypes,
  type Value,
} from "./value.js";

/** The cheapest key under which the items of these collections hash alike exactly when they are equal. */
export function keyFor(...values: Value[]): Code {
  const isPlain = (value: Value): boolean => isOf(value, "String", "Boolean", "Integer", "Decimal");
  const hasOneSpelling = (value: Value): boolean =>
    value.types?.every((type) => !/Date|Time|Quantity/.test(type.system ?? "")) ?? false;
  return code`${helper(values.every(isPlain) ? "byValue" : values.every(hasOneSpelling) ? "byContent" : "byMeaning")}`;
}

/** The set of keys of a collection. If the collection is evaluated only once, so is the set. */
export function keysOf(value: Value, key: Code): Code {
  const build = (items: Code): Code => run("keysOf", items, key);
  return value.derive?.(build) ?? build(value.items());
}

export function combine(left: Value, right: Value): Value {
  if (isEmpty(left) || isEmpty(right)) return { ...(isEmpty(left) ? right : left), variables: undefined };
  const loop: Loop = (mode, visit) => {
    const [a, b] = [loopOver(left, mode, visit), loopOver(right, mode, visit)];
    return mode === "some" ? or(a, b) : infix(a, "+", b);
  };
  const both = list(unionOfTypes([left, right]), () => run("concat", left.items(), right.items()));
  return { ...both, label: left.label, loop: left.loop && right.loop && loop };
}

export function union(left: Value, right: Value): Value {
  const both = combine(left, right);
  return {
    ...partOf(both, () => run("distinct", both.items(), keyFor(both))),
    // Dropping duplicates does not change whether there is anything.
    exists: or(existsOf(left), existsOf(right)),
    constants: left.constants && right.constants && [...left.constants, ...right.constants],
  };
}
