import { upperFirst } from "../model/naming/identifiers.js";
import type { Delta, Rules } from "./records.js";

export type Elements = ReadonlyMap<string, Element>;

/** A node of an element tree. Trees have no end, so what is the same on two sides is the same object. */
export interface Element {
  readonly rules: Rules;
  /** By name, with `[x]` for a choice. */
  children(): Elements;
  /** The variants of a choice by type, or else the slices by name. */
  parts(): Elements;
}

export const NONE: Elements = new Map();

export const BLANK: Element = { rules: {}, children: () => NONE, parts: () => NONE };

/** The step that a variant or slice adds to an id. */
export function partStep(id: string, { types, match }: Rules, name: string): string {
  if (types) return `:${/([^.]*)\[x\]$/.exec(id)?.[1] ?? ""}${upperFirst(name.split("/").at(-1) ?? "")}`;
  return `${match ? "/" : ":"}${name}`;
}

/** A slice that adds nothing to the element that it slices. */
export function plainSlice({ rules, children }: Element): Element {
  const { slices, slicing, ordered, isList, isModifier, requiresValue, ...common } = rules;
  return { rules: { ...common, min: 0 }, children, parts: () => NONE };
}

/** What the delta of a variant or slice is relative to. */
export function startOfPart(element: Element, start: Element, name: string): Element {
  return start.parts().get(name) ?? (element.rules.types ? BLANK : plainSlice(element));
}

/** What the deltas of an element's children are relative to. */
export function startOfChildren(
  { profiles, type }: Delta,
  start: Element,
  rootOf: (key: string) => Element | undefined,
): Elements {
  const [profile, ...others] = profiles ?? [];
  const root = profile !== undefined && others.length === 0 ? rootOf(profile) : undefined;
  return (root ?? (type ? (rootOf(type) ?? BLANK) : start)).children();
}
