// The guard of a Questionnaire that an app gets at run time.
import { scopeOf } from "../guards/definition.js";
import { placeOf } from "../guards/place.js";
import { Run } from "../guards/run.js";
import { finish, NO_OPTIONS } from "../guards/validate.js";
import { ValidationError, type ValidateOptions, type ValidationResult } from "../issue.js";
import { isObject } from "../json.js";
import type { Profile } from "../profile.js";
import { standardSchema } from "../standard-schema.js";
import { objectsIn } from "./form.js";
import { formCheck } from "./lookup.js";
import { readForm } from "./read-form.js";
import { valueSetsAmong } from "./value-sets.js";

export interface QuestionnaireGuardOptions {
  /** The ValueSets and CodeSystems that the Questionnaire names and does not contain. Other resources are passed over. */
  readonly resources?: readonly unknown[] | undefined;
}

/**
 * A guard for the responses to a Questionnaire, with no generation step. `profile` is QuestionnaireResponse or a
 * profile on it, and checks all that is not the Questionnaire's business. Expressions are `not-checked`.
 * Throws a `TypeError` that names the element if the Questionnaire cannot be used.
 */
export function questionnaireGuard<Response>(
  questionnaire: unknown,
  profile: Pick<Profile<Response>, "type" | "validate" | "parse">,
  { resources }: QuestionnaireGuardOptions = {},
): Profile<Response> {
  if (!isObject(questionnaire) || questionnaire.resourceType !== "Questionnaire")
    throw new TypeError("questionnaireGuard() takes a Questionnaire as its first argument.");
  if (profile?.type !== "QuestionnaireResponse")
    throw new TypeError(
      "questionnaireGuard() takes QuestionnaireResponse, or a profile on it, as its second argument.",
    );
  const valueSet = valueSetsAmong([...objectsIn(questionnaire.contained), ...objectsIn(resources)]);
  const form = readForm(questionnaire, { valueSet });
  if (!("items" in form))
    throw new TypeError(`The Questionnaire cannot be used. ${form.element}: ${form.reason}.`);
  const { type } = profile;
  const check = formCheck(form);
  const scope = scopeOf([], false);

  const validate = (value: unknown, options?: ValidateOptions): ValidationResult => {
    const result = profile.validate(value, options);
    if (!isObject(value) || value.resourceType !== type) return result;
    const run = new Run(scope, form.url, type, true, isObject(options) ? options : NO_OPTIONS);
    run.frame.node = value;
    run.place = placeOf(value, type);
    check(value, run);
    const own = finish(run);
    const issues = [...result.issues, ...own.issues];
    issues.sort((a, b) => Number(b.severity === "error") - Number(a.severity === "error"));
    return { valid: result.valid && own.valid, issues };
  };
  return {
    url: form.url,
    type,
    is: (value: unknown, options?: ValidateOptions): value is Response => validate(value, options).valid,
    validate,
    parse(value, options) {
      const { valid, issues } = validate(value, options);
      if (!valid) throw new ValidationError(issues);
      return value as Response;
    },
    slices: {},
    "~standard": standardSchema(validate),
  };
}
