// One recipe for a value that answers to two profiles, of which neither derives from the other.
import type { Part, Recipe } from "../runtime/testing.js";
import { isObject, mergePattern, own } from "../runtime/values.js";

/** The recipes that have been written so far. */
export interface RecipeList {
  readonly recipes: readonly Recipe[];
  add(recipe: Recipe): number;
}

/** Where the two cannot both be met, the first wins, and the guard then says what is wrong. */
export function mergeRecipes(list: RecipeList, first: Recipe, second: Recipe): Recipe {
  const others = new Set(second.parts);
  const parts = (first.parts ?? []).map((part) => {
    const match = [...others].find((other) => isSameElement(list, part, other));
    return match && others.delete(match) ? mergeParts(list, part, match) : part;
  });
  return {
    ...second,
    ...first,
    values: yielding(mergeValues(first, second), first.primitive ? undefined : outlineOf(list, second)),
    isOpen:
      ([first, second].every(({ values, isOpen }) => !values || isOpen) && (first.isOpen ?? second.isOpen)) ||
      undefined,
    parts: parts.length + others.size > 0 ? [...parts, ...others] : undefined,
  };
}

/** The value that a recipe makes by default, without its placeholders. */
export function outlineOf(list: RecipeList, { values, isOpen, parts = [] }: Recipe): unknown {
  let outline = isOpen ? undefined : values?.[0];
  for (const { options, count, isList } of parts) {
    const [[key, index]] = options as [Part["options"][number]];
    const inner = count === 0 ? undefined : outlineOf(list, list.recipes[index] as Recipe);
    if (inner !== undefined) outline = mergePattern(outline, { [key]: isList ? [inner] : inner });
  }
  return outline;
}

function mergeValues(
  { values: first, isOpen }: Recipe,
  { values: second, isOpen: isOtherOpen }: Recipe,
): Recipe["values"] {
  if (!first || !second) return first ?? second;
  if (isOpen && isOtherOpen) return [...new Set([...first, ...second])];
  if (isOpen || isOtherOpen) return isOpen ? second : first;
  const both = first.flatMap((a) => second.filter((b) => agree(a, b)).map((b) => mergePattern(a, b)));
  return both.length > 0 ? both : second.length < first.length ? second : first;
}

/** A start may hold a placeholder code where the other profile names one, so that is tried first. */
function yielding(values: Recipe["values"], outline: unknown): Recipe["values"] {
  const [start] = values ?? [];
  const clashes =
    isObject(start) &&
    Object.keys(start).some(
      (key) => !isObject(start[key]) && !Array.isArray(start[key]) && !agree(start[key], own(outline, key)),
    );
  return clashes ? [mergePattern(outline, start), ...(values ?? [])] : values;
}

function agree(a: unknown, b: unknown): boolean {
  if (a === undefined || b === undefined) return true;
  if (Array.isArray(a) && Array.isArray(b)) return a.some((item) => b.some((other) => agree(item, other)));
  return isObject(a) && isObject(b) ? Object.keys(a).every((key) => agree(a[key], b[key])) : a === b;
}

function nameOf({ choice, options }: Part): string | undefined {
  return choice ?? options[0]?.[0];
}

/** Two parts of a list are the same item unless they fix different values, as two slices do. */
function isSameElement(list: RecipeList, a: Part, b: Part): boolean {
  if (nameOf(a) !== nameOf(b)) return false;
  const outline = ({ options }: Part): unknown =>
    outlineOf(list, list.recipes[options[0]?.[1] as number] as Recipe);
  return !a.isList || agree(outline(a), outline(b));
}

function mergeParts(list: RecipeList, a: Part, b: Part): Part {
  const shared = a.options.flatMap(([key, index]) => {
    const other = b.options.find(([name]) => name === key);
    if (!other) return [];
    const recipe = mergeRecipes(list, list.recipes[index] as Recipe, list.recipes[other[1]] as Recipe);
    return [[key, list.add(recipe)] as const];
  });
  const rest = [...a.options, ...b.options].filter(([key]) => !shared.some(([name]) => name === key));
  const count = Math.max(a.count ?? 1, b.count ?? 1);
  return {
    ...a,
    options: [...shared, ...rest],
    count: count === 1 ? undefined : count,
    isFiller: a.isFiller && b.isFiller,
  };
}
