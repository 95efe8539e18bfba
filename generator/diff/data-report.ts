/** Which of a user's resources pass the old release and fail the new. */
export interface DataReport {
  /** How many resources were read. */
  readonly checked: number;
  /** How many of them pass no profile of the old release, and so have nothing to lose. */
  readonly alreadyInvalid: number;
  readonly newlyInvalid: number;
  /** The rule that most resources fail comes first. */
  readonly rules: readonly FailedRule[];
  /** The files and lines that could not be read, each with its cause. */
  readonly unreadable: readonly string[];
}

export interface FailedRule {
  /** The profile that the resources were checked against. */
  readonly profile: string;
  readonly rule: string;
  /** Without indexes. */
  readonly path: string;
  /** That of the first resource. */
  readonly message: string;
  /** `line` is 1, except in NDJSON. */
  readonly resources: readonly { readonly file: string; readonly line: number }[];
}
