// Walks one instance along a plan, and notes which must-support elements it fills.
import type { Engine } from "../engine/engine.js";
import { conformsTo, inSlice, type Run, type Slice as EmittedSlice } from "../runtime/guards.js";
import {
  ABSENT_EXTENSION,
  ABSENT_SYSTEM,
  isObject,
  itemsOf,
  own,
  type JsonObject,
} from "../runtime/values.js";
import type { FieldPlan, Target, ValuePlan } from "./must-support.js";

/** From the weakest to the strongest: of a resource's several items, the strongest counts. */
export const PRESENCES = ["absent", "undecided", "populated"] as const;
export type Presence = (typeof PRESENCES)[number];

interface Item {
  readonly value: unknown;
  /** The `_key` sibling of a primitive. */
  readonly element: unknown;
  readonly presence: Presence | undefined;
}

export function presencesIn(
  root: JsonObject,
  plans: readonly FieldPlan[],
  run: Run,
  engine: Engine,
): Map<Target, Presence> {
  const found = new Map<Target, Presence>();

  function note(target: Target | undefined, { presence }: Item, isSure: boolean): void {
    if (!target || !presence || (presence === "absent" && !isSure)) return;
    const seen = isSure ? presence : "undecided";
    if (PRESENCES.indexOf(seen) >= PRESENCES.indexOf(found.get(target) ?? "absent")) found.set(target, seen);
  }

  function visitFields(node: unknown, fields: readonly FieldPlan[], isSure: boolean): void {
    if (!isObject(node)) return;
    const parent = run.frame;
    for (const { field, target, variants } of fields) {
      for (const plan of variants) {
        const { key, kind } = plan.value;
        const values = itemsOf(own(node, key));
        const elements = itemsOf(kind === "primitive" ? own(node, `_${key}`) : undefined);
        for (let index = 0; index < Math.max(values.length, elements.length) && !run.stopped; index++) {
          const [value, element] = [values[index] ?? undefined, elements[index] ?? undefined];
          const item = { value, element, presence: sightingOf(key, value, element) };
          run.enter(parent, key, field.isList ? index : -1, isObject(value) ? value : undefined);
          note(target, item, isSure);
          visitItem(item, plan, isSure);
          run.frame = parent;
        }
      }
    }
  }

  function visitItem(item: Item, plan: ValuePlan, isSure: boolean): void {
    const { value, element } = item;
    const isPrimitive = plan.value.kind === "primitive";
    note(plan.target, item, isSure);
    if (!isPrimitive && !isObject(value)) return;
    visitFields(isPrimitive ? element : value, plan.fields, isSure);
    for (const { profile, fields } of plan.options) {
      const verdict = conformsTo(run, value, engine.definition(profile));
      if (verdict !== false) visitFields(value, fields, isSure && verdict === true);
    }
    const verdicts = plan.slices.map(({ slice }) =>
      inSlice(run, engine.exported((links) => links.slice(slice)) as EmittedSlice<unknown>, value, element),
    );
    // As for a guard, an item belongs to the first slice that it surely matches.
    const owner = verdicts.indexOf(true);
    for (const [at, { plan: inner }] of plan.slices.entries())
      if (owner < 0 ? verdicts[at] === undefined : at === owner) visitItem(item, inner, isSure && owner >= 0);
  }

  visitFields(root, plans, true);
  return found;
}

function sightingOf(key: string, value: unknown, element: unknown): Presence | undefined {
  if (!isObject(value)) {
    if (value !== undefined && value !== "") return "populated";
    return itemsOf(own(element, "extension")).some(isAbsentReason) ? "absent" : undefined;
  }
  const keys = Object.keys(value).filter((name) => name !== "id" && value[name] !== undefined);
  if (keys.length === 0) return undefined;
  const isReasonAlone = keys.every((name) =>
    name === "extension"
      ? itemsOf(value.extension).some(isAbsentReason)
      : name === "coding" && itemsOf(value.coding).every((coding) => own(coding, "system") === ABSENT_SYSTEM),
  );
  // In Observation.dataAbsentReason, the reason is the value.
  return (isReasonAlone || value.system === ABSENT_SYSTEM) && key !== "dataAbsentReason"
    ? "absent"
    : "populated";
}

function isAbsentReason(extension: unknown): boolean {
  return own(extension, "url") === ABSENT_EXTENSION;
}
