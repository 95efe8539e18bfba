import { validateIn, type PackageValidateOptions } from "../runtime/guards.js";
import {
  defineValidateAsync,
  type AsyncMemberOf,
  type AsyncValidateOptions,
} from "../runtime/terminology.js";
import type { ValidationResult } from "../runtime/values.js";
import { skippedIn, type Skipped } from "../snapshot/faults.js";
import { engineFor, engineOfProfile } from "./engine-choice.js";
import { canonicalOf, loadEngine, profileIn, questionnaireIn, type ValidatorOptions } from "./load-engine.js";
import { markupIssues } from "./markup-issues.js";
import { serverHook } from "./server-hook.js";

export interface Validator {
  /** Checks a value against `profile`; by default against those in `meta.profile`, else its base type. Never throws on bad data. */
  validate(value: unknown, options?: PackageValidateOptions): ValidationResult;
  /** The same with hooks that may return promises. It asks the `terminology` server about what they leave open. */
  validateAsync(value: unknown, options?: AsyncValidateOptions): Promise<ValidationResult>;
  /** The URL of the definition that a URL, name or id means. Throws an `InputError` if there is none, or it is broken. */
  profileUrl(profile: string): string;
  /** Missing dependencies, and the faults of the guides' definitions, each with what can be done about it. */
  readonly warnings: readonly string[];
  /** The definitions that cannot be used, and are left out. */
  readonly skipped: readonly Skipped[];
}

/** A validator that runs the same code as a generated package, compiled in memory. */
export async function createValidator(options: ValidatorOptions = {}): Promise<Validator> {
  const engine = await loadEngine(options);
  const server = await serverHook(engine, options);
  const validator: Validator = {
    validateAsync(value, asyncOptions) {
      const memberOf = inTurn(asyncOptions?.memberOf, server);
      return defineValidateAsync(validator.validate)(value, { ...asyncOptions, memberOf });
    },
    validate(value, validateOptions) {
      const result = validateIn(engineFor(engine, value, validateOptions?.profile), value, validateOptions);
      const markup = markupIssues(value, validateOptions?.ignoreRules);
      if (markup.length === 0) return result;
      const issues = [...markup.map(([issue]) => issue), ...result.issues];
      return { ...result, valid: issues.every(({ severity }) => severity !== "error"), issues };
    },
    profileUrl(profile) {
      const own = engineOfProfile(engine, profile);
      return questionnaireIn(own, profile) ?? canonicalOf(own, profileIn(own, profile));
    },
    get skipped() {
      return skippedIn(engine.faults);
    },
    get warnings() {
      return engine.warnings;
    },
  };
  return validator;
}

function inTurn(first?: AsyncMemberOf, second?: AsyncMemberOf): AsyncMemberOf | undefined {
  if (!first || !second) return first ?? second;
  return async (coding, valueSet) => (await first(coding, valueSet)) ?? second(coding, valueSet);
}
