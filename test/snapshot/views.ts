// A neutral form of an element tree, so that trees from different origins can be held against each other.
import { isDeepStrictEqual } from "node:util";

/** An element or a slice. */
export interface ElementView {
  facts: Record<string, unknown>;
  /** By type code. A type slice is part of its type. */
  types: Map<string, TypeView>;
  slices: Map<string, ElementView>;
}

/** What holds for the values of one type. */
export interface TypeView {
  facts: Record<string, unknown>;
  /** Whether the profile says anything below here. Where neither side does, the type's own definition holds. */
  isExpanded: boolean;
  children(): Map<string, ElementView>;
}

export interface Difference {
  element: string;
  aspect: string;
  actual: unknown;
  expected: unknown;
}

export const sorted = (items: Iterable<string>): string[] => [...new Set(items)].sort();

/** Publishers pin canonicals to the versions that they built with. */
export const unversioned = (url: string): string => url.split("|")[0]!;

/** An element occurs as often as its slices demand, whether or not its own min was raised to say so. */
function leastOf({ facts, slices }: ElementView): number {
  return Math.max(
    facts.min as number,
    [...slices.values()].reduce((sum, slice) => sum + leastOf(slice), 0),
  );
}

/** An extension has the URL of its definition, said or not, and no code that a binding on it could be about. */
function ofType(code: string, view: TypeView): TypeView {
  if (code !== "Extension") return view;
  const [profile, ...others] = view.facts.profiles as string[];
  return {
    ...view,
    facts: { ...view.facts, binding: undefined },
    children() {
      const children = view.children();
      const url = children.get("url")?.types.get("uri");
      if (url && others.length === 0) url.facts.fixed ??= profile;
      return children;
    },
  };
}

/** Every difference between two trees, walking what either of them has. */
export function differences(actual: TypeView, expected: TypeView, root: string): Difference[] {
  const found: Difference[] = [];
  const facts = (element: string, a: Record<string, unknown>, b: Record<string, unknown>) => {
    for (const aspect of sorted([...Object.keys(a), ...Object.keys(b)])) {
      if (!isDeepStrictEqual(a[aspect], b[aspect]))
        found.push({ element, aspect, actual: a[aspect], expected: b[aspect] });
    }
  };
  const elements = (prefix: string, a: Map<string, ElementView>, b: Map<string, ElementView>) => {
    for (const name of sorted([...a.keys(), ...b.keys()])) {
      const [left, right] = [a.get(name), b.get(name)];
      if (left && right) element(prefix + name, left, right);
      else found.push({ element: prefix + name, aspect: "exists", actual: !!left, expected: !!right });
    }
  };
  const element = (id: string, a: ElementView, b: ElementView) => {
    facts(id, { ...a.facts, min: leastOf(a) }, { ...b.facts, min: leastOf(b) });
    // Nothing else matters of an element that both sides prohibit.
    if (a.facts.max === 0 && b.facts.max === 0) return;
    facts(id, { types: sorted(a.types.keys()) }, { types: sorted(b.types.keys()) });
    for (const [code, left] of a.types) {
      const right = b.types.get(code);
      if (right) type(id.endsWith("[x]") ? `${id}(${code})` : id, ofType(code, left), ofType(code, right));
    }
    elements(id + (/:[^.]*$/.test(id) ? "/" : ":"), a.slices, b.slices);
  };
  const type = (id: string, a: TypeView, b: TypeView) => {
    facts(id, a.facts, b.facts);
    if (a.isExpanded || b.isExpanded) elements(`${id}.`, a.children(), b.children());
  };
  type(root, actual, expected);
  return found;
}

export function describeDifference({ element, aspect, actual, expected }: Difference): string {
  const without = (a: unknown, b: unknown) =>
    Array.isArray(a) && Array.isArray(b) ? a.filter((item) => !b.includes(item)) : a;
  const text = (value: unknown) => (value === Infinity ? "*" : JSON.stringify(value));
  return `${element} ${aspect}: ${text(without(actual, expected))}, not ${text(without(expected, actual))}`;
}

/** A slicing says nothing if it is open and has no slices, or only says how extensions or choices always go. */
export function slicingFact(
  name: string,
  slices: number,
  {
    discriminators,
    rules = "open",
    ordered = false,
  }: { discriminators: string[]; rules?: string; ordered?: boolean },
): string | undefined {
  if (slices === 0 && (rules !== "closed" || name.endsWith("[x]"))) return undefined;
  const by = discriminators.join() || (/^(modifierE|e)xtension$/.test(name) ? "value:url" : "");
  return `${by} ${rules}${ordered ? " ordered" : ""}`;
}
