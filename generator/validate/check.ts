import { markupIssues } from "../engine/markup-issues.js";
import type { Document } from "../instances/inputs.js";
import { linesOf, type Batch, type Faulty } from "../instances/ndjson.js";
import { locator } from "../load/formats/locate.js";
import { validateIn, type Scope } from "../runtime/guards.js";
import type { Issue, ValidateOptions } from "../runtime/values.js";
import { FORMATS, type Finding, type FormatName } from "./formats.js";
import { fold, type Folded } from "./repeated-issues.js";
import { emptyTally, type Tally } from "./tally.js";

export interface CheckOptions {
  readonly profile: string | undefined;
  readonly ignoreRules: readonly string[] | undefined;
  readonly untyped: boolean;
  readonly format: FormatName;
  /** `errors` lists nothing else; `brief` folds the warnings and notes that repeat. */
  readonly detail: "errors" | "brief" | "all";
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

export function check(
  scopeFor: (resource: unknown) => Scope,
  piece: Document | Batch | Faulty,
  options: CheckOptions,
  memberOf?: ValidateOptions["memberOf"],
): Report {
  const { file } = piece;
  const report: Report = { file, items: [], folded: new Map(), tally: emptyTally() };
  const { tally, items } = report;
  const { detail, format } = options;
  const { render } = FORMATS[format];
  const validateOptions = { profile: options.profile, ignoreRules: options.ignoreRules, memberOf };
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
      for (const [issue, position] of "text" in piece
        ? markupIssues(item.resource, options.ignoreRules)
        : []) {
        tally[COUNTS[issue.severity]]++;
        if (issue.severity === "error" || detail !== "errors") findings.push({ file, ...position, ...issue });
      }
      for (const issue of validateIn(scopeFor(item.resource), item.resource, validateOptions).issues) {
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
