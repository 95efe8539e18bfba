// Visits values for the rules that come on top of their JSON form. What has the wrong form has been
// reported already, and is passed over.
import { isObject, itemsOf } from "../json.js";
import type { Check, PrimitiveCheck } from "./definition.js";
import type { Run } from "./run.js";

export function eachObject(run: Run, key: string, value: unknown, check: Check): void {
  if (typeof value !== "object" || value === null) return;
  const parent = run.frame;
  if (isObject(value)) {
    run.enter(parent, key, -1, value);
    if (!run.stopped) check(value, run);
  } else {
    const items = value as readonly unknown[];
    for (let index = 0; index < items.length && !run.stopped; index++) {
      const item = items[index];
      if (!isObject(item)) continue;
      run.enter(parent, key, index, item);
      check(item, run);
    }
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

/** The same for one rule that takes an argument, which spares the generated code a callback. */
export function checkEach<Argument>(
  run: Run,
  key: string,
  value: unknown,
  element: unknown,
  rule: (run: Run, value: unknown, argument: Argument, element?: unknown) => void,
  argument: Argument,
): void {
  if (value === undefined && element === undefined) return;
  if (typeof value === "object" || typeof element === "object") {
    return eachPrimitive(run, key, value, element, (item, _, half) => rule(run, item, argument, half));
  }
  const parent = run.frame;
  run.enter(parent, key, -1, undefined);
  rule(run, value, argument);
  run.frame = parent;
}

/** Applies rules to the id and extensions of a primitive, which may have none. */
export function checkPrimitiveElement(run: Run, element: unknown, check: Check): void {
  check(isObject(element) ? element : {}, run);
}
