import { createHash } from "node:crypto";
import { toOperationOutcome, type Issue } from "../runtime/values.js";
import type { Fold } from "./repeated-issues.js";
import type { Tally } from "./tally.js";

export interface Origin {
  readonly file: string;
  readonly line: number | undefined;
  readonly column?: number | undefined;
}

export type Finding = Origin & Issue;

/** Joins items into one document, a part at a time. */
export interface Writer {
  add(items: readonly string[]): string;
  end(tally: Tally): string;
}

interface Format {
  /** The items of one resource. It holds no state, so any thread can run it. */
  render(findings: readonly Finding[], origin: Origin): string[];
  writer(): Writer;
}

export type FormatName = "text" | "json" | "outcome";

export const FORMATS: Record<FormatName, Format> = {
  text: {
    render: (findings) => findings.map((finding) => textLine(finding)),
    writer: () => ({ add: (items) => items.join(""), end: () => "" }),
  },
  json: { render: (findings) => findings.map((finding) => JSON.stringify(finding)), writer: jsonWriter },
  outcome: { render: (findings, origin) => [outcomeOf(findings, origin)], writer: outcomeWriter },
};

function placeText({ file, line, column }: Origin): string {
  return [file, line, column].filter((part) => part !== undefined).join(":");
}

function textLine(finding: Finding, times = ""): string {
  const { severity, rule, path, message } = finding;
  const isNote = rule === "not-checked";
  const text = `${placeText(finding)}: ${isNote ? "not checked" : severity}${times}: ${path}: ${message}`;
  // A line break in a file name or a property would pass for another finding.
  return `${(isNote ? text : `${text} [${rule}]`).replace(/\p{Cc}/gu, " ")}\n`;
}

export function foldLine(file: string, { issue, line, count }: Fold): string {
  return textLine({ file, line, ...issue }, count > 1 ? ` (${count} times)` : "");
}

/** The verdict comes last, as it is not known before. */
function jsonWriter(): Writer {
  const start = '{\n  "issues": [';
  let count = 0;
  return {
    add: (items) => items.map((item) => `${count++ === 0 ? start : ","}\n    ${item}`).join(""),
    end: (tally) =>
      `${count === 0 ? start : "\n  "}],\n  "summary": ${JSON.stringify(tally)},\n` +
      `  "valid": ${tally.invalid + tally.unreadable === 0}\n}\n`,
  };
}

function outcomeOf(findings: readonly Finding[], origin: Origin): string {
  const outcome = toOperationOutcome({ issues: findings });
  for (const [index, issue] of outcome.issue.entries())
    issue.location = [placeText(findings[index] ?? origin)];
  return JSON.stringify(outcome);
}

/** Holds the first outcome back until it is known whether there are more. */
function outcomeWriter(): Writer {
  const start = '{\n  "resourceType": "Bundle",\n  "type": "collection"';
  let first = "";
  let count = 0;
  const entry = (item: string, index: number): string =>
    `\n    {"fullUrl":"urn:uuid:${uuidOf(`${index} ${item}`)}","resource":${item}}`;
  const next = (item: string): string => {
    if (++count === 1) {
      first = item;
      return "";
    }
    return `${count === 2 ? `${start},\n  "entry": [${entry(first, 1)}` : ""},${entry(item, count)}`;
  };
  return {
    add: (items) => items.map(next).join(""),
    end() {
      if (count === 1) return `${JSON.stringify(JSON.parse(first), undefined, 2)}\n`;
      return count === 0 ? `${start}\n}\n` : "\n  ]\n}\n";
    },
  };
}

/** Made from a name, so that the same input gives the same Bundle. */
function uuidOf(name: string): string {
  const hex = createHash("sha1").update(name).digest("hex");
  return hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, "$1-$2-5$3-8$4-$5");
}
