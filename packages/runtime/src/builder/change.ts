// The changes that a builder's methods make. Each gives a new object; a property that is `undefined` is cleared.
import { ABSENT_EXTENSION } from "../absence.js";
import { isObject, itemsOf, own, type JsonObject } from "../json.js";
import type { Absence } from "../types.js";
import { absentValue } from "./absent.js";
import { belongsTo } from "./complete.js";
import { derive } from "./copy.js";
import { partsOf, type NamedPart, type Plan } from "./plan.js";

function unlessEmpty(node: JsonObject): JsonObject | undefined {
  return Object.values(node).some((value) => value !== undefined) ? node : undefined;
}

/** An item, and for a primitive what its `_name` sibling holds. */
export type Pair = readonly [value: unknown, element?: unknown];

/** Replaces the items of a part's element. `change` gets them all, with the object that holds them. */
export function withPairs(
  node: JsonObject,
  { on, ...part }: NamedPart,
  change: (pairs: Pair[], holder: JsonObject) => Pair[],
): JsonObject {
  if (on) {
    const element = node[`_${on}`];
    return derive(node, {
      [`_${on}`]: unlessEmpty(withPairs(isObject(element) ? element : {}, part, change)),
    });
  }
  const { key, list } = part;
  const [values, elements] = [itemsOf(own(node, key)), itemsOf(node[`_${key}`])];
  const pairs = Array.from({ length: Math.max(values.length, elements.length) }, (_, index): Pair => [
    values[index],
    elements[index] ?? undefined,
  ]);
  const changed = change(pairs, node).filter(isPresent);
  const column = (index: number): unknown => {
    if (!list) return changed[0]?.[index];
    const isUsed = changed.some((pair) => pair[index] !== undefined);
    return isUsed ? changed.map((pair) => pair[index] ?? null) : undefined;
  };
  return derive(node, { [key]: column(0), [`_${key}`]: column(1) });
}

export function isPresent([value, element]: Pair): boolean {
  return value !== undefined || element !== undefined;
}

export function withAdded(node: JsonObject, part: NamedPart, added: readonly Pair[]): JsonObject {
  return added.some(isPresent) ? withPairs(node, part, (pairs) => [...pairs, ...added]) : node;
}

/** Puts an item in the place of those that the part has. A single primitive keeps its extensions. */
export function withItem(node: JsonObject, plan: Plan, part: NamedPart, item: Pair): JsonObject {
  const cleared = item[0] === undefined || part.on ? node : withoutRivals(node, plan, part);
  return withPairs(cleared, part, (pairs, holder) => {
    if (!part.list) return [[item[0], pairs[0]?.[1]]];
    const isReplaced = ([value]: Pair, index: number): boolean =>
      !part.slice || belongsTo(value, part, holder, index);
    const at = pairs.findIndex(isReplaced);
    const kept = pairs.filter((pair, index) => !isReplaced(pair, index));
    kept.splice(at < 0 ? kept.length : at, 0, item);
    return kept;
  });
}

/** An object without what a new value of `part` replaces: other variants of its choice, and a reason for its absence. */
function withoutRivals(node: JsonObject, plan: Plan, part: NamedPart): JsonObject {
  const result: Record<string, unknown> = derive(node, {});
  for (const { key, choice } of part.choice ? partsOf(plan).values() : []) {
    if (choice !== part.choice || key === part.key) continue;
    delete result[key];
    delete result[`_${key}`];
  }
  const element = node[`_${part.key}`];
  if (isObject(element)) {
    const extension = itemsOf(element.extension).filter((item) => own(item, "url") !== ABSENT_EXTENSION);
    result[`_${part.key}`] = unlessEmpty(
      derive(element, { extension: extension.length > 0 ? extension : undefined }),
    );
  }
  return result;
}

export function withAbsent(
  node: JsonObject,
  plan: Plan,
  part: NamedPart,
  why: Absence = "unknown",
): JsonObject {
  const { value, element } = absentValue(part, why);
  const result = withItem(withoutRivals(node, plan, part), plan, part, [value, element]);
  if (!element || part.list) return result;
  const key = `_${part.key}`;
  const extension = [...itemsOf(own(result[key], "extension")), ...itemsOf(own(element, "extension"))];
  return derive(result, { [key]: { ...(result[key] as object | undefined), extension } });
}
