import type { Scope } from "../../packages/runtime/src/guards/definition.js";
import { validateIn } from "../../packages/runtime/src/guards/validate.js";
import type { Issue } from "../../packages/runtime/src/issue.js";
import { locator } from "../load/locate.js";
import { fold, type Folded } from "./folding.js";
import { FORMATS, type Finding, type FormatName } from "./formats.js";
import type { Document } from "./inputs.js";
import { linesOf, type Batch, type Faulty } from "./ndjson.js";

export interface CheckOptions {
  readonly profile: string | undefined;
  readonly ignoreRules: readonly string[] | undefined;
  readonly untyped: boolean;
  readonly format: FormatName;
  /** `errors` lists nothing else; `brief` folds the warnings and notes that repeat. */
  readonly detail: "errors" | "brief" | "all";
}

export interface Tally {
  /** A bad line of NDJSON counts as an invalid resource. */
  resources: number;
  invalid: number;
  errors: number;
  warnings: number;
  notChecked: number;
  /** Files that could not be read, or not to their end. */
  unreadable: number;
}

/** The findings of one piece of input, ready to print, so that little has to pass between threads. */
export interface Report {
  readonly file: string;
  readonly items: string[];
  readonly folded: Folded;
  readonly tally: Tally;
  /** Why the file cannot be used. */
  fault?: string;
}

const COUNTS = { error: "errors", warning: "warnings", information: "notChecked" } as const;

export function emptyTally(): Tally {
  return { resources: 0, invalid: 0, errors: 0, warnings: 0, notChecked: 0, unreadable: 0 };
}

export function check(scope: Scope, piece: Document | Batch | Faulty, options: CheckOptions): Report {
  const { file } = piece;
  const report: Report = { file, items: [], folded: new Map(), tally: emptyTally() };
  const { tally, items } = report;
  const { detail, format } = options;
  const { render } = FORMATS[format];
  const validateOptions = { profile: options.profile, ignoreRules: options.ignoreRules };
  const isFolded = (issue: Issue): boolean =>
    format === "text" && detail === "brief" && ("bytes" in piece || issue.severity === "information");
  // Finding a path takes a second parse, which a file with nothing to list is spared.
  let locate: ReturnType<typeof locator> | undefined;

  for (const item of "bytes" in piece ? linesOf(piece, options.untyped) : [piece]) {
    if (item.fault && !item.isLine) {
      tally.unreadable++;
      report.fault = item.fault.message;
      if (format !== "text") items.push(...render([findingOf(item)], item));
      continue;
    }
    tally.resources++;
    const findings: Finding[] = [];
    const errorsBefore = tally.errors;
    if (item.fault) {
      tally.errors++;
      findings.push(findingOf(item));
    } else {
      for (const issue of validateIn(scope, item.resource, validateOptions).issues) {
        tally[COUNTS[issue.severity]]++;
        const isError = issue.severity === "error";
        if (!isError && detail === "errors") continue;
        const position = "text" in piece ? (locate ??= locator(piece.text))(issue.path) : undefined;
        const line = position?.line ?? item.line;
        if (!isError && isFolded(issue)) fold(report.folded, issue, line);
        else findings.push({ file, line, column: position?.column, ...issue });
      }
    }
    if (tally.errors > errorsBefore) tally.invalid++;
    items.push(...render(findings, item));
  }
  return report;
}

function findingOf({ file, line, fault, isLine }: Faulty): Finding {
  return {
    file,
    line,
    column: fault.place.column,
    severity: "error",
    code: "structure",
    rule: isLine ? "syntax" : "unreadable",
    path: "Resource",
    message: fault.reason,
    profile: "http://hl7.org/fhir/StructureDefinition/Resource",
  };
}
