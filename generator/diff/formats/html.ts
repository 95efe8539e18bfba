import { urlOf } from "../../common/canonical.js";
import { isSame, type Rules } from "../../constraints/records.js";
import { render } from "../../emit/templates.js";
import { listed, type Change, type Finding } from "../changes.js";
import type { Section } from "../compare-releases.js";
import type { Entry } from "../entries.js";
import { findingsIn, type Row } from "../rows.js";
import { cardinalityOf } from "../rules/cardinality.js";
import { placesOf } from "./places.js";
import {
  countOf,
  dataSummaryOf,
  excerptsOf,
  groupsOf,
  lockNoteOf,
  resourcesOf,
  SEVERITIES,
  summaryOf,
  type Report,
} from "./report.js";

const TYPES_SHOWN = 6;

/** One page with no script, which fetches nothing. The template escapes all that it is given. */
export function htmlReport(report: Report): string {
  const { data } = report;
  // A release renumbers every definition, which is worth one line.
  const isRenumbered = ({ changes }: Section): boolean => changes.every(({ kind }) => kind === "version");
  const shown = report.sections.filter((section) => !isRenumbered(section));
  const renumbered = report.sections.filter((section) => section.tree && isRenumbered(section));
  const anchors = new Map(
    shown.flatMap(({ changes }, index) => changes.map((change) => [change, anchorOf(index)])),
  );
  return render("diff.html", {
    ...{ old: report.old, new: report.new, bump: report.bump, summary: summaryOf(report) },
    notes: [data && dataSummaryOf(data), lockNoteOf(report)].filter(Boolean),
    severities: SEVERITIES.map((bump) => ({
      ...{ bump, count: countOf(report, bump) },
      isShown: report.all || bump === report.bump,
    })),
    // Patch-level changes are read best beside their elements.
    groups: groupsOf({ ...report, all: false }).map((group) => ({
      ...group,
      entries: group.entries.map((entry) => entryView(entry, anchors)),
    })),
    sections: shown.map(sectionView),
    renumbered: renumbered.length > 0 && listed(renumbered.map(({ name }) => name)),
    rules: data?.rules.map((failed) => ({ ...failed, places: resourcesOf(failed) })),
  }).trimEnd();
}

const anchorOf = (index: number): string => `section-${index}`;

function entryView(entry: Entry, anchors: ReadonlyMap<Change, string>): object {
  const { subject, text, advice } = entry;
  const places = placesOf(entry).map(({ lead, items }) => ({
    lead,
    items: items.map((item) => ({ text: item.text, anchor: anchors.get(item.change) })),
  }));
  return { subject, parts: partsOf(text), advice, excerpts: excerptsOf(entry), places };
}

/** The classes by which the filter finds what holds changes of a severity. */
function classesOf(findings: readonly Finding[]): string {
  return [...new Set(findings.map(({ bump }) => `has-${bump}`))].join(" ");
}

/** Quoted text keeps its own direction within the English sentence. */
function partsOf(message: string): string[] {
  return message.split(/((?<=")[^"]*[\u0590-\u08FF][^"]*(?="))/).filter(Boolean);
}

function findingView({ bump, breaks, message, expressions }: Finding): object {
  const audiences = listed(breaks.map((audience) => (audience === "api" ? "the API" : audience)));
  return { bump, breaks: audiences, parts: partsOf(message), expressions };
}

function sectionView({ name, profile, dependency, bump, changes, tree }: Section, index: number): object {
  return {
    ...{ id: anchorOf(index), name, profile, dependency, bump },
    counts: SEVERITIES.map((severity) => ({
      bump: severity,
      count: changes.filter((change) => change.bump === severity).length,
    })).filter(({ count }) => count > 0),
    classes: classesOf(changes),
    rows: tree && rowViews(tree, "", 0),
    findings: tree ? undefined : changes.map(findingView),
  };
}

/** Elements that did not change are shown at the top level, and beside those that did. */
function rowViews(row: Row, parent: string, depth: number): object[] {
  const path = parent + row.step;
  const [only] = row.rows;
  if (only?.step === "") {
    const merged = (side: "before" | "after"): Rules | undefined =>
      row[side] && { ...only[side], ...row[side], ...(only[side]?.short && { short: only[side].short }) };
    const findings = [...row.findings, ...only.findings];
    return rowViews(
      { ...row, before: merged("before"), after: merged("after"), findings, rows: only.rows },
      parent,
      depth,
    );
  }
  const all = findingsIn(row);
  const isOneSided = !row.before || !row.after;
  const view = {
    ...{ path, depth, name: row.step.replace(/^\./, ""), isSlice: /^[:/]/.test(row.step) },
    classes: classesOf(all) || "same",
    sides: [sideView(row.before, row.after), sideView(row.after, row.before)],
    findings: row.findings.map(findingView),
  };
  const opens = depth === 0 || isOneSided || all.length > row.findings.length;
  return [view, ...(opens ? row.rows.flatMap((below) => rowViews(below, path, depth + 1)) : [])];
}

const lastPart = (key: string): string => urlOf(key).split(/[/ ]/).at(-1) ?? key;

function typeText({ types, type = "", profiles, resources, targets }: Rules): string {
  const names = profiles ?? resources ?? types ?? [type];
  const shown = names.length > TYPES_SHOWN ? `${names.length} types` : names.map(lastPart).join(" | ");
  return targets ? `${shown}(${targets.map(lastPart).join(" | ")})` : shown;
}

function detailsOf(rules: Rules): string[] {
  const { fixed, pattern, strength, valueSet, invariants, slicing, ordered } = rules;
  const literals = {
    fixed,
    pattern,
    min: rules.minValue,
    max: rules.maxValue,
    "max length": rules.maxLength,
    regex: rules.regex,
  };
  return [
    ...Object.entries(literals).map(
      ([name, value]) => value !== undefined && `${name}: ${JSON.stringify(value)}`,
    ),
    valueSet && `binding: ${lastPart(valueSet)} (${strength})`,
    invariants && `invariants: ${invariants.map(({ key }) => key).join(", ")}`,
    (slicing ?? ordered) && `slices: ${slicing ?? "open"}${ordered ? ", ordered" : ""}`,
  ].filter((detail) => typeof detail === "string");
}

function sideView(rules: Rules | undefined, other: Rules | undefined): object {
  if (!rules) return { isAbsent: true };
  const cell = (read: (side: Rules) => string | undefined): object => ({
    text: read(rules),
    differs: other !== undefined && read(rules) && !isSame(read(rules), read(other)),
  });
  const others = other && detailsOf(other);
  return {
    cardinality: cell((side) => (side.max === undefined ? undefined : cardinalityOf(side))),
    flags: cell(({ mustSupport, isModifier }) =>
      [mustSupport && "MS", isModifier && "?!"].filter(Boolean).join(" "),
    ),
    type: cell(typeText),
    short: cell(({ short }) => short),
    details: detailsOf(rules).map((text) => ({ text, differs: others && !others.includes(text) })),
  };
}
