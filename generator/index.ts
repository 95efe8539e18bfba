import type { Validator, ValidatorOptions } from "./validate/validator.js";

export type { PackageValidateOptions } from "../packages/runtime/src/guards/validate.js";
export type { Issue, ValidateOptions, ValidationResult } from "../packages/runtime/src/issue.js";
export { toOperationOutcome } from "../packages/runtime/src/outcome.js";
export { InputError } from "./errors.js";
export { readResource } from "./load/index.js";
export type { Config } from "./project/config.js";
export { generate } from "./project/generate.js";
export type { GeneratedWorkspace, GenerateResult } from "./project/result.js";
export type { GenerateOptions } from "./project/settings.js";
export type { Validator, ValidatorOptions };

/** A validator that runs the same code as a generated package, compiled in memory. */
export async function createValidator(options?: ValidatorOptions): Promise<Validator> {
  return (await import("./validate/validator.js")).createValidator(options);
}
