import { validateIn, type PackageValidateOptions } from "../runtime/guards.js";
import type { ValidationResult } from "../runtime/values.js";
import { canonicalOf, loadEngine, profileIn, type ValidatorOptions } from "./load-engine.js";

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
    validate: (value, validateOptions) => validateIn(engine, value, validateOptions),
    profileUrl: (profile) => canonicalOf(engine, profileIn(engine, profile)),
    get warnings() {
      return engine.warnings;
    },
  };
}
