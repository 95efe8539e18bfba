import type { DataReport } from "../data-report.js";
import {
  bySeverity,
  dataSummaryOf,
  placesOf,
  splitSections,
  summaryOf,
  whomBreaks,
  type Report,
} from "./report.js";

export function textReport(report: Report): string {
  const { shown, renumbered } = splitSections(report);
  const sections = shown.map((section) => [
    `${section.name}  ${section.profile}${section.dependency ? ` (in ${section.dependency})` : ""}`,
    ...bySeverity(section).flatMap((change) => [
      `  ${change.bump}  ${change.path}${change.breaks.length > 0 ? `  (${whomBreaks(change)})` : ""}`,
      `         ${change.message.replace(/\s+/g, " ")}`,
    ]),
  ]);
  const paragraphs = [
    ...sections,
    ...(renumbered ? [[renumbered]] : []),
    ...(report.data ? dataParagraphs(report.data) : []),
    [`${report.old} → ${report.new}`, `${summaryOf(report)} Bump: ${report.bump}.`],
  ];
  return paragraphs.map((lines) => lines.join("\n")).join("\n\n");
}

function dataParagraphs(data: DataReport): string[][] {
  const rules = data.rules.map((failed) => [
    `${failed.rule} at ${failed.path}  ${failed.profile}`,
    `  ${failed.message}`,
    ...placesOf(failed).map((place) => `    ${place}`),
  ]);
  return [[dataSummaryOf(data)], ...rules];
}
