// What the formats have in common.
import { listed, type Audience, type Bump, type Change } from "../changes.js";
import type { Comparison, Section } from "../compare-releases.js";
import type { DataReport, FailedRule } from "../data-report.js";

export interface Report extends Comparison {
  readonly data?: DataReport | undefined;
}

export const SEVERITIES = ["major", "minor", "patch"] as const satisfies readonly Bump[];

const AUDIENCES: Readonly<Record<Audience, string>> = {
  writers: "writers",
  readers: "readers",
  api: "the API",
};

/** `breaks writers and readers`; empty for a change that breaks nobody. */
export function whomBreaks({ breaks }: Pick<Change, "breaks">): string {
  const names = breaks.map((audience) => AUDIENCES[audience]);
  return names.length === 0 ? "" : `breaks ${names.join(", ").replace(/, (?!.*, )/, " and ")}`;
}

export function countOf({ sections }: Comparison, bump: Bump): number {
  return sections.flatMap(({ changes }) => changes).filter((change) => change.bump === bump).length;
}

export function summaryOf(comparison: Comparison): string {
  const counts = SEVERITIES.filter((bump) => countOf(comparison, bump) > 0);
  if (counts.length === 0) return "No changes.";
  return `Changes: ${counts.map((bump) => `${countOf(comparison, bump)} ${bump}`).join(", ")}.`;
}

/** A release renumbers every definition, which is worth one line. */
export function splitSections({ sections }: Comparison): {
  shown: Section[];
  renumbered: string | undefined;
} {
  const isRenumbered = ({ changes }: Section): boolean => changes.every(({ kind }) => kind === "version");
  const names = sections.filter((section) => section.tree && isRenumbered(section)).map(({ name }) => name);
  return {
    shown: sections.filter((section) => !isRenumbered(section)),
    renumbered: names.length > 0 ? `Only versions or dates change in ${listed(names)}.` : undefined,
  };
}

/** A section's changes, the gravest first. */
export function bySeverity({ changes }: Section): Change[] {
  return SEVERITIES.flatMap((bump) => changes.filter((change) => change.bump === bump));
}

export function dataSummaryOf({ checked, newlyInvalid, alreadyInvalid }: DataReport): string {
  const earlier = alreadyInvalid > 0 ? ` ${alreadyInvalid} did not pass the old release.` : "";
  return `Resources that pass the old release and fail the new: ${newlyInvalid} of ${checked}.${earlier}`;
}

const PLACES_SHOWN = 20;

/** The resources that fail a rule. JSON has them all. */
export function placesOf({ resources }: FailedRule): string[] {
  const places = resources.slice(0, PLACES_SHOWN).map(({ file, line }) => `${file}:${line}`);
  const more = resources.length - places.length;
  return more > 0 ? [...places, `and ${more} more, which --format json lists`] : places;
}
