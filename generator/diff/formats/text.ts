import type { FailedRule } from "../data-report.js";
import { sentenceOf, type Entry } from "../entries.js";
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

const WIDTH = 110;

export function textReport(report: Report): string {
  const { data } = report;
  const head = [
    `${report.old} → ${report.new}`,
    `Bump: ${report.bump}. ${summaryOf(report)}`,
    data && dataSummaryOf(data),
    lockNoteOf(report),
    patchNoteOf(report),
  ];
  const paragraphs = [
    head.flatMap((line) => (line ? wrapped(line) : [])),
    ...(data?.rules.length
      ? [heading("Rules that your data now fails"), ...data.rules.map(failureLines)]
      : []),
    ...groupsOf(report).flatMap(({ title, count, entries }) => [
      heading(`${title} (${count})`),
      ...entries.map(entryLines),
    ]),
  ];
  return paragraphs.map((lines) => lines.join("\n")).join("\n\n");
}

function heading(title: string): string[] {
  return [title, "=".repeat(title.length)];
}

function entryLines(entry: Entry): string[] {
  return [
    ...wrapped(sentenceOf(entry), "- ", "  "),
    ...excerptsOf(entry).flatMap(({ label, text }) =>
      wrapped(text, `  ${label}:`.padEnd(10), " ".repeat(10)),
    ),
    ...(entry.advice ? wrapped(entry.advice, "  ") : []),
    ...placesOf(entry).flatMap((line) => wrapped(lineText(line), "    ", line.lead ? "      " : "    ")),
  ];
}

function failureLines(failed: FailedRule): string[] {
  return [
    ...wrapped(`${failed.path}: ${failed.message}`, "- ", "  "),
    ...wrapped(`This is the rule ${failed.rule} of ${failed.profile}.`, "  "),
    ...resourcesOf(failed).map((place) => `    ${place}`),
  ];
}

/** Breaks at spaces only, so that a URL or an id can be copied and searched for. */
function wrapped(text: string, first = "", indent = first): string[] {
  const [start = "", ...words] = text.trim().split(/(?<!→)\s+(?!→)/);
  const lines: string[] = [];
  let line = first + start;
  for (const word of words) {
    if (line.length + word.length < WIDTH) line += ` ${word}`;
    else {
      lines.push(line);
      line = indent + word;
    }
  }
  return [...lines, line];
}
