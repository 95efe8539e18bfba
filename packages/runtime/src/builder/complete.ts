import { scopeOf } from "../guards/definition.js";
import { Run } from "../guards/run.js";
import { isObject, itemsOf, own, type JsonObject } from "../json.js";
import { mergePattern } from "./merge.js";
import { partsOf, type NamedPart, type Plan } from "./plan.js";

/** The slice that an item was set as. Where discriminators cannot be decided offline, nothing else tells. */
const origins = /* @__PURE__ */ new WeakMap<object, NamedPart>();

export function setAs(item: unknown, part: NamedPart): unknown {
  if (isObject(item)) origins.set(item, part);
  return item;
}

export function belongsTo(item: unknown, part: NamedPart): boolean {
  const origin = isObject(item) ? origins.get(item) : undefined;
  const slices = part.slice?.() ?? [];
  if (origin) return slices.every((slice) => origin.slice?.().includes(slice));
  const run = new Run(scopeOf([], false), "", "", false, {});
  return slices.every(
    (slice) => (isObject(item) || !part.plan) && slice.matches(item, run, undefined) === true,
  );
}

/** A value of a part, with the fixed and pattern values that it lacks. */
export function completeValue(value: unknown, part: NamedPart): unknown {
  const merged = mergePattern(value, part.pattern) ?? (value === undefined && part.plan ? {} : value);
  return part.plan && isObject(merged) ? complete(merged, part.plan) : merged;
}

/** An object with what its plan pre-sets, at every depth. A property that is `undefined` stays left out. */
export function complete(node: JsonObject, plan: Plan): JsonObject {
  const result: Record<string, unknown> = { ...node };
  const parts = [...partsOf(plan).values()].filter((part) => !part.on);
  for (const part of parts) {
    if (part.slice) continue;
    const { key, list } = part;
    const slices = parts.filter((other) => other.slice && other.key === key);
    const given = own(node, key);
    if (
      given === undefined &&
      (Object.hasOwn(node, key) || !(part.preset || slices.some(({ preset }) => preset)))
    )
      continue;
    if (given !== undefined && Array.isArray(given) !== (list ?? false)) continue;

    const items = itemsOf(given).map((item) => {
      const slice = slices.findLast((candidate) => belongsTo(item, candidate));
      const value = item === null ? item : completeValue(item, slice ?? part);
      return { value: slice ? setAs(value, slice) : value, slice };
    });
    for (const slice of slices.toReversed()) {
      if (
        slice.preset &&
        (list || items.length === 0) &&
        !items.some(({ value }) => belongsTo(value, slice))
      ) {
        items.unshift({ value: setAs(completeValue(undefined, slice), slice), slice });
      }
    }
    if (items.length === 0 && part.preset)
      items.push({ value: completeValue(undefined, part), slice: undefined });
    items.sort((a, b) => (a.slice?.rank ?? parts.length) - (b.slice?.rank ?? parts.length));
    const values = items.map(({ value }) => value);
    result[key] = list ? values : (values[0] ?? given);
  }
  return result;
}
