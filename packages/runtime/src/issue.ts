export type Severity = "error" | "warning" | "information";

/** The FHIR issue types that guards use. */
export type IssueCode =
  | "structure"
  | "required"
  | "value"
  | "invariant"
  | "code-invalid"
  | "extension"
  | "not-found"
  | "duplicate"
  | "multiple-matches"
  | "business-rule"
  | "too-long"
  | "too-costly"
  | "not-supported"
  | "informational";

export interface Issue {
  readonly severity: Severity;
  readonly code: IssueCode;
  /** A stable id, or the key of an invariant. `not-checked` marks what could not be decided. */
  readonly rule: string;
  /** Like `Patient.telecom[1].system`. */
  readonly path: string;
  /** Never repeats the instance's names, identifiers or free text. */
  readonly message: string;
  /** The URL of the definition that was being checked. */
  readonly profile: string;
}

export interface ValidationResult {
  /** Whether no issue is an error. */
  readonly valid: boolean;
  readonly issues: Issue[];
}

export interface ValidateOptions {
  /** Rules to silence, by id or invariant key. */
  readonly ignoreRules?: readonly string[] | undefined;
  /** Supplies the target of a reference that is neither contained nor in the Bundle, or `undefined`. */
  readonly resolve?: ((reference: string) => unknown) | undefined;
  /** Answers for value sets that cannot be expanded offline; `undefined` leaves the code `not-checked`. */
  readonly memberOf?:
    | ((coding: { system: string | undefined; code: string }, valueSet: string) => boolean | undefined)
    | undefined;
}

const SHOWN = 5;

/** Thrown by `parse` and `build` for a value that has errors. */
export class ValidationError extends Error {
  override readonly name: string = "ValidationError";
  /** Every issue, warnings and `not-checked` among them. */
  readonly issues: Issue[];

  constructor(issues: Issue[]) {
    const errors = issues.filter((issue) => issue.severity === "error");
    const lines = errors
      .slice(0, SHOWN)
      .map(({ path, message, rule }) => `\n  ${path}: ${message} [${rule}]`);
    const more = errors.length > SHOWN ? `\n  and ${errors.length - SHOWN} more` : "";
    super(`The value is not valid:${lines.join("")}${more}`);
    this.issues = issues;
  }
}
