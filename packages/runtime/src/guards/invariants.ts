import { FhirPathError, type Test } from "../fhirpath/index.js";
import type { CodeSet } from "./codes.js";
import type { Conformance } from "./definition.js";
import type { ReferenceLookup, Run } from "./run.js";

export interface Invariant {
  readonly key: string;
  readonly severity: "error" | "warning";
  readonly human: string;
  readonly holds: Test<CodeSet, Conformance>;
  /** Present where the expression follows references. */
  readonly references?: ReferenceLookup;
}

export function checkInvariant(run: Run, node: unknown, invariant: Invariant, element?: unknown): void {
  const isError = invariant.severity === "error";
  if (run.stopped || !(isError || run.wantsNotes)) return;
  let holds = false;
  let fault = "";
  run.doubt = undefined;
  run.references ??= invariant.references;
  try {
    holds = invariant.holds(node, run, element);
  } catch (error) {
    if (!(error instanceof FhirPathError)) throw error;
    fault = ` (${error.message})`;
  }
  if (run.doubt !== undefined) skipInvariant(run, invariant.key, invariant.severity, run.doubt);
  else if (holds) return;
  else if (isError) run.error("invariant", invariant.key, invariant.human + fault);
  else run.warn("invariant", invariant.key, invariant.human + fault);
}

export function skipInvariant(run: Run, key: string, severity: Invariant["severity"], reason: string): void {
  if (run.options.ignoreRules?.includes(key)) return;
  const message = `The invariant ${key} is not checked: ${reason}.`;
  if (severity === "error") run.notChecked(message);
  else run.notFollowed(message);
}
