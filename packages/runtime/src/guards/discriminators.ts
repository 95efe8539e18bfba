// Slices are told apart in three-valued logic: undefined means that it cannot be decided offline.
import { isObject, itemsOf, own, type JsonObject } from "../json.js";
import { resolveFrom } from "./references/resolve.js";
import { typeOfTarget } from "./references/target-type.js";
import type { Run } from "./run.js";

export type Verdict = boolean | undefined;

export function allOf(...verdicts: Verdict[]): Verdict {
  return verdicts.includes(false) ? false : verdicts.includes(undefined) ? undefined : true;
}

export function anyOf(...verdicts: Verdict[]): Verdict {
  return verdicts.includes(true) ? true : verdicts.includes(undefined) ? undefined : false;
}

/** Whether some value of an element passes a test. */
export function some(value: unknown, test: (item: unknown) => Verdict): Verdict {
  if (!Array.isArray(value)) return value !== undefined && test(value);
  let result: Verdict = false;
  for (const item of value) {
    const verdict = test(item);
    if (verdict) return true;
    if (verdict === undefined) result = undefined;
  }
  return result;
}

/** The same for a primitive element, each of whose values comes with its `_name` half. */
export function somePrimitive(
  value: unknown,
  element: unknown,
  test: (item: unknown, element: unknown) => Verdict,
): Verdict {
  const [values, elements] = [itemsOf(value), itemsOf(element)];
  let result: Verdict = false;
  for (let index = 0; index < Math.max(values.length, elements.length) && !result; index++)
    result = anyOf(result, test(values[index] ?? undefined, elements[index] ?? undefined));
  return result;
}

export function extensionsWith(node: unknown, url: string): unknown[] {
  return itemsOf(own(node, "extension")).filter((item) => own(item, "url") === url);
}

/** Whether the target of a reference passes a test. */
export function targetPasses(run: Run, node: unknown, test: (target: JsonObject) => Verdict): Verdict {
  const reference = isObject(node) ? node.reference : node;
  if (typeof reference !== "string") return false;
  const target = resolveFrom(run, reference, isObject(node) ? node : undefined);
  return target && test(target.resource);
}

/** Whether a reference points to one of these types, by its target or else by what it says itself. */
export function targetIsOfType(run: Run, node: unknown, types: readonly unknown[]): Verdict {
  if (!isObject(node)) return false;
  const { reference } = node;
  const type = typeOfTarget(run, node);
  return type === undefined ? (reference === undefined ? false : undefined) : types.includes(type);
}

/** Whether the item's index is at least `from`, and below `to`. One that stands in no list yet may get any. */
export function isAtPosition({ frame: { index, parent } }: Run, from: number, to: number): Verdict {
  return index >= 0 ? index >= from && index < to : parent && true;
}
