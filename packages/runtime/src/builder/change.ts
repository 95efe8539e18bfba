// The changes that a builder's methods make. Each gives a new object; a property that is `undefined` is cleared.
import { ABSENT_EXTENSION } from "../absence.js";
import { isObject, itemsOf, own, type JsonObject } from "../json.js";
import type { Absence } from "../types.js";
import { absentValue } from "./absent.js";
import { belongsTo } from "./complete.js";
import { partsOf, type NamedPart, type Plan } from "./plan.js";

function unlessEmpty(node: JsonObject): JsonObject | undefined {
  return Object.values(node).some((value) => value !== undefined) ? node : undefined;
}

/** Sets or appends an item. `sibling` holds the extensions of an item in a list of primitives. */
export function withItem(
  node: JsonObject,
  plan: Plan,
  part: NamedPart,
  item: unknown,
  appends: boolean,
  sibling?: unknown,
): JsonObject {
  const { on, ...inner } = part;
  if (on) {
    const element = node[`_${on}`];
    return {
      ...node,
      [`_${on}`]: unlessEmpty(withItem(isObject(element) ? element : {}, plan, inner, item, appends)),
    };
  }
  const { key, slice, list } = part;
  const result = item === undefined ? node : withoutRivals(node, plan, part);
  if (!list) return { ...result, [key]: item };

  const [values, siblings] = [itemsOf(own(node, key)), itemsOf(node[`_${key}`])];
  const pairs = Array.from({ length: Math.max(values.length, siblings.length) }, (_, index) => [
    values[index],
    siblings[index],
  ]);
  const isReplaced = ([value]: unknown[]): boolean => !appends && (!slice || belongsTo(value, part, node));
  const at = pairs.findIndex(isReplaced);
  const kept = pairs.filter((pair) => !isReplaced(pair));
  if (item !== undefined || sibling !== undefined) kept.splice(at < 0 ? kept.length : at, 0, [item, sibling]);
  const column = (index: number): unknown[] | undefined =>
    kept.some((pair) => pair[index] !== undefined) ? kept.map((pair) => pair[index] ?? null) : undefined;
  return { ...result, [key]: column(0), [`_${key}`]: column(1) };
}

/** An object without what a new value of `part` replaces: other variants of its choice, and a reason for its absence. */
function withoutRivals(node: JsonObject, plan: Plan, part: NamedPart): JsonObject {
  const result: Record<string, unknown> = { ...node };
  for (const { key, choice } of part.choice ? partsOf(plan).values() : []) {
    if (choice !== part.choice || key === part.key) continue;
    delete result[key];
    delete result[`_${key}`];
  }
  const element = node[`_${part.key}`];
  if (isObject(element)) {
    const extension = itemsOf(element.extension).filter((item) => own(item, "url") !== ABSENT_EXTENSION);
    result[`_${part.key}`] = unlessEmpty({
      ...element,
      extension: extension.length > 0 ? extension : undefined,
    });
  }
  return result;
}

export function withAbsent(node: JsonObject, plan: Plan, part: NamedPart, why: Absence): JsonObject {
  const { value, element } = absentValue(part, why);
  const result = withItem(withoutRivals(node, plan, part), plan, part, value, false, element);
  if (!element || part.list) return result;
  const key = `_${part.key}`;
  const extension = [...itemsOf(own(result[key], "extension")), ...itemsOf(own(element, "extension"))];
  return { ...result, [key]: { ...(result[key] as object | undefined), extension } };
}
