import { partStep, type Element } from "../constraints/element.js";
import { isSame, without } from "../constraints/records.js";
import { BY_RULES, UNDECIDABLE } from "../constraints/slice-match.js";
import { memberFrom, word } from "../model/naming/identifiers.js";
import { addedSlice, removedSlice, type Compare, type LoneSlice } from "./added-removed-slices.js";
import { finding, statementOf, type Audience, type Finding } from "./changes.js";
import { pairUp } from "./pair-up.js";
import { findingsIn, keepFindings, type Located, type Row } from "./rows.js";
import { maxOf } from "./rules/cardinality.js";
import type { Releases, Side } from "./rules/pair.js";
import { movedFacts } from "./rules/slicing.js";

interface Walk {
  readonly releases: Releases;
  readonly compare: Compare;
}

type Named = readonly [name: string, slice: Element];

const signature = (found: Located): string => `${found.path} ${statementOf(found)}`;

/** Whether a finding is about the list as a whole, and not about each item. */
const isOfList = ({ path, kind }: Located): boolean =>
  path === "" && (kind === "cardinality" || kind === "slicing");

/** Adds the slices of an element to `common`, the row of the rules for all of its items. */
export function compareSlices(common: Row, before: Side, after: Side, walk: Walk): Row {
  const [old, now] = [before.element, after.element];
  const stepOf = (name: string): string => partStep("", now.rules, name);
  const compare = ([, was]: Named, [name, is]: Named): Row =>
    walk.compare(stepOf(name), { element: was }, { element: is });
  const isSameTest = ([, { rules: was }]: Named, [, { rules: is }]: Named): boolean =>
    isSame(movedFacts(was.match ?? [], walk.releases.successor).sort(), is.match);
  const { pairs, removed, added } = pairUp<Named>(
    [...old.parts()],
    [...now.parts()],
    [
      (a, b) => a[0] === b[0] && isSameTest(a, b),
      (a, b) => isSameTest(a, b) && without(b[1].rules.match, [BY_RULES, UNDECIDABLE]).length > 0,
      (a, b) => a[0] === b[0],
      (a, b) => findingsIn(compare(a, b)).every(({ breaks }) => breaks.length === 0),
    ],
  );

  const kept = pairs.map(([was, is]) => {
    const row = compare(was, is);
    return { ...row, findings: [...renaming(was, is), ...row.findings] };
  });
  const sliced = { before, after, compare: walk.compare };
  const gained = added.map(([name, slice]) => addedSlice(stepOf(name), slice, sliced));
  const lost = removed.map(([name, slice]) => removedSlice(stepOf(name), slice, sliced));
  const felt = [...kept, ...[...gained, ...lost].map(({ differences }) => differences)].flatMap((row) =>
    findingsIn(row),
  );
  // Where one slice takes every item that the other release allows, it is all one whether the slicing is closed.
  const isMoot = ({ path, kind, message, breaks }: Located): boolean =>
    path === "" &&
    kind === "slicing" &&
    message.includes("closed") &&
    (breaks.includes("writers") ? gained : lost).some(({ takesAll }) => takesAll);
  const row = keepFindings(common, (found) => !isMoot(found) && !hasMoved(found, felt, old, now));
  // Common rules are carried into each slice, and are told once.
  const told = new Set(
    findingsIn(row)
      .filter((found) => !isOfList(found))
      .map(signature),
  );
  const untold = (slice: Row): Row => keepFindings(slice, (found) => !told.has(signature(found)));

  const order = [...now.parts().keys()];
  const positions = pairs.map(([, [name]]) => order.indexOf(name));
  const isReordered =
    old.rules.ordered &&
    now.rules.ordered &&
    !isSame(
      positions,
      positions.toSorted((a, b) => a - b),
    );
  const reordering = finding("slicing", `It must now hold its slices in the order ${order.join(", ")}.`, {
    writers: "Send the items in that order.",
    readers: "Find items by their slice, not by their position.",
  });
  const steps = order.map(stepOf);
  const rowOf = ({ differences, rowFor }: LoneSlice): Row => rowFor(untold(differences));
  const present = [...kept.map(untold), ...gained.map(rowOf)].sort(
    (a, b) => steps.indexOf(a.step) - steps.indexOf(b.step),
  );
  return {
    ...row,
    findings: isReordered ? [...row.findings, reordering] : row.findings,
    rows: [...row.rows, ...present, ...lost.map(rowOf)],
  };
}

/** Whether a slicing is closed, or its required slices leave no room for other items. */
function hasSlicesOnly(element: Element): boolean {
  const required = [...element.parts().values()].reduce((sum, { rules }) => sum + (rules.min ?? 0), 0);
  return element.rules.slicing === "closed" || required >= maxOf(element.rules);
}

/** In a closed slicing every item is in a slice, so a common rule that no slice feels has merely moved. */
function hasMoved(found: Located, felt: readonly Located[], old: Element, now: Element): boolean {
  const [wasClosed, isClosed] = [old, now].map(hasSlicesOnly);
  const { breaks, path, kind } = found;
  if (isOfList(found) || kind === "wording") return false;
  const isInSlices = (audience: Audience): boolean => Boolean(audience === "readers" ? isClosed : wasClosed);
  if (breaks.length > 0 ? !breaks.every(isInSlices) : !(wasClosed && isClosed)) return false;
  return !felt.some(
    (other) =>
      other.path === path &&
      other.kind === kind &&
      breaks.every((audience) => other.breaks.includes(audience)),
  );
}

function renaming([was, { rules }]: Named, [is]: Named): Finding[] {
  if (was === is) return [];
  const memberOf = rules.type === "Extension" ? memberFrom : word;
  const api = maxOf(rules) > 0 && memberOf(was) !== memberOf(is);
  return [
    finding("renamed", `It is the slice that was called ${was}.`, {
      api: api && "Its builder method and its getter follow the new name, so rename them in your code.",
    }),
  ];
}
