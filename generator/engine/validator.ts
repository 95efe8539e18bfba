import { validateIn, type PackageValidateOptions } from "../runtime/guards.js";
import type { ValidationResult } from "../runtime/values.js";
import { canonicalOf, loadEngine, profileIn, type ValidatorOptions } from "./load-engine.js";
import { markupIssues } from "./markup-issues.js";

export interface Validator {
  /** Checks a value against `profile`; by default against those in `meta.profile`, else its base type. Never throws on bad data. */
  validate(value: unknown, options?: PackageValidateOptions): ValidationResult;
  /** The URL of the definition that a URL, name or id means. Throws an `InputError` if there is none, or it is broken. */
  profileUrl(profile: string): string;
  /** Missing dependencies, and faults in the definitions that have been used so far. */
  readonly warnings: readonly string[];
}

/** A validator that runs the same code as a generated package, compiled in memory. */
export async function createValidator(options: ValidatorOptions = {}): Promise<Validator> {
  const engine = await loadEngine(options);
  return {
    validate(value, validateOptions) {
      const result = validateIn(engine, value, validateOptions);
      const markup = markupIssues(value, validateOptions?.ignoreRules);
      if (markup.length === 0) return result;
      const issues = [...markup.map(([issue]) => issue), ...result.issues];
      return { ...result, valid: issues.every(({ severity }) => severity !== "error"), issues };
    },
    profileUrl: (profile) => canonicalOf(engine, profileIn(engine, profile)),
    get warnings() {
      return engine.warnings;
    },
  };
}
