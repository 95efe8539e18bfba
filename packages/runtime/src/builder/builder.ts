import type { ValidateOptions } from "../issue.js";
import { isObject, itemsOf, type JsonObject } from "../json.js";
import type { Absence } from "../types.js";
import { withAbsent, withItem } from "./change.js";
import { complete, completeValue, setAs, type Misfit } from "./complete.js";
import { copy } from "./merge.js";
import { partNamed, partsOf, type NamedPart, type Plan } from "./plan.js";

/** How the outermost builder ends. A nested one has none: its value is checked with the whole. */
export interface Ending {
  finish(value: JsonObject): JsonObject;
  check(value: unknown, misfits: readonly Misfit[], options: ValidateOptions | undefined): void;
}

interface State {
  readonly plan: Plan;
  readonly value: JsonObject;
  readonly ending?: Ending | undefined;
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
  const draft = ({ value, ending }: State, misfits?: Misfit[]): unknown => {
    const whole = complete(value, plan, misfits);
    return copy(ending?.finish(whole) ?? whole);
  };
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
    setAbsent: change((value, name: string, why: Absence = "unknown") =>
      withAbsent(value, plan, partNamed(plan, name), why),
    ),
  };
  for (const part of partsOf(plan).values()) {
    const name = part.name.charAt(0).toUpperCase() + part.name.slice(1);
    const method = (appends: boolean): unknown =>
      change((value, ...given: unknown[]) => withGiven(value, plan, part, given, appends));
    if (part.list && !(part.slice && part.single)) methods[`add${name}`] = method(true);
    if (!part.list || part.single) methods[`set${name}`] = method(false);
  }
  return methods;
}

/** `undefined` takes a part away. With no argument at all, a slice consists of what is fixed in it. */
function withGiven(
  node: JsonObject,
  plan: Plan,
  part: NamedPart,
  given: readonly unknown[],
  appends: boolean,
): JsonObject {
  const [value, element] = given;
  const item = value === undefined ? undefined : itemOf(part, value);
  const isSliceItem = part.slice && (value !== undefined || given.length === 0);
  const sibling =
    part.element && element !== undefined
      ? itemOf({ name: part.name, key: part.key, plan: part.element }, element)
      : undefined;
  return withItem(
    node,
    plan,
    part,
    isSliceItem ? setAs(completeValue(item, part), part) : item,
    appends,
    sibling,
  );
}

/** Turns what the caller gave (a plain value, a flat one or a callback) into an item. */
function itemOf({ plan, flat, name }: NamedPart, given: unknown): unknown {
  if (plan && typeof flat === "string") return withGiven({}, plan, partNamed(plan, flat), [given], false);
  if (plan && typeof given === "function") {
    const filled = (given as (builder: Builder) => Builder | undefined)(createBuilder({ plan, value: {} }));
    if (!filled?.[STATE]) throw new TypeError(`The callback for ${name} must return its builder.`);
    return filled[STATE].value;
  }
  if (!plan || !flat || !isObject(given)) return copy(given, true);
  let extension: JsonObject = {};
  for (const [key, values] of Object.entries(given)) {
    const part = partNamed(plan, key);
    for (const value of itemsOf(values)) extension = withGiven(extension, plan, part, [value], true);
  }
  return extension;
}
