import type { upgrade as runUpgrade } from "./project/upgrade.js";
import type { diff as runDiff } from "./validate/compare.js";
import type { coverage as runCoverage } from "./validate/coverage.js";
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
export type { UpgradeOptions, UpgradeResult } from "./project/upgrade.js";
export type { DiffOptions, DiffResult } from "./validate/compare.js";
export type { CoverageOptions, CoverageReport } from "./validate/coverage.js";
export type { Validator, ValidatorOptions };

// Each of these loads its stages when it is first called, so that importing the library is quick.

/** A validator that runs the same code as a generated package, compiled in memory. */
export async function createValidator(options?: ValidatorOptions): Promise<Validator> {
  return (await import("./validate/validator.js")).createValidator(options);
}

/** The changes from one release of a guide to another, with the bump that they need. */
export const diff: typeof runDiff = async (...given: unknown[]) =>
  (await import("./validate/compare.js")).diff(...(given as Parameters<typeof runDiff>));

/** Moves a guide of the config to a new release: config, lock, workspace and changeset, all or nothing. */
export const upgrade: typeof runUpgrade = async (...given) =>
  (await import("./project/upgrade.js")).upgrade(...given);

/** Which must-support elements and slices some resources ever populate. */
export const coverage: typeof runCoverage = async (...given) =>
  (await import("./validate/coverage.js")).coverage(...given);
