import type { Gap } from "../emit/guards/guard-module.js";
import type { Skipped } from "../snapshot/faults.js";
import type { Mark } from "./workspaces/manifest.js";

export interface GeneratedWorkspace {
  /** The npm name. */
  readonly name: string;
  /** Its folder in `out`. */
  readonly folder: string;
  /** `dependency`: the part of another guide that is needed. `base`: the runtime, or a FHIR core. */
  readonly role: Mark["role"];
  /** The FHIR package, as `id@version`. */
  readonly guide?: string;
  readonly profiles: number;
  readonly extensions: number;
  readonly logicalModels: number;
  readonly valueSets: number;
  /** Undefined where there are none. */
  readonly questionnaires?: number | undefined;
  /** The rules that its guards report as `not-checked`. */
  readonly notChecked: readonly Gap[];
  /** An export to try first. */
  readonly sample?: string | undefined;
}

export interface GenerateResult {
  /** The absolute path of the folder that holds the workspaces. */
  readonly out: string;
  readonly workspaces: readonly GeneratedWorkspace[];
  /** The files that were written or deleted, by absolute path. With `check`, those that would be. */
  readonly changed: readonly string[];
  /** Every fault of the definitions is among these, with what can be done about it. */
  readonly warnings: readonly string[];
  /** The definitions that could not be used, and are left out. */
  readonly skipped: readonly Skipped[];
  /** The local files and folders that the result depends on. */
  readonly inputs: readonly string[];
}
