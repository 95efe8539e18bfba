import { without } from "../../constraints/records.js";
import { UNDECIDABLE } from "../../constraints/slice-match.js";
import { finding, type Finding } from "../changes.js";
import type { Rule } from "./pair.js";

const STRICTNESS = ["open", "openAtEnd", "closed"];

const OTHER_ITEMS = {
  open: "may stand anywhere",
  openAtEnd: "must come last",
  closed: "are not allowed",
};

export const slicingRule: Rule = ({ element: { rules: old } }, { element: { rules: now } }) => {
  const findings: Finding[] = [];
  const [was = "open", is = "open"] = [old.slicing, now.slicing];
  const step = STRICTNESS.indexOf(is) - STRICTNESS.indexOf(was);
  if (step !== 0)
    findings.push(
      finding(
        "slicing",
        `It now has ${is} slicing, so items that are in no slice ${OTHER_ITEMS[is]}. Before, the slicing was ${was}.`,
        {
          writers: step > 0 && "Check whether you send such items.",
          readers: step < 0 && "Be ready for such items when you read it.",
        },
      ),
    );
  if (old.ordered !== now.ordered) {
    const message = `It ${now.ordered ? "must now" : "need no longer"} hold its slices in order.`;
    findings.push(
      finding("slicing", message, {
        writers: now.ordered && "Send the items in the order of their slices.",
        readers: old.ordered && "Find items by their slice, not by their position.",
      }),
    );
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
      finding(
        "slice",
        "It is now checked. Before, there was no way to tell offline which items are in this slice.",
        { writers: true },
      ),
    ];
  if (gained.includes(UNDECIDABLE))
    return [
      finding(
        "slice",
        "It is no longer checked, as there is now no way to tell offline which items are in this slice.",
        {
          readers: true,
        },
      ),
    ];
  // The binding rule compares the members of value sets.
  const isStated = (fact: string): boolean => !fact.includes(" is in ");
  if (lost.length === gained.length && ![...lost, ...gained].some(isStated)) return [];
  const [from, to] = [lost.join(" and "), gained.join(" and ")];
  const message = to
    ? `It now takes an item only if ${to}.${from && ` Before, the test was ${from}.`}`
    : `It now takes an item whether or not ${from}.`;
  return [
    finding("slice", message, {
      writers: lost.length > 0 && "Check which of the items that you send are in the slice.",
      readers: gained.length > 0 && "Its getter may no longer find items that it found before.",
    }),
  ];
};

/** The facts of an old slice, with the URLs that its profiles have now. */
export function movedFacts(facts: readonly string[], successor: (url: string) => string): string[] {
  return facts.map((fact) => fact.replace(/(?<=conforms to )\S+/g, successor));
}
