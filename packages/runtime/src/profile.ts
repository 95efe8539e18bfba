import { rootBuilder, type BuilderOptions, type RootParts } from "./builder/root.js";
import type { BuilderFor, BuilderFrom, Relaxed } from "./builder/types.js";
import { scopeOf, type Definition, type Scope } from "./guards/definition.js";
import { NO_OPTIONS, validateAs } from "./guards/validate.js";
import { ValidationError, type ValidateOptions, type ValidationResult } from "./issue.js";
import { isObject } from "./json.js";
import { accessSlice, type SliceRoute } from "./slice-access.js";
import { standardSchema, type StandardSchema } from "./standard-schema.js";

/** The guards of a profile, an extension or a logical model. */
export interface Profile<Value, Slices = unknown> {
  /** The canonical URL. */
  readonly url: string;
  /** The FHIR type that it constrains, or the name of a logical model. */
  readonly type: string;
  /** Whether a value conforms. Stops at the first error. */
  is(value: unknown, options: ValidateOptions): value is Value;
  /** Whether a value conforms. Stops at the first error. */
  is(value: unknown): value is Value;
  /** Every issue of a value, with what could not be checked. */
  validate(value: unknown, options?: ValidateOptions): ValidationResult;
  /** The value itself, typed. Throws a `ValidationError` if it does not conform. */
  parse(value: unknown, options?: ValidateOptions): Value;
  /** Typed getters and guards, one for each slice. */
  readonly slices: Slices;
  readonly "~standard": StandardSchema<Value>;
}

/** A profile that is not abstract. */
export interface BuildableProfile<
  Value,
  Slices,
  Builder,
  CompleteBuilder,
  Base = Value,
  Partly extends BuilderFrom = BuilderFrom & { builder: Builder },
> extends Profile<Value, Slices> {
  /** Starts from the fixed values. Each required element has still to be set. */
  builder(): Builder;
  /** Starts from a copy of a value that conforms. `build()` gives it back with only the changes that are asked for. */
  builder(from: Value, options?: BuilderOptions): CompleteBuilder;
  /** Starts from a copy of a value that has every required element. `build()` checks the lengths of its lists. */
  builder(from: Relaxed<Value>, options?: BuilderOptions): CompleteBuilder;
  /** Starts from a copy of `from`. The required elements that it may lack have still to be set. */
  builder<From extends Relaxed<Partial<Base>>>(
    from: From & { readonly [Key in Exclude<keyof From, keyof Base>]: never },
    options?: BuilderOptions,
  ): BuilderFor<Partly, Builder, From>;
  /** Starts from the fixed values, and from a copy of `from`. Each required element has still to be set. */
  builder(from?: Partial<Base>): Builder;
}

export interface ProfileParts extends RootParts {
  readonly slices?: Readonly<Record<string, () => SliceRoute>>;
}

/** Assembles a profile's value. The generated annotation gives it its type. */
export function defineProfile<Typed extends Profile<unknown>>(
  definition: Definition,
  parts: ProfileParts = {},
): Typed {
  let known: Scope | undefined;
  const scope = (): Scope => (known ??= scopeOf([definition], false));
  // As a callback of `filter` or `map`, a guard gets an index in the place of options.
  const check = (value: unknown, listsIssues: boolean, options: unknown): ValidationResult =>
    validateAs(value, definition, scope(), listsIssues, isObject(options) ? options : NO_OPTIONS);
  const validate = (value: unknown, options?: ValidateOptions): ValidationResult =>
    check(value, true, options);
  const parse = (value: unknown, options?: ValidateOptions): unknown => {
    if (check(value, false, options).valid) return value;
    throw new ValidationError(validate(value, options).issues);
  };
  const builder = (from?: unknown, options?: BuilderOptions): unknown =>
    rootBuilder(profile, definition, parts, from, options);
  const profile: Profile<unknown> = {
    url: definition.url,
    type: definition.type,
    is: (value: unknown, options?: ValidateOptions): value is unknown => check(value, false, options).valid,
    validate,
    parse,
    slices: Object.fromEntries(
      Object.entries(parts.slices ?? {}).map(([name, route]) => [name, accessSlice(route, scope)]),
    ),
    "~standard": standardSchema(validate),
    ...(parts.plan && { builder }),
  };
  return profile as Typed;
}
