import type { PackageValidateOptions, Validate } from "../guards/package-validate.js";
import type { ValidationResult } from "../issue.js";
import { withAnswers, type AsyncHooks } from "./answers.js";

export interface AsyncValidateOptions
  extends Omit<PackageValidateOptions, keyof AsyncHooks | "profile">, AsyncHooks {
  /** The profile to check against, or its URL. By default: the profiles in `meta.profile`, else the base type. */
  readonly profile?: string | { readonly url: string } | undefined;
}

export type ValidateAsync = (value: unknown, options?: AsyncValidateOptions) => Promise<ValidationResult>;

/** The form of a `validate` whose hooks may return promises. */
export function defineValidateAsync(validate: Validate): ValidateAsync {
  return (value, { resolve, memberOf, profile: named, ...others } = {}) => {
    const profile = typeof named === "object" ? named.url : named;
    return withAnswers({ resolve, memberOf }, (hooks) => validate(value, { ...others, ...hooks, profile }));
  };
}
