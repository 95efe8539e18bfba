import type { Rules } from "../../constraints/records.js";
import { finding } from "../changes.js";
import type { Rule, Side } from "./pair.js";

export function maxOf({ max = "*" }: Rules): number {
  return max === "*" ? Infinity : max;
}

export function cardinalityOf({ min = 0, max = "*" }: Rules): string {
  return `${min}..${max}`;
}

/** How often an element can occur, once its slices and its parent's pattern have had their say. */
export function boundsOf({ element, given }: Side): { min: number; max: number } {
  const { rules } = element;
  const slices = rules.slices
    ? [...element.parts().values()].map((slice) => boundsOf({ element: slice }))
    : [];
  const total = (side: "min" | "max"): number => slices.reduce((sum, slice) => sum + slice[side], 0);
  return {
    min: Math.max(rules.min ?? 0, total("min"), given === undefined ? 0 : 1),
    max: Math.min(maxOf(rules), rules.slicing === "closed" ? total("max") : Infinity),
  };
}

export const cardinalityRule: Rule = (before, after) => {
  const [old, now] = [before.element.rules, after.element.rules];
  if (old.isList !== now.isList) {
    const message = `It is ${now.isList ? "now" : "no longer"} a list: ${cardinalityOf(old)} → ${cardinalityOf(now)}.`;
    return [finding("cardinality", message, { writers: true, readers: true, api: true })];
  }
  if (cardinalityOf(old) === cardinalityOf(now)) return [];
  const [was, is] = [boundsOf(before), boundsOf(after)];
  if (was.min === is.min && was.max === is.max) return [];
  const [lead] = [
    is.max === 0 && "It is now prohibited",
    was.max === 0 && "It is no longer prohibited",
    was.min === 0 && is.min > 0 && "It is now required",
    was.min > 0 && is.min === 0 && "It is now optional",
    "The cardinality changes",
  ].filter(Boolean);
  return [
    finding("cardinality", `${lead}: ${cardinalityOf(old)} → ${cardinalityOf(now)}.`, {
      writers: is.min > was.min || is.max < was.max,
      readers: is.min < was.min || is.max > was.max,
      // A prohibited element has no method, and a slice's is `set` or `add` by its maximum.
      api:
        maxOf(now) === 0 ||
        (now.match !== undefined && maxOf(old) > 0 && (maxOf(old) === 1) !== (maxOf(now) === 1)),
    }),
  ];
};
