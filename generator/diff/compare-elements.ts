import { urlOf } from "../common/canonical.js";
import { partStep, type Element, type Elements } from "../constraints/element.js";
import { type Rules } from "../constraints/records.js";
import { own } from "../runtime/values.js";
import { finding, statementOf, type Finding } from "./changes.js";
import { compareSlices } from "./compare-slices.js";
import { keepFindings, type Located, type Row } from "./rows.js";
import { bindingRule } from "./rules/binding.js";
import { cardinalityOf, cardinalityRule, maxOf } from "./rules/cardinality.js";
import { modifierRule, mustSupportRule } from "./rules/flags.js";
import { invariantsRule } from "./rules/invariants.js";
import { limitsRule } from "./rules/limits.js";
import { literalOf, literalRule } from "./rules/literal.js";
import type { Releases, Side } from "./rules/pair.js";
import { matchRule, slicingRule } from "./rules/slicing.js";
import { targetRule, typeRule } from "./rules/types.js";
import { wordingRule } from "./rules/wording.js";

const RULES = [
  cardinalityRule,
  matchRule,
  typeRule,
  targetRule,
  literalRule,
  bindingRule,
  limitsRule,
  invariantsRule,
  slicingRule,
  modifierRule,
  mustSupportRule,
  wordingRule,
];

/** Compares two element trees, down to where they are the same object. */
export function compareTrees(oldRoot: Element, newRoot: Element, releases: Releases): Row {
  /** The children that are being compared further up: a recursive type comes back to them. */
  const above: (readonly [Elements, Elements])[] = [];

  function compare(step: string, before: Side, after: Side): Row {
    const [old, now] = [before.element.rules, after.element.rules];
    const row: Row = { step, before: old, after: now, findings: [], rows: [] };
    if (before.element === after.element) return row;
    if (maxOf(old) === 0 || maxOf(now) === 0)
      return { ...row, findings: cardinalityRule(before, after, releases) };
    const findings = RULES.flatMap((rule) => rule(before, after, releases));
    if (now.types) return withSharedRaised({ ...row, findings, rows: compareVariants(step, before, after) });
    const isSameType = step === "" || releases.successor(old.type ?? "") === urlOf(now.type ?? "");
    const common = withoutInlining({
      ...row,
      findings,
      rows: isSameType ? compareChildren(before, after) : [],
    });
    return old.slices || now.slices ? compareSlices(common, before, after, { compare, releases }) : common;
  }

  function compareVariants(step: string, before: Side, after: Side): Row[] {
    const [old, now] = [before.element.parts(), after.element.parts()];
    const sideOf = ({ element: { rules } }: Side, element: Element): Side => ({
      element,
      isSupported: rules.mustSupport,
    });
    return [...now].flatMap(([type, variant]) => {
      const earlier = old.get(type);
      const below = old.size === 1 && now.size === 1 ? "" : partStep(step, after.element.rules, type);
      return earlier ? [compare(below, sideOf(before, earlier), sideOf(after, variant))] : [];
    });
  }

  function compareChildren(before: Side, after: Side): Row[] {
    const [old, now] = [before.element.children(), after.element.children()];
    if (old === now || above.some(([a, b]) => a === old && b === now)) return [];
    // What two FHIR versions change within a datatype would be told again for every element of that type.
    if (releases.before.isPlainDatatype(before.element) && releases.after.isPlainDatatype(after.element))
      return [];
    above.push([old, now]);
    const rows = [...new Set([...now.keys(), ...old.keys()])].map((name) => {
      const [was, is] = [old.get(name), now.get(name)];
      if (!was || !is) return oneSided(`.${name}`, was?.rules, is?.rules);
      const [oldPart, newPart] = [before, after].map((side) => own(literalOf(side), name));
      return compare(`.${name}`, { element: was, given: oldPart }, { element: is, given: newPart });
    });
    above.pop();
    return rows;
  }

  return compare("", { element: oldRoot }, { element: newRoot });
}

/** A rule on a choice holds for each of its variants, and is told once. */
function withSharedRaised(choice: Row): Row {
  const [first, ...others] = choice.rows;
  if (!first || others.length === 0) return choice;
  const has = (row: Row, found: Finding): boolean =>
    row.findings.some((other) => statementOf(other) === statementOf(found));
  const shared = first.findings.filter((found) => others.every((row) => has(row, found)));
  const raised = { ...choice, findings: [...choice.findings, ...shared] };
  const rows = choice.rows.map((row) =>
    keepFindings(row, (found) => found.path !== "" || !has(raised, found)),
  );
  return { ...raised, rows };
}

/** The rules of a sole profile are in the tree, and those of one among several are not. That is no change to them. */
function withoutInlining(row: Row): Row {
  const [was = 0, is = 0] = [row.before, row.after].map((rules) =>
    Math.max(rules?.profiles?.length ?? 0, rules?.resources?.length ?? 0),
  );
  if (Math.min(was, is) !== 1 || was === is) return row;
  const isOfElement = ({ path, kind }: Located): boolean =>
    path === "" && !["invariant", "fixed", "pattern", "binding", "limit"].includes(kind);
  return keepFindings(
    row,
    (found) => isOfElement(found) || found.breaks.includes(was === 1 ? "writers" : "readers"),
  );
}

/** An element that a logical model gains or loses. */
function oneSided(step: string, before: Rules | undefined, after: Rules | undefined): Row {
  const found = after
    ? finding(
        "added",
        `It is a new element (${cardinalityOf(after)}).`,
        { writers: Boolean(after.min) && "Make sure that your data always has it." },
        "minor",
      )
    : finding("removed", "It is removed.", {
        writers: "Stop sending it.",
        readers: Boolean(before?.min) && "Stop reading it.",
        api: "Code that uses it stops compiling.",
      });
  return { step, before, after, findings: [found], rows: [] };
}
