import type { ValidateOptions, ValidationResult } from "../issue.js";
import { isObject } from "../json.js";
import type { Definition, Scope } from "./definition.js";
import { wrongType } from "./elements.js";
import { placeOf } from "./place.js";
import { checkProfile, isOfType } from "./profiles.js";
import { Run } from "./run.js";

export const NO_OPTIONS: ValidateOptions = {};

/** Runs the checks that were put off, and gives the result with its errors first. */
export function finish(run: Run): ValidationResult {
  if (run.pending)
    for (let next = 0; next < run.pending.length && !run.stopped; next++) run.pending[next]?.();
  const { errors, issues = [] } = run.findings;
  if (errors > 0) issues.sort((a, b) => Number(b.severity === "error") - Number(a.severity === "error"));
  return { valid: errors === 0, issues };
}

/** Checks a value against one definition. Without `listsIssues` it stops at the first error. */
export function validateAs(
  value: unknown,
  definition: Definition,
  scope: Scope,
  listsIssues: boolean,
  options: ValidateOptions,
): ValidationResult {
  const { kind, type, url } = definition;
  const run = new Run(scope, url, type, listsIssues, options);
  if (kind === "primitive") {
    definition.format(run, "value", value);
    checkProfile(run, value, definition);
  } else if (!isObject(value)) wrongType(run, "an object", value);
  else if (kind === "resource" && !isOfType(value, type)) {
    run.error("structure", "resource-type", `Expected resourceType to be "${type}".`, "resourceType");
  } else {
    run.frame.node = value;
    if (kind === "resource" || kind === "logical") run.place = placeOf(value, type);
    definition.shape(value, run);
    checkProfile(run, value, definition);
  }
  return finish(run);
}
