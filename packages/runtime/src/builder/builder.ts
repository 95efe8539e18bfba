import type { ValidateOptions } from "../issue.js";
import { equalsFixed, isObject, itemsOf, own, type JsonObject } from "../json.js";
import { withAbsent, withAdded, withItem, withPairs, type Pair } from "./change.js";
import { belongsTo, complete, completeValue, mayBelongTo, setAs, type Misfit } from "./complete.js";
import { copy, derive } from "./copy.js";
import { flatParts, flatValue, partOf } from "./flat.js";
import { partNamed, partsOf, type NamedPart, type Plan } from "./plan.js";

/** How the outermost builder ends. A nested one has none: its value is checked with the whole. */
export interface Ending {
  finish(value: JsonObject, misfits?: Misfit[]): unknown;
  check(value: unknown, misfits: readonly Misfit[], options: ValidateOptions | undefined): void;
}

interface State {
  readonly plan: Plan;
  readonly value: JsonObject;
  readonly ending?: Ending | undefined;
}

const STATE = /* @__PURE__ */ Symbol();

interface Builder {
  readonly [STATE]: State;
}

type Callback = (value: unknown) => unknown;

const prototypes = /* @__PURE__ */ new WeakMap<Plan, object>();

/** A builder for a plan. The generated interfaces give it its type. */
export function createBuilder(state: State): Builder {
  if (!prototypes.has(state.plan)) prototypes.set(state.plan, methodsOf(state.plan));
  return Object.create(prototypes.get(state.plan) ?? null, { [STATE]: { value: state } }) as Builder;
}

function methodsOf(plan: Plan): object {
  const change = <Arguments extends unknown[]>(
    apply: (value: JsonObject, ...given: Arguments) => JsonObject,
  ) =>
    function (this: Builder, ...given: Arguments): Builder {
      return createBuilder({ ...this[STATE], value: apply(this[STATE].value, ...given) });
    };
  const byName = <Given>(
    apply: (value: JsonObject, plan: Plan, part: NamedPart, given: Given) => JsonObject,
  ): unknown =>
    change((value, name: string, given: Given) => apply(value, plan, partNamed(plan, name), given));
  const draft = ({ value, ending }: State, misfits?: Misfit[]): unknown =>
    ending ? ending.finish(value, misfits) : (copy(complete(value, plan)) ?? {});
  const methods: Record<string, unknown> = {
    draft(this: Builder): unknown {
      return draft(this[STATE]);
    },
    build(this: Builder, options?: ValidateOptions): unknown {
      const misfits: Misfit[] = [];
      const value = draft(this[STATE], misfits);
      this[STATE].ending?.check(value, misfits, options);
      return value;
    },
    setAbsent: byName(withAbsent),
    addAll: byName(withAll),
    update: byName(withUpdated),
    remove: byName(withRemoved),
  };
  for (const part of partsOf(plan).values()) {
    const name = part.name.charAt(0).toUpperCase() + part.name.slice(1);
    // With no argument at all, a slice consists of what is fixed in it.
    const pair = (given: unknown[]): Pair =>
      given.length === 0 && part.slice ? [sliceItem(undefined, part)] : pairOf(part, given[0], given[1]);
    if (part.list && !(part.slice && part.single))
      methods[`add${name}`] = change((value, ...given: unknown[]) => withAdded(value, part, [pair(given)]));
    if (!part.list || part.single || part.set)
      methods[`set${name}`] = change((value, ...given: unknown[]) =>
        withItem(value, plan, part, pair(given)),
      );
  }
  return methods;
}

function sliceItem(item: unknown, part: NamedPart): unknown {
  return setAs(completeValue(item, part), part);
}

function pairOf(part: NamedPart, given: unknown, element?: unknown): Pair {
  let item = itemOf(part, given);
  // What the profile fixes is a value by itself, even where nothing is left of what the caller gave.
  if (given !== undefined && part.preset && part.plan) item ??= {};
  return [
    part.slice && item !== undefined ? sliceItem(item, part) : item,
    part.element && itemOf({ name: part.name, key: part.key, plan: part.element }, element),
  ];
}

