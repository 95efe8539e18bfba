import type { OperationOutcome, OperationOutcomeIssue } from "fhir/r4.js";
import type { Issue } from "./issue.js";

/** The issues of a result, or of a `ValidationError`, as FHIR reports them. `diagnostics` holds the rule. */
export function toOperationOutcome({ issues }: { readonly issues: readonly Issue[] }): OperationOutcome {
  const reported = issues.map(({ severity, code, rule, path, message }): OperationOutcomeIssue => ({
    severity,
    code,
    details: { text: message },
    diagnostics: rule,
    expression: [path],
  }));
  // An OperationOutcome has at least one issue.
  const fine: OperationOutcomeIssue = {
    severity: "information",
    code: "informational",
    details: { text: "No issues." },
  };
  return { resourceType: "OperationOutcome", issue: reported.length > 0 ? reported : [fine] };
}
