import type { coverage as runCoverage } from "./coverage/coverage.js";
import type { diff as runDiff } from "./diff/diff.js";
import type { ValidatorOptions } from "./engine/load-engine.js";
import type { Validator } from "./engine/validator.js";
import type { upgrade as runUpgrade } from "./upgrade/upgrade.js";

export type { PackageValidateOptions } from "./runtime/guards.js";
export type { Issue, ValidateOptions, ValidationResult } from "./runtime/values.js";
export { toOperationOutcome } from "./runtime/values.js";
export type { AsyncMemberOf, AsyncValidateOptions, TerminologyHookOptions } from "./runtime/terminology.js";
export { terminologyHook } from "./runtime/terminology.js";
export { InputError } from "./errors.js";
export { readResource, type ReadResourceOptions } from "./load/index.js";
export type { FhirVersionName } from "./versions/index.js";
export type { Config } from "./project/config/config.js";
export { generate } from "./project/generate.js";
export type { GeneratedWorkspace, GenerateResult } from "./project/result.js";
export type { GenerateOptions } from "./project/config/settings.js";
export type { Skipped } from "./snapshot/faults.js";
export type { UpgradeOptions, UpgradeResult } from "./upgrade/upgrade.js";
export type { DiffOptions, DiffResult } from "./diff/diff.js";
export type { CoverageOptions, CoverageReport } from "./coverage/coverage.js";
export type { Validator, ValidatorOptions };

// Each of these loads its stages when it is first called, so that importing the library is quick.

/** A validator that runs the same code as a generated package, compiled in memory. */
export async function createValidator(options?: ValidatorOptions): Promise<Validator> {
  return (await import("./engine/validator.js")).createValidator(options);
}

/** The changes from one release of a guide to another, with the bump that they need. */
export const diff: typeof runDiff = async (...given: unknown[]) =>
  (await import("./diff/diff.js")).diff(...(given as Parameters<typeof runDiff>));

/** Moves a guide of the config to a new release: config, lock, workspace and changeset, all or nothing. */
export const upgrade: typeof runUpgrade = async (...given) =>
  (await import("./upgrade/upgrade.js")).upgrade(...given);

/** Which must-support elements and slices some resources ever populate. */
export const coverage: typeof runCoverage = async (...given) =>
  (await import("./coverage/coverage.js")).coverage(...given);