/** Turns what the caller gave (a plain value, a flat one or a callback) into an item, unless it is empty. */
function itemOf({ plan, flat, name }: NamedPart, given: unknown): unknown {
  if (!plan || given === undefined) return copy(given, "new");
  let item: JsonObject = {};
  if (typeof flat === "string") {
    const part = partNamed(plan, flat);
    item = withItem(item, plan, part, pairOf(part, given));
  } else if (typeof given === "function") {
    const filled = (given as (builder: Builder) => Builder | undefined)(createBuilder({ plan, value: item }));
    if (!filled?.[STATE]) throw new TypeError(`The callback for ${name} must return its builder.`);
    item = filled[STATE].value;
  } else if (flat && isObject(given)) {
    for (const [key, values] of Object.entries(given)) {
      const part = partNamed(plan, key);
      item = withPairs(item, part, (pairs) => [...pairs, ...itemsOf(values).map((one) => pairOf(part, one))]);
    }
  } else return copy(given, "new");
  // The item itself keeps its `undefined` properties, which say what is not to be pre-set.
  return copy(item, "new") && item;
}

function withAll(node: JsonObject, _: Plan, part: NamedPart, items: Iterable<unknown> = []): JsonObject {
  if (!part.list || typeof items === "string" || !(Symbol.iterator in Object(items)))
    throw new TypeError(`Expected the name of a list and an iterable of its items, for ${part.name}.`);
  const pairs = Array.from(items, (given) => pairOf(part, given));
  return withAdded(node, part, pairs);
}

/** Changes each item of a part, as it would be built. `change` gets a copy of its flat value too. */
function withEach(
  node: JsonObject,
  plan: Plan,
  part: NamedPart,
  change: (pair: Pair, value: unknown, holder: JsonObject) => Pair,
): JsonObject {
  const whole = part.on ? node : derive(node, { [part.key]: own(complete(node, plan), part.key) });
  return withPairs(whole, part, (pairs, holder) =>
    pairs.map((pair, index) =>
      !part.slice || belongsTo(pair[0], part, holder, index)
        ? change(pair, copy(flatValue(pair[0], part), "existing") ?? undefined, holder)
        : pair,
    ),
  );
}

function withRemoved(node: JsonObject, plan: Plan, part: NamedPart, test: Callback | undefined): JsonObject {
  return withEach(node, plan, part, (pair, value) =>
    !test || (value !== undefined && test(value)) ? [undefined] : pair,
  );
}

function withUpdated(node: JsonObject, plan: Plan, part: NamedPart, change: Callback): JsonObject {
  return withEach(node, plan, part, (pair, value, holder) => {
    if (value === undefined) return pair;
    const given = change(value);
    // Whoever changes the item in place and returns nothing does not mean to remove it.
    if (given === undefined && !equalsFixed(value, copy(flatValue(pair[0], part))))
      throw new TypeError(`The callback for ${part.name} must return the changed item.`);
    const item = updatedItem(pair[0], part, given);
    if (item === undefined) return [item];
    if (!part.slice) return [item, pair[1]];
    // A replacement may lack an optional value by which the slice is told, and is then completed as a new item is.
    const whole = sliceItem(item, part);
    return [mayBelongTo(whole, part, holder) ? whole : pairOf(part, given)[0], pair[1]];
  });
}

/** An extension keeps what its flat value does not show, such as its id or parts that the profile does not name. */
function updatedItem(old: unknown, part: NamedPart, given: unknown): unknown {
  const { flat, plan } = part;
  const value = copy(given, "existing");
  if (!flat || !plan || !isObject(old) || value === undefined) return value;
  if (flat !== true) return derive(old, { [flat]: value });
  const before = flatValue(old, part);
  const changed = flatParts(plan).filter(({ name }) => !equalsFixed(own(given, name), own(before, name)));
  const extension = itemsOf(old.extension).filter(
    (inner) => !changed.includes(partOf(inner, plan, old) as NamedPart),
  );
  return changed.reduce(
    (item, inner) => withAll(item, plan, inner, itemsOf(own(given, inner.name))),
    derive(old, { extension }),
  );
}
