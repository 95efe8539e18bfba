import { markdownText, render } from "../../emit/templates.js";
import type { Bump } from "../changes.js";
import type { Comparison } from "../compare-releases.js";
import type { Entry } from "../entries.js";
import { lineText, placesOf } from "./places.js";
import {
  dataSummaryOf,
  excerptsOf,
  groupsOf,
  lockNoteOf,
  patchNoteOf,
  resourcesOf,
  summaryOf,
  type Report,
} from "./report.js";

/** GitHub refuses a pull request whose body has more than 65,536 characters. */
const BODY_LIMIT = 60_000;

/** A guide's text mentions nobody. */
function text(value: string): string {
  return markdownText(value).replace(/(?<!\w)@(?=\w)/g, "@\u200B");
}

/** An entry as an item of a list, with its places in a list below it. */
function itemOf(entry: Entry): string {
  const sentences = [
    entry.subject && `**${text(entry.subject)}**`,
    text(entry.text),
    entry.advice && text(entry.advice),
  ];
  const below = [
    ...excerptsOf(entry).map((excerpt) => `${excerpt.label}: ${excerpt.text}`),
    ...placesOf(entry).map(lineText),
  ];
  return [`- ${sentences.filter(Boolean).join(" ")}`, ...below.map((line) => `  - ${text(line)}`)].join("\n");
}

/** A test that passes texts for as long as they fit into some room. */
function roomFor(characters: number): (item: string) => boolean {
  let left = characters;
  return (item) => {
    if (item.length >= left) return false;
    left -= item.length + 1;
    return true;
  };
}

/** For a pull request. Where that is too long, the mildest changes are left out, and it says so. */
export function markdownReport(report: Report): string {
  const { data } = report;
  const rules = (data?.rules ?? [])
    .map((failed) => [failed.rule, failed.path, failed.message, resourcesOf(failed).join(", ")])
    .map((cells) => `| ${cells.map(text).join(" | ")} |`)
    .filter(roomFor(BODY_LIMIT / 3));
  const fits = roomFor(BODY_LIMIT - rules.join("\n").length);
  const groups = groupsOf(report).map(({ title, bump, count, entries }) => {
    const items = entries.map(itemOf).filter(fits);
    return { title, count, isBreaking: bump === "major", items, more: entries.length - items.length };
  });
  return render("diff.md", {
    ...{
      old: text(report.old),
      new: text(report.new),
      bump: report.bump,
      summary: summaryOf(report),
      groups,
    },
    notes: [data && dataSummaryOf(data), lockNoteOf(report), patchNoteOf(report)].filter(Boolean),
    data: data?.rules.length && { rules, more: data.rules.length - rules.length },
  }).trimEnd();
}

/** What a changelog has room for besides the breaking changes, in characters. */
const MINOR_IN_CHANGESET = 6_000;

/** The changeset that releases some packages. Its text goes into their changelogs, with every breaking change. */
export function changesetText(bumps: ReadonlyMap<string, Bump>, comparison: Comparison): string {
  const groups = groupsOf(comparison).map(({ title, bump, entries }) => {
    const items = entries.map(itemOf).filter(roomFor(bump === "major" ? Infinity : MINOR_IN_CHANGESET));
    return { title, items, more: entries.length - items.length };
  });
  return render("changeset.md", {
    packages: [...bumps].map(([name, bump]) => ({ name: JSON.stringify(name), bump })),
    ...{ old: text(comparison.old), new: text(comparison.new), isSame: comparison.old === comparison.new },
    summary: summaryOf(comparison),
    groups,
  });
}
