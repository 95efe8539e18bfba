import type { Element } from "../../constraints/element.js";
import { isSame, type Rules } from "../../constraints/records.js";
import { isObject, itemsOf, matchesPattern } from "../../runtime/values.js";
import { finding } from "../changes.js";
import { boundsOf, maxOf } from "./cardinality.js";
import type { Rule, Side } from "./pair.js";

/** The fixed value or pattern that every occurrence of an element has. */
export function literalOf({ element: { rules }, given }: Side): unknown {
  const inherited = Array.isArray(given) ? (maxOf(rules) === 1 ? given[0] : undefined) : given;
  return rules.fixed ?? rules.pattern ?? inherited;
}

/** Whether an element's rules, wherever they stand, hold its values to a pattern. */
function guarantees(side: Side, pattern: unknown): boolean {
  const literal = literalOf(side);
  if (literal !== undefined && matchesPattern(literal, pattern)) return true;
  if (!isObject(pattern)) return false;
  return Object.entries(pattern).every(([key, part]) => {
    if (isObject(literal) && matchesPattern(literal, { [key]: part })) return true;
    const child = side.element.children().get(key);
    const required = (child ? [child, ...child.parts().values()] : []).filter(
      (element: Element) => boundsOf({ element }).min > 0,
    );
    return itemsOf(part).every((item) => required.some((element) => guarantees({ element }, item)));
  });
}

/** Whether all that one side's fixed value or pattern demands, the other side demands too. */
function isKept({ element: { rules } }: Side, other: Side): boolean {
  if (isObject(rules.fixed)) return isSame(rules.fixed, other.element.rules.fixed);
  return [rules.fixed, rules.pattern].every((literal) => literal === undefined || guarantees(other, literal));
}

export function describeLiteral({ fixed, pattern }: Rules): string | undefined {
  if (fixed !== undefined) return `fixed value ${JSON.stringify(fixed)}`;
  return pattern === undefined ? undefined : `pattern ${JSON.stringify(pattern)}`;
}

export const literalRule: Rule = (before, after) => {
  const [old, now] = [before.element.rules, after.element.rules];
  if (isSame([old.fixed, old.pattern], [now.fixed, now.pattern])) return [];
  const breaks = { writers: !isKept(after, before), readers: !isKept(before, after) };
  if (!breaks.writers && !breaks.readers) return [];
  const [was, is] = [describeLiteral(old), describeLiteral(now)];
  const message =
    was && is ? `The ${was} becomes the ${is}.` : is ? `It gains the ${is}.` : `It loses the ${was}.`;
  return [finding((is ? now : old).fixed === undefined ? "pattern" : "fixed", message, breaks)];
};
