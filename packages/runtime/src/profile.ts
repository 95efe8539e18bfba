import { rootBuilder, type BuilderOptions, type RootParts } from "./builder/root.js";
import type { BuilderFor, BuilderFrom, Relaxed } from "./builder/types.js";
import { scopeOf, type Definition, type Scope, type Table } from "./guards/definition.js";
import { NO_OPTIONS, validateAs } from "./guards/validate.js";
import { ValidationError, type ValidateOptions, type ValidationResult } from "./issue.js";
import { isObject } from "./json.js";
import { accessSlice, type SliceRoute } from "./slice-access.js";
import { standardSchema, type StandardSchema } from "./standard-schema.js";

/** The guards of a profile, an extension or a logical model. */
export interface ProfileGuard<Value> {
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
  readonly "~standard": StandardSchema<Value>;
}

/** Those guards, and what reads the slices. */
export interface Profile<Value, Slices = unknown> extends ProfileGuard<Value> {
  /** Typed getters and guards, one for each slice. */
  readonly slices: Slices;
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

/** The scope of one definition, which is made at its first use. */
export function lazyScope(definition: Definition, newTable?: () => Table): () => Scope {
  let known: Scope | undefined;
  return () => (known ??= scopeOf([definition], false, newTable?.()));
}

/** Assembles a profile's guards. The generated annotation gives them their type. */
export function defineGuard<Value>(
  definition: Definition,
  scope: () => Scope = lazyScope(definition),
): ProfileGuard<Value> {
  // As a callback of `filter` or `map`, a guard gets an index in the place of options.
  const check = (value: unknown, listsIssues: boolean, options: unknown): ValidationResult =>
    validateAs(value, definition, scope(), listsIssues, isObject(options) ? options : NO_OPTIONS);
  const validate = (value: unknown, options?: ValidateOptions): ValidationResult =>
    check(value, true, options);
  return {
    url: definition.url,
    type: definition.type,
    is: (value: unknown, options?: ValidateOptions): value is Value => check(value, false, options).valid,
    validate,
    parse(value, options) {
      if (check(value, false, options).valid) return value as Value;
      throw new ValidationError(validate(value, options).issues);
    },
    "~standard": standardSchema(validate) as StandardSchema<Value>,
  };
}

/** The same with its slices and its builder. */
export function defineProfile<Typed extends Profile<unknown>>(
  definition: Definition,
  parts: ProfileParts = {},
  scope: () => Scope = lazyScope(definition),
): Typed {
  const guard = defineGuard(definition, scope);
  const builder = (from?: unknown, options?: BuilderOptions): unknown =>
    rootBuilder(guard, definition, parts, from, options);
  return Object.assign(guard, parts.plan && { builder }, {
    slices: Object.fromEntries(
      Object.entries(parts.slices ?? {}).map(([name, route]) => [name, accessSlice(route, scope)]),
    ),
  }) as Profile<unknown> as Typed;
}
