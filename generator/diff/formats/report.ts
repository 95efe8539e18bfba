// What the formats have in common.
import type { Audience, Bump, Change } from "../changes.js";
import type { Comparison } from "../compare-releases.js";
import type { DataReport, FailedRule } from "../data-report.js";
import { fold, type Entry } from "../entries.js";

export interface Report extends Comparison {
  readonly data?: DataReport | undefined;
  /** Whether to list patch-level changes, which are otherwise only counted. */
  readonly all?: boolean | undefined;
}

export const SEVERITIES = ["major", "minor", "patch"] as const satisfies readonly Bump[];

/** The entries under one heading. */
export interface Group {
  readonly title: string;
  readonly bump: Bump;
  /** The number of changes, of which an entry may hold many. */
  readonly count: number;
  readonly entries: readonly Entry[];
}

/** A change that breaks several audiences stands under the first, and its advice speaks to all. */
const HEADINGS: readonly (readonly [Bump, Audience | undefined, title: string])[] = [
  ["major", "writers", "Breaking changes to what you may send"],
  ["major", "readers", "Breaking changes to what you may receive"],
  ["major", "api", "Breaking changes to generated names"],
  ["minor", undefined, "Additions and other changes that break nothing"],
  ["patch", undefined, "Wording, versions and other patch-level changes"],
];

function changesIn({ sections }: Comparison): Change[] {
  return sections.flatMap(({ changes }) => changes);
}

export function groupsOf(report: Report): Group[] {
  return HEADINGS.filter(([bump]) => bump !== "patch" || report.all).flatMap(([bump, audience, title]) => {
    const changes = changesIn(report).filter(
      (change) => change.bump === bump && change.breaks[0] === audience,
    );
    return changes.length > 0 ? [{ title, bump, count: changes.length, entries: fold(changes) }] : [];
  });
}

export function countOf(comparison: Comparison, bump: Bump): number {
  return changesIn(comparison).filter((change) => change.bump === bump).length;
}

export function summaryOf(comparison: Comparison): string {
  const counts = SEVERITIES.filter((bump) => countOf(comparison, bump) > 0);
  if (counts.length === 0) return "No changes.";
  return `Changes: ${counts.map((bump) => `${countOf(comparison, bump)} ${bump}`).join(", ")}.`;
}

/** Why `upgrade` counts fewer major changes than `diff`, where it does. */
export function lockNoteOf(comparison: Comparison): string | undefined {
  const count = changesIn(comparison).filter(({ lockedName }) => lockedName).length;
  if (count === 0) return undefined;
  const rest = countOf(comparison, "major") - count;
  const renames = count === 1 ? "renames an export" : "rename exports";
  return `Of the major changes, ${count} only ${renames}. "igsmith upgrade" keeps the old names, so it counts ${rest}.`;
}

/** Undefined where nothing is left out. */
export function patchNoteOf(report: Report): string | undefined {
  if (report.all || countOf(report, "patch") === 0) return undefined;
  return "Patch-level changes, such as wording and versions, do not affect what is valid. Add --all to list them.";
}

export function dataSummaryOf({ checked, newlyInvalid, alreadyInvalid }: DataReport): string {
  const total = `${checked} ${checked === 1 ? "resource" : "resources"}`;
  const verbs = newlyInvalid > 1 ? "pass the old release and fail" : "passes the old release and fails";
  const earlier = alreadyInvalid > 0 ? ` ${alreadyInvalid} already failed the old release.` : "";
  return `Your data: of ${total}, ${newlyInvalid || "none"} ${verbs} the new one.${earlier}`;
}

const RESOURCES_SHOWN = 20;

/** The resources that fail a rule. JSON has them all. */
export function resourcesOf({ resources }: FailedRule): string[] {
  const places = resources.slice(0, RESOURCES_SHOWN).map(({ file, line }) => `${file}:${line}`);
  const more = resources.length - places.length;
  return more > 0 ? [...places, `and ${more} more, which --format json lists`] : places;
}

const EXCERPT = 160;
const LEAD_IN = 30;

/** The two forms of a rewritten expression. Long ones are shown from just before they part. */
export function excerptsOf({ expressions }: Entry): { label: string; text: string }[] {
  if (!expressions) return [];
  const oneLine = (text: string): string => text.replace(/\s+/g, " ").trim() || "(none)";
  const [before, after] = [oneLine(expressions.before), oneLine(expressions.after)];
  let shared = 0;
  while (shared < before.length && before[shared] === after[shared]) shared++;
  const start = Math.max(before.length, after.length) > EXCERPT ? Math.max(0, shared - LEAD_IN) : 0;
  const excerpt = (text: string): string =>
    `${start > 0 ? "…" : ""}${text.slice(start, start + EXCERPT)}${text.length > start + EXCERPT ? "…" : ""}`;
  return [
    { label: "Before", text: excerpt(before) },
    { label: "Now", text: excerpt(after) },
  ];
}
