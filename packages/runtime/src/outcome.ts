import type { OperationOutcomeIssue } from "fhir/r4.js";
import type { ToOperationOutcome } from "./fhir-types.js";

export const toOperationOutcome: ToOperationOutcome = ({ issues }) => {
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
};
