// A slice that only one of two releases has. The other holds the same items to its rules for all items.
import { plainSlice, type Element } from "../constraints/element.js";
import { without } from "../constraints/records.js";
import { BY_RULES, literalFacts } from "../constraints/slice-match.js";
import { itemsOf } from "../runtime/values.js";
import { breaksAny, finding, listed, type Audience } from "./changes.js";
import { findingsIn, type Located, type Row } from "./rows.js";
import { boundsOf, cardinalityOf, maxOf } from "./rules/cardinality.js";
import type { Side } from "./rules/pair.js";

export type Compare = (step: string, before: Side, after: Side) => Row;

/** The sliced element in both releases. */
interface Sliced {
  readonly before: Side;
  readonly after: Side;
  readonly compare: Compare;
}

export interface LoneSlice {
  /** How its rules differ from the other release's for all items. */
  readonly differences: Row;
  /** Whether every item that the other release allows is in it, and meets its rules. */
  readonly takesAll: boolean;
  /** Its row, given those of its differences that are not told elsewhere. */
  rowFor(untold: Row): Row;
}

export function addedSlice(step: string, slice: Element, { before, after, compare }: Sliced): LoneSlice {
  const against = (side: Side): Row => compare(step, twinOf(slice, side), { element: slice });
  const differences = against(before);
  const takesAll = !breaksAny(findingsIn(differences), "writers");
  const wasClosed = before.element.rules.slicing === "closed";
  const isProhibited = maxOf(slice.rules) === 0;
  const isRequired = !isRequiredBy(before, slice, takesAll);
  // An extension answers to its definition whether a profile names it or not.
  const asksNothing = wasClosed || (slice.rules.type === "Extension" && !isProhibited);
  function rowFor(untold: Row): Row {
    const own = asksNothing ? [] : ownRules(untold, slice, "writers");
    const hasRules = own.length > 0 && !isRequired;
    const sentences = [
      `It is a new ${isRequired ? "required " : ""}slice (${cardinalityOf(slice.rules)}).`,
      ...(hasRules ? describeRules(own, slice) : []),
    ];
    const breaks = {
      writers: isRequired ? "Add an item for it." : hasRules && "If you already send such items, check them.",
      readers: wasClosed && !isProhibited && "The slicing was closed, so be ready for a new kind of item.",
    };
    const found = finding("slice", sentences.join(" "), breaks, "minor");
    return { ...sideOnly(against(after), "after"), findings: [found] };
  }
  return { differences, takesAll, rowFor };
}

export function removedSlice(step: string, slice: Element, { before, after, compare }: Sliced): LoneSlice {
  const against = (side: Side): Row => compare(step, { element: slice }, twinOf(slice, side));
  const differences = against(after);
  const takesAll = !breaksAny(findingsIn(differences), "readers");
  const isClosed = after.element.rules.slicing === "closed";
  const wasAllowed = maxOf(slice.rules) > 0;
  function rowFor(untold: Row): Row {
    const losesRules = !isClosed && ownRules(untold, slice, "readers").length > 0;
    const breaks = {
      writers: isClosed && wasAllowed && "The slicing is closed, so stop sending such items.",
      readers:
        (losesRules || !isRequiredBy(after, slice, takesAll)) &&
        "Do not rely on such an item being there, or on what it holds.",
      api: wasAllowed && "Its builder method is gone, so code that calls it stops compiling.",
    };
    const found = finding(
      "slice",
      `It is no longer a slice. Before, its cardinality was ${cardinalityOf(slice.rules)}.`,
      breaks,
    );
    return { ...sideOnly(against(before), "before"), findings: [found] };
  }
  return { differences, takesAll, rowFor };
}

const NUMBER = "their number";

function describeRules(places: readonly string[], { rules }: Element): string[] {
  const others = without(places, [NUMBER]);
  const most = maxOf(rules);
  const limit = most === 0 ? "No item may now match it." : `At most ${most} of the items may now match it.`;
  return [
    ...(places.includes(NUMBER) ? [limit] : []),
    ...(others.length > 0 ? [`Items that match it must now meet rules on ${listed(others)}.`] : []),
  ];
}

/** An id below a slice as the JSON properties that lead there, which is how its test names places. */
function propertiesOf(path: string): string {
  return path
    .replace(/\.\w+\[x\]:/g, ".")
    .replace(/[:/][^.]*/g, "")
    .slice(1);
}

/** Whether every item that a slice's test picks meets a rule anyway. */
function isPartOfTest({ path, kind }: Located, { rules: { match = [] } }: Element): boolean {
  if (match.includes(BY_RULES)) return path !== "" || kind !== "cardinality";
  const subject = propertiesOf(path);
  const start = subject.replace("[x]", "");
  const facts = match.filter((fact) => fact.startsWith(start));
  if (kind === "cardinality") return path !== "" && facts.length > 0;
  if (kind === "binding") return match.some((fact) => fact.startsWith(`${subject || "$this"} is in `));
  if (kind === "type" || kind === "target")
    return facts.some((fact) => / (conforms to|is [A-Z]|exists)/.test(fact));
  return false;
}

/** The places at which a slice asks more than its test does, and than the other release does of all items. */
function ownRules(row: Row, slice: Element, audience: Audience): string[] {
  const match = slice.rules.match ?? [];
  const tested = new Set<string>();
  let isRuledOut = false;
  const visit = (below: Row, path: string): void => {
    const sides = audience === "writers" ? [below.after, below.before] : [below.before, below.after];
    const [literal, other] = sides.map((rules) => rules?.fixed ?? rules?.pattern);
    if (without(literalFacts(literal, propertiesOf(path)), match).length === 0) {
      tested.add(path);
      isRuledOut ||= typeof other === "string" && other !== literal;
    }
    for (const next of below.rows) visit(next, path + next.step);
  };
  visit(row, "");
  // The other release allows no item that passes the test.
  if (isRuledOut) return [];
  const isTested = (found: Located): boolean =>
    found.kind === "fixed" || found.kind === "pattern"
      ? tested.has(found.path) || match.includes(BY_RULES)
      : isPartOfTest(found, slice);
  const own = findingsIn(row).filter((found) => found.breaks.includes(audience) && !isTested(found));
  return [
    ...new Set(
      own.map(({ path, kind }) => path.slice(1) || (kind === "cardinality" ? NUMBER : `their ${kind}`)),
    ),
  ];
}

/** The rules for all items, as a slice that has the same test as `slice` and is as often required. */
function twinOf(slice: Element, side: Side): Side {
  const plain = plainSlice(side.element);
  const { match, min } = slice.rules;
  return { element: { ...plain, rules: { ...plain.rules, match, min } } };
}

/** Whether a release that lacks a slice requires such items all the same: by its rules for all, or a pattern above. */
function isRequiredBy(side: Side, slice: Element, takesAll: boolean): boolean {
  const isItem = (item: unknown): boolean => without(slice.rules.match, literalFacts(item)).length === 0;
  const least = takesAll ? boundsOf(side).min : Number(itemsOf(side.given).some(isItem));
  return least >= boundsOf({ element: slice }).min;
}

/** A row with one side alone, and with only the elements below it at which a slice says something. */
function sideOnly(row: Row, side: "before" | "after"): Row {
  const rows = row.rows
    .filter((below) => below[side] && findingsIn(below).length > 0)
    .map((below) => sideOnly(below, side));
  return { step: row.step, before: undefined, after: undefined, [side]: row[side], findings: [], rows };
}
