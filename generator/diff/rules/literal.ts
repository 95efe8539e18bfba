import type { Element } from "../../constraints/element.js";
import { isSame, without, type Rules } from "../../constraints/records.js";
import { literalFacts } from "../../constraints/slice-match.js";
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

/** What an element has to do, such as `be "final"`. */
function demandOf({ fixed, pattern }: Rules): string | undefined {
  const literal = fixed ?? pattern;
  if (literal === undefined) return undefined;
  const verb = !isObject(literal) ? "be" : fixed === undefined ? "match the pattern" : "be exactly";
  return `${verb} ${JSON.stringify(literal)}`;
}

/** Two long patterns often differ in one code or system, which is then all that is worth reading. */
function describeChange(old: Rules, now: Rules): string {
  const [was, is] = [demandOf(old), demandOf(now)];
  if (!is) return `It no longer has to ${was}.`;
  if (!was) return `It must now ${is}.`;
  if (isObject(old.pattern) && isObject(now.pattern)) {
    const [before, after] = [literalFacts(old.pattern), literalFacts(now.pattern)];
    const [lost, gained] = [without(before, after).join(" and "), without(after, before).join(" and ")];
    if (lost && gained) return `It must now have ${gained}. Before, it had to have ${lost}.`;
    if (gained) return `It must now also have ${gained}.`;
    if (lost) return `It no longer has to have ${lost}.`;
  }
  return `It must now ${is}. Before, it had to ${was}.`;
}

export const literalRule: Rule = (before, after) => {
  const [old, now] = [before.element.rules, after.element.rules];
  if (isSame([old.fixed, old.pattern], [now.fixed, now.pattern])) return [];
  const breaks = {
    writers: !isKept(after, before) && "Update the data that you store or send.",
    readers: !isKept(before, after) && "Update code that expects the old value.",
  };
  if (!breaks.writers && !breaks.readers) return [];
  const { fixed } = demandOf(now) ? now : old;
  return [finding(fixed === undefined ? "pattern" : "fixed", describeChange(old, now), breaks)];
};
