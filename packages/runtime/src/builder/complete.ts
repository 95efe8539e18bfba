import { scopeOf } from "../guards/definition.js";
import { placeOf } from "../guards/place.js";
import { Run } from "../guards/run.js";
import { describeSlice, inSlice, type Slice } from "../guards/slices.js";
import type { Issue } from "../issue.js";
import { isObject, itemsOf, own, type JsonObject } from "../json.js";
import { derive, isExisting } from "./copy.js";
import { mergePattern } from "./merge.js";
import { partsOf, type NamedPart, type Plan } from "./plan.js";

/** An item that was set as a slice and is none of it. Its path starts below the root. */
export type Misfit = Pick<Issue, "path" | "message">;

/** The slice that an item was set as. Where discriminators cannot be decided offline, nothing else tells. */
const origins = /* @__PURE__ */ new WeakMap<object, NamedPart>();

export function setAs(item: unknown, part: NamedPart): unknown {
  if (isObject(item)) origins.set(item, part);
  return item;
}

/** `parent` may contain the targets of references by which slices go. */
function matches(slice: Slice<unknown>, item: unknown, parent: JsonObject, index = -1): boolean | undefined {
  const run = new Run(scopeOf([], false), "", "", false, {});
  if (parent.contained) run.place = placeOf(parent, "");
  run.frame.index = index;
  return inSlice(run, slice, item);
}

/** `index` counts for slices that go by position, and only if the item stood there before the builder got it. */
export function belongsTo(item: unknown, part: NamedPart, parent: JsonObject, index?: number): boolean {
  const origin = isObject(item) ? origins.get(item) : undefined;
  const slices = part.slice ?? [];
  if (origin) return slices.every((slice) => origin.slice?.includes(slice));
  const place = isExisting(isObject(item) ? item : parent) ? index : undefined;
  return (isObject(item) || !part.plan) && slices.every((slice) => matches(slice, item, parent, place));
}

/** Whether nothing says that an item is outside a slice. */
export function mayBelongTo(item: unknown, part: NamedPart, parent: JsonObject): boolean {
  return (
    (isObject(item) || !part.plan) &&
    (part.slice ?? []).every((slice) => matches(slice, item, parent) !== false)
  );
}

/** A value of a part, with the fixed and pattern values that it lacks. */
export function completeValue(value: unknown, part: NamedPart, misfits?: Misfit[], path?: string): unknown {
  const merged = mergePattern(value, part.pattern) ?? (value === undefined && part.plan ? {} : value);
  return part.plan && isObject(merged) ? complete(merged, part.plan, misfits, path) : merged;
}

/**
 * An object with what its plan pre-sets, at every depth, and its properties in FHIR's order. An optional
 * property that is `undefined` stays left out. An existing object keeps its order, and gets only what is required.
 */
export function complete(node: JsonObject, plan: Plan, misfits?: Misfit[], path: string = ""): JsonObject {
  const entries: [string, unknown][] = [];
  const parts = [...partsOf(plan).values()].filter((part) => !part.on);
  for (const part of parts) {
    if (part.slice) continue;
    const { key, list } = part;
    const slices = parts.filter((other) => other.slice && other.key === key);
    const given = own(node, key);
    const isPreset =
      !(isExisting(node) && node[`_${key}`]) &&
      ([part, ...slices].some(({ preset }) => preset === "required") ||
        (part.preset && !isExisting(node) && !Object.hasOwn(node, key)));
    if (given === undefined ? isPreset : Array.isArray(given) === (list ?? false)) {
      const values = completeItems(node, part, slices, misfits, `${path}.${key}`);
      entries.push([key, list ? values : (values[0] ?? given)]);
    } else if (Object.hasOwn(node, key)) entries.push([key, given]);
    if (node[`_${key}`] !== undefined) entries.push([`_${key}`, node[`_${key}`]]);
  }
  const ordered = Object.fromEntries(entries);
  return derive(node, ordered, isExisting(node) ? {} : ordered);
}

interface Item {
  readonly value: unknown;
  readonly slice: NamedPart | undefined;
}

function completeItems(
  node: JsonObject,
  part: NamedPart,
  slices: readonly NamedPart[],
  misfits: Misfit[] | undefined,
  path: string,
): unknown[] {
  const items = itemsOf(own(node, part.key)).map((value, index): Item => ({
    value,
    slice: slices.findLast((slice) => belongsTo(value, slice, node, index)),
  }));
  // Primitives carry no mark of their own, and have to stay aligned with their extensions.
  const stays = ({ value }: Item): boolean =>
    value !== undefined && (isExisting(isObject(value) ? value : node) || Boolean(node[`_${part.key}`]));
  for (const slice of slices.toReversed()) {
    const isIn = (item: Item): boolean | undefined =>
      slice.slice?.every((step) => item.slice?.slice?.includes(step)) ||
      // Where a list has several slicings, an item can be in a slice of each.
      belongsTo(item.value, slice, node) ||
      (stays(item) && !item.slice && mayBelongTo(item.value, slice, node));
    if (slice.preset === "required" && !items.some(isIn) && (part.list || items.length === 0))
      items[node[`_${part.key}`] ? "push" : "unshift"]({ value: undefined, slice });
  }
  if (items.length === 0 && part.preset) items.push({ value: undefined, slice: undefined });

  const rank = ({ slice }: Item): number => slice?.rank ?? slices.length;
  const sorted: Item[] = [];
  for (const item of items)
    sorted.splice(sorted.findLastIndex((other) => stays(item) || rank(other) <= rank(item)) + 1, 0, item);

  return sorted.map(({ value, slice }, index) => {
    if (value === null) return value;
    const at = part.list ? `${path}[${index}]` : path;
    const whole = completeValue(value, slice ?? part, misfits, at);
    const failed = misfits && slice?.slice?.find((step) => matches(step, whole, node, index) === false);
    if (failed)
      misfits.push({
        path: at,
        message: `This item does not match its slice, ${describeSlice(failed)}.`,
      });
    return slice ? setAs(whole, slice) : whole;
  });
}
