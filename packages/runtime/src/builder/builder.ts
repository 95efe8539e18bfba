import { ABSENT_EXTENSION } from "../absence.js";
import { isObject, itemsOf, own, type JsonObject } from "../json.js";
import type { Absence } from "../types.js";
import { absentValue } from "./absent.js";
import { belongsTo, complete, completeValue, setAs } from "./complete.js";
import { copy } from "./merge.js";
import { partsOf, type NamedPart, type Plan } from "./plan.js";

/** How the outermost builder ends. A nested one has none: its value is checked with the whole. */
export interface Ending {
  finish(value: JsonObject): JsonObject;
  parse(value: unknown): unknown;
}

interface State {
  readonly plan: Plan;
  readonly value: JsonObject;
  readonly ending: Ending | undefined;
}

const STATE = /* @__PURE__ */ Symbol("state");

interface Builder {
  readonly [STATE]: State;
}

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
  const draft = ({ value, ending }: State): unknown => {
    const whole = complete(value, plan);
    return copy(ending?.finish(whole) ?? whole);
  };
  const methods: Record<string, unknown> = {
    draft(this: Builder): unknown {
      return draft(this[STATE]);
    },
    build(this: Builder): unknown {
      const state = this[STATE];
      return state.ending ? state.ending.parse(draft(state)) : draft(state);
    },
    setAbsent: change((value, name: string, absence: Absence = "unknown") =>
      withAbsent(value, plan, partNamed(plan, name), absence),
    ),
  };
  for (const part of partsOf(plan).values()) {
    const name = part.name.charAt(0).toUpperCase() + part.name.slice(1);
    const method = (appends: boolean): unknown =>
      change((value, given: unknown) => withPart(value, plan, part, given, appends));
    if (part.list && !(part.slice && part.single)) methods[`add${name}`] = method(true);
    if (!part.list || part.single) methods[`set${name}`] = method(false);
  }
  return methods;
}

function partNamed(plan: Plan, name: string): NamedPart {
  const part = partsOf(plan).get(name);
  if (!part)
    throw new TypeError(
      `There is no "${name}" here. Expected one of: ${[...partsOf(plan).keys()].join(", ")}.`,
    );
  return part;
}

/** Turns what the caller gave (a plain value, a flat one or a callback) into an item. */
function itemOf(part: NamedPart, given: unknown): unknown {
  const { plan, flat } = part;
  if (given === undefined) return undefined;
  if (plan && typeof flat === "string") return withPart({}, plan, partNamed(plan, flat), given, false);
  if (plan && typeof given === "function") {
    const state = (
      (given as (builder: Builder) => unknown)(createBuilder({ plan, value: {}, ending: undefined })) as
        Builder | undefined
    )?.[STATE];
    if (!state) throw new TypeError(`The callback for ${part.name} must return its builder.`);
    return state.value;
  }
  if (!plan || !flat || !isObject(given)) return copy(given);
  return Object.entries(given).reduce((extension: JsonObject, [name, values]) => {
    const inner = partNamed(plan, name);
    return itemsOf(values).reduce(
      (result: JsonObject, item) => withPart(result, plan, inner, item, true),
      extension,
    );
  }, {});
}

function withPart(
  node: JsonObject,
  plan: Plan,
  part: NamedPart,
  given: unknown,
  appends: boolean,
): JsonObject {
  const { key, on, slice, list } = part;
  if (on) {
    const element = node[`_${on}`];
    const changed = withPart(isObject(element) ? element : {}, plan, withoutHolder(part), given, appends);
    return {
      ...node,
      [`_${on}`]: Object.values(changed).some((item) => item !== undefined) ? changed : undefined,
    };
  }
  const item = itemOf(part, given);
  // With no value, an element is cleared, and a slice consists of what is fixed in it.
  const added = slice ? [setAs(completeValue(item, part), part)] : item === undefined ? [] : [item];
  const result = added.length > 0 ? withoutRivals(node, plan, part) : { ...node };
  if (!list) return { ...result, [key]: added[0] };

  const items = [...itemsOf(own(node, key))];
  const isReplaced = (other: unknown): boolean => !appends && (!slice || belongsTo(other, part));
  const at = items.findIndex(isReplaced);
  const kept = items.filter((other) => !isReplaced(other));
  kept.splice(at < 0 ? kept.length : at, 0, ...added);
  const elements = result[`_${key}`];
  if (appends && Array.isArray(elements)) {
    while (kept.length < elements.length + added.length) kept.splice(kept.length - added.length, 0, null);
    result[`_${key}`] = kept.map((_, index): unknown => elements[index] ?? null);
  }
  return { ...result, [key]: kept.length > 0 ? kept : undefined };
}

function withoutHolder({ on, ...part }: NamedPart): NamedPart {
  return part;
}

/** An object without what a new value of `part` replaces: other variants of its choice, and a reason for its absence. */
function withoutRivals(node: JsonObject, plan: Plan, part: NamedPart): Record<string, unknown> {
  const result: Record<string, unknown> = { ...node };
  for (const { key, choice } of part.choice ? partsOf(plan).values() : []) {
    if (choice !== part.choice || key === part.key) continue;
    delete result[key];
    delete result[`_${key}`];
  }
  const element = node[`_${part.key}`];
  if (isObject(element) && element.extension) {
    const extension = itemsOf(element.extension).filter((item) => own(item, "url") !== ABSENT_EXTENSION);
    const rest = { ...element, extension: extension.length > 0 ? extension : undefined };
    result[`_${part.key}`] = Object.values(rest).some((item) => item !== undefined) ? rest : undefined;
  }
  return result;
}

function withAbsent(node: JsonObject, plan: Plan, part: NamedPart, absence: Absence): JsonObject {
  const { value, element } = absentValue(part, absence);
  const result = withPart(withoutRivals(node, plan, part), plan, part, value, false);
  if (!element) return result;
  const key = `_${part.key}`;
  if (part.list) return { ...result, [key]: [element] };
  const extension = [...itemsOf(own(result[key], "extension")), ...itemsOf(own(element, "extension"))];
  return { ...result, [key]: { ...(result[key] as object | undefined), extension } };
}
