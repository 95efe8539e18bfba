// Visits values for the rules that come on top of their JSON form. What has the wrong form has been
// reported already, and is passed over.
import { at, count } from "../fhirpath/nodes.js";
import { isObject, type JsonObject } from "../json.js";
import type { Check, PrimitiveCheck, Rule } from "./definition.js";
import type { Run } from "./run.js";

export function eachObject(run: Run, key: string, value: unknown, check: Check): void {
  if (value !== undefined) visit(run, key, value, undefined, undefined, check, true);
}

/** The same for one rule that takes an argument, which spares the generated code a callback. */
export function checkObjects<Argument>(
  run: Run,
  key: string,
  value: unknown,
  rule: Rule<Argument, JsonObject>,
  argument: Argument,
): void {
  if (value !== undefined) visit(run, key, value, undefined, rule as Rule<Argument>, argument, true);
}

export function eachPrimitive(
  run: Run,
  key: string,
  value: unknown,
  element: unknown,
  check: PrimitiveCheck,
): void {
  checkEach(run, key, value, element, undefined, check);
}

/** The same for one rule that takes an argument. */
export function checkEach<Argument>(
  run: Run,
  key: string,
  value: unknown,
  element: unknown,
  rule: Rule<Argument> | undefined,
  argument: Argument,
): void {
  // A value that is the argument itself is a fixed or pattern value that is met.
  if (element !== undefined || (value !== undefined && value !== argument))
    visit(run, key, value, element, rule, argument, false);
}

/** Without a rule, the argument is a check. */
function visit<Argument>(
  run: Run,
  key: string,
  value: unknown,
  element: unknown,
  rule: Rule<Argument> | undefined,
  argument: Argument,
  wantsObjects: boolean,
): void {
  const parent = run.frame;
  const isList = Array.isArray(value) || Array.isArray(element);
  const length = isList ? count(value, element) : 1;
  for (let index = 0; index < length && !run.stopped; index++) {
    const item = at(value, index) ?? undefined;
    const half = at(element, index) ?? undefined;
    if (wantsObjects && !isObject(item)) continue;
    run.enter(parent, key, isList ? index : -1, wantsObjects ? (item as JsonObject) : undefined);
    if (rule) rule(run, item, argument, half);
    else (argument as PrimitiveCheck)(item, run, half);
  }
  run.frame = parent;
}

/** Applies rules to the id and extensions of a primitive, which may have none. */
export function checkPrimitiveElement(run: Run, element: unknown, check: Check): void {
  check(isObject(element) ? element : {}, run);
}
