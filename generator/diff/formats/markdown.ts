import { markdownText, render } from "../../emit/templates.js";
import { bumpOf, type Bump, type Change } from "../changes.js";
import type { Comparison } from "../compare-releases.js";
import {
  dataSummaryOf,
  placesOf,
  SEVERITIES,
  splitSections,
  summaryOf,
  whomBreaks,
  type Report,
} from "./report.js";

/** GitHub refuses a pull request whose body has more than 65,536 characters. */
const BODY_LIMIT = 60_000;
const LINES_IN_CHANGESET = 40;

const TITLES = {
  major: "Breaking changes",
  minor: "Additions and must-support",
  patch: "Wording and versions",
};

/** A guide's text mentions nobody. */
function text(value: string): string {
  return markdownText(value).replace(/(?<!\w)@(?=\w)/g, "@\u200B");
}

function lineOf(change: Change): Record<string, string> {
  const { name, path, message } = change;
  return { name: text(name), path: text(path), message: text(message), breaks: whomBreaks(change) };
}

function changesIn(comparison: Comparison, bump: Bump): Change[] {
  return splitSections(comparison).shown.flatMap(({ changes }) =>
    changes.filter((change) => change.bump === bump),
  );
}

/** For a pull request. Where that is too long, the mildest changes are left out, and it says so. */
export function markdownReport(report: Report): string {
  const { data } = report;
  const { renumbered } = splitSections(report);
  let room = BODY_LIMIT - (data ? BODY_LIMIT / 3 : 0);
  const fits = (line: object): boolean => (room -= JSON.stringify(Object.values(line)).length + 12) > 0;
  const groups = SEVERITIES.map((bump) => {
    const all = changesIn(report, bump).map(lineOf);
    const lines = all.filter(fits);
    return {
      title: TITLES[bump],
      isBreaking: bump === "major",
      count: all.length,
      lines,
      more: all.length - lines.length,
    };
  });
  room = BODY_LIMIT / 3;
  const rules = data?.rules
    .map((failed) => ({
      ...{ rule: text(failed.rule), path: text(failed.path), message: text(failed.message) },
      places: placesOf(failed).map(text).join(", "),
    }))
    .filter(fits);
  return render("diff.md", {
    ...{ old: text(report.old), new: text(report.new), bump: report.bump, summary: summaryOf(report) },
    groups: groups.filter(({ count }) => count > 0),
    renumbered: renumbered && text(renumbered),
    data: data && { summary: dataSummaryOf(data), rules, more: data.rules.length - (rules?.length ?? 0) },
  }).trimEnd();
}

/** The changeset that releases some packages. Its text goes into their changelogs. */
export function changesetText(bumps: ReadonlyMap<string, Bump>, comparison: Comparison): string {
  const all = [...changesIn(comparison, "major"), ...changesIn(comparison, "minor")];
  const lines = all.slice(0, LINES_IN_CHANGESET).map(lineOf);
  return render("changeset.md", {
    packages: [...bumps].map(([name, bump]) => ({ name: JSON.stringify(name), bump })),
    ...{ old: text(comparison.old), new: text(comparison.new), isSame: comparison.old === comparison.new },
    summary: summaryOf(comparison),
    isPatch: bumpOf(all) === "none",
    lines,
    more: all.length - lines.length,
  });
}
