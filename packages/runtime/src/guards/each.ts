// Visits values for the rules that come on top of their JSON form. What has the wrong form has been
// reported already, and is passed over.
import { isObject, itemsOf, type JsonObject } from "../json.js";
import type { Check, PrimitiveCheck, Rule } from "./definition.js";
import type { Run } from "./run.js";

export function eachObject(run: Run, key: string, value: unknown, check: Check): void {
  if (value !== undefined) visitObjects(run, key, value, undefined, check);
}

/** The same for one rule that takes an argument, which spares the generated code a callback. */
export function checkObjects<Argument>(
  run: Run,
  key: string,
  value: unknown,
  rule: Rule<Argument, JsonObject>,
  argument: Argument,
): void {
  if (value !== undefined) visitObjects(run, key, value, rule, argument);
}

/** Without a rule, the argument is a check. */
function visitObjects<Argument>(
  run: Run,
  key: string,
  value: unknown,
  rule: Rule<Argument, JsonObject> | undefined,
  argument: Argument,
): void {
  const parent = run.frame;
  const isList = Array.isArray(value);
  for (let index = 0; index < (isList ? value.length : 1) && !run.stopped; index++) {
    const item: unknown = isList ? value[index] : value;
    if (!isObject(item)) continue;
    run.enter(parent, key, isList ? index : -1, item);
    if (rule) rule(run, item, argument);
    else (argument as Check)(item, run);
  }
  run.frame = parent;
}

export function eachPrimitive(
  run: Run,
  key: string,
  value: unknown,
  element: unknown,
  check: PrimitiveCheck,
): void {
  if (run.stopped || (value === undefined && element === undefined)) return;
  const parent = run.frame;
  if (Array.isArray(value) || Array.isArray(element)) {
    const values = itemsOf(value);
    const elements = itemsOf(element);
    for (let index = 0; index < Math.max(values.length, elements.length) && !run.stopped; index++) {
      run.enter(parent, key, index, undefined);
      check(values[index] ?? undefined, run, elements[index] ?? undefined);
    }
  } else {
    run.enter(parent, key, -1, undefined);
    check(value ?? undefined, run, element);
  }
  run.frame = parent;
}

/** The same for one rule that takes an argument. */
export function checkEach<Argument>(
  run: Run,
  key: string,
  value: unknown,
  element: unknown,
  rule: Rule<Argument>,
  argument: Argument,
): void {
  // A value that is the argument itself is a fixed or pattern value that is met.
  if (element === undefined && (value === undefined || value === argument)) return;
  if (typeof value === "object" || typeof element === "object")
    return eachPrimitive(run, key, value, element, withArgument(rule, argument));
  const parent = run.frame;
  run.enter(parent, key, -1, undefined);
  rule(run, value, argument);
  run.frame = parent;
}

// This stands apart because a closure in `checkEach` would move its variables to the heap.
function withArgument<Argument>(rule: Rule<Argument>, argument: Argument): PrimitiveCheck {
  return (value, run, element) => rule(run, value, argument, element);
}

/** Applies rules to the id and extensions of a primitive, which may have none. */
export function checkPrimitiveElement(run: Run, element: unknown, check: Check): void {
  check(isObject(element) ? element : {}, run);
}
