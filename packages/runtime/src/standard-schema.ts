import type { ValidationResult } from "./issue.js";

export type StandardResult<Value> =
  | { readonly value: Value; readonly issues?: undefined }
  | { readonly issues: readonly { readonly message: string; readonly path: readonly (string | number)[] }[] };

/** Version 1 of https://standardschema.dev, by which frameworks take a profile as their schema. */
export interface StandardSchema<Value> {
  readonly version: 1;
  readonly vendor: string;
  readonly validate: (value: unknown) => StandardResult<Value>;
  /** For the compiler alone. */
  readonly types?: { readonly input: Value; readonly output: Value } | undefined;
}

export function standardSchema<Value>(validate: (value: unknown) => ValidationResult): StandardSchema<Value> {
  return {
    version: 1,
    vendor: "igsmith",
    validate(value) {
      const { valid, issues } = validate(value);
      if (valid) return { value: value as Value };
      const errors = issues.filter(({ severity }) => severity === "error");
      return { issues: errors.map(({ message, path }) => ({ message, path: pathSegments(path) })) };
    },
  };
}

/** `Patient.telecom[1].system` as `["telecom", 1, "system"]`. */
export function pathSegments(path: string): (string | number)[] {
  const steps = [...path.matchAll(/\.([^.[]+)|\[(\d+)\]/g)];
  return steps.map(([, key, index]) => key ?? Number(index));
}
