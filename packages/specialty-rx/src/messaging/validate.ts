import type { Bundle } from "fhir/r4.js";
import {
  resolverFor,
  type Issue,
  type Profile,
  type ValidateOptions,
  type ValidationResult,
} from "@igsmith/runtime";
import { validate } from "../generated/index.js";
import { SpecialtyRxPractitioner } from "../generated/SpecialtyRxPractitioner.js";
import { objectsIn, resourcesOf, tolerating } from "./envelope.js";

export const verdictOf = (issues: Issue[]): ValidationResult => ({
  valid: issues.every(({ severity }) => severity !== "error"),
  issues,
});

/** The issues of a resource that sits at `path`, with paths from there. */
export function issuesAt(
  path: string,
  profile: Profile<unknown>,
  value: unknown,
  options: ValidateOptions,
): Issue[] {
  const { issues } = profile.validate(value, options);
  return issues.map((issue) => ({ ...issue, path: path + issue.path.slice(profile.type.length) }));
}

/**
 * Checks a message with the package's `validate`, since a search result may hold resources of any type and the
 * Bundle's own guard knows only those that its profile names. A prescriber that breaks its stricter profile
 * also gets an issue at each element that is wrong.
 */
export function validateMessage(
  profile: Profile<unknown>,
  bundle: Bundle,
  options: ValidateOptions,
): ValidationResult {
  const { issues } = validate(bundle, { ...options, profile: profile.url });
  const parameters = objectsIn(resourcesOf(bundle, "Parameters")[0]?.parameter);
  const reference = parameters.find(({ name }) => name === "prescriber")?.valueReference;
  const prescriber = reference && resolverFor(bundle)(reference);
  const at = prescriber ? (bundle.entry ?? []).findIndex((entry) => entry?.resource === prescriber) : -1;
  if (at < 0) return verdictOf(issues);
  const isNew = (issue: Issue): boolean =>
    issue.severity === "error" &&
    !issues.some(({ path, rule }) => path === issue.path && rule === issue.rule);
  const more = issuesAt(`Bundle.entry[${at}].resource`, SpecialtyRxPractitioner, prescriber, options);
  return verdictOf([...issues, ...more.filter(isNew)]);
}

/** A composed Bundle, claiming its profile. Throws a `ValidationError` if it does not conform. */
export function conforming<Value>(
  profile: Profile<Value> & { builder(from: Bundle, options: { claim: true }): { draft(): unknown } },
  bundle: Bundle,
  options: ValidateOptions,
): Value {
  const claimed = profile.builder(bundle, { claim: true }).draft();
  tolerating(validateMessage(profile, claimed as Bundle, options), { tolerate: [] });
  return claimed as Value;
}
