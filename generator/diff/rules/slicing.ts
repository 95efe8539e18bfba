import { without } from "../../constraints/records.js";
import { UNDECIDABLE } from "../../constraints/slice-match.js";
import { finding, type Finding } from "../changes.js";
import type { Rule } from "./pair.js";

const STRICTNESS = ["open", "openAtEnd", "closed"];

export const slicingRule: Rule = ({ element: { rules: old } }, { element: { rules: now } }) => {
  const findings: Finding[] = [];
  const [was = "open", is = "open"] = [old.slicing, now.slicing];
  const step = STRICTNESS.indexOf(is) - STRICTNESS.indexOf(was);
  if (step !== 0)
    findings.push(
      finding("slicing", `The slicing changes from ${was} to ${is}.`, {
        writers: step > 0,
        readers: step < 0,
      }),
    );
  if (old.ordered !== now.ordered) {
    const message = `The order of the slices ${now.ordered ? "now" : "no longer"} counts.`;
    findings.push(finding("slicing", message, { writers: now.ordered, readers: old.ordered }));
  }
  return findings;
};

/** A wider test brings more items under a slice's rules, and a narrower one lets some go. */
export const matchRule: Rule = ({ element: { rules: old } }, { element: { rules: now } }, releases) => {
  if (!old.match || !now.match) return [];
  const was = movedFacts(old.match, (url) => releases.successor(url));
  const [lost, gained] = [without(was, now.match), without(now.match, was)];
  if (lost.length === 0 && gained.length === 0) return [];
  if (lost.includes(UNDECIDABLE))
    return [
      finding("slice", "The slice could not be told apart offline, and is now checked.", { writers: true }),
    ];
  if (gained.includes(UNDECIDABLE))
    return [
      finding("slice", "The slice can no longer be told apart offline, so it is not checked.", {
        readers: true,
      }),
    ];
  // The binding rule compares the members of value sets.
  const isStated = (fact: string): boolean => !fact.includes(" is in ");
  if (lost.length === gained.length && ![...lost, ...gained].some(isStated)) return [];
  const message = `An item is in the slice if ${now.match.join(" and ")}; it was if ${old.match.join(" and ")}.`;
  return [finding("slice", message, { writers: lost.length > 0, readers: gained.length > 0 })];
};

/** The facts of an old slice, with the URLs that its profiles have now. */
export function movedFacts(facts: readonly string[], successor: (url: string) => string): string[] {
  return facts.map((fact) => fact.replace(/(?<=conforms to )\S+/g, successor));
}
