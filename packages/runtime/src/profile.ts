import { createBuilder, type Ending } from "./builder/builder.js";
import { copy, mergePattern } from "./builder/merge.js";
import type { Plan } from "./builder/plan.js";
import { scopeOf, type Definition, type Scope } from "./guards/definition.js";
import { NO_OPTIONS, validateAs } from "./guards/validate.js";
import { ValidationError, type ValidateOptions, type ValidationResult } from "./issue.js";
import { isObject, itemsOf, type JsonObject } from "./json.js";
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
export interface BuildableProfile<Value, Slices, Builder, CompleteBuilder, Base = Value> extends Profile<
  Value,
  Slices
> {
  /** Starts from a copy of a value that conforms, so nothing is missing. */
  builder(from: Value): CompleteBuilder;
  /** Starts from the fixed values, and from a copy of `from`. Each required element has still to be set. */
  builder(from?: Partial<Base>): Builder;
}

export interface ProfileParts {
  readonly plan?: Plan;
  /** The fixed or pattern value of the root itself. */
  readonly pattern?: unknown;
  readonly slices?: Readonly<Record<string, () => SliceRoute>>;
}

/** Assembles a profile's value. The generated annotation gives it its type. */
export function defineProfile<Typed extends Profile<unknown>>(
  definition: Definition,
  { plan, pattern, slices = {} }: ProfileParts = {},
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
  const ending: Ending = {
    finish: (value) => withIdentity(mergePattern(value, pattern) as JsonObject, definition),
    check(value, misfits, options) {
      parse(value, options);
      if (misfits.length === 0 || options?.ignoreRules?.includes("slice-mismatch")) return;
      const { type, url } = definition;
      throw new ValidationError(
        misfits.map(({ path, message }) => ({
          severity: "error",
          code: "structure",
          rule: "slice-mismatch",
          path: type + path,
          message,
          profile: url,
        })),
      );
    },
  };
  const builder = (from: unknown = {}): unknown => {
    if (!isObject(from)) throw new TypeError("A builder starts from an object.");
    return createBuilder({ plan: plan as Plan, value: copy(from, true) as JsonObject, ending });
  };
  const profile: Profile<unknown> = {
    url: definition.url,
    type: definition.type,
    is: (value: unknown, options?: ValidateOptions): value is unknown => check(value, false, options).valid,
    validate,
    parse,
    slices: Object.fromEntries(
      Object.entries(slices).map(([name, route]) => [name, accessSlice(route, scope)]),
    ),
    "~standard": standardSchema(validate),
    ...(plan && { builder }),
  };
  return profile as Typed;
}

/** A resource with its type first, and its profile among those that it claims. */
function withIdentity(value: JsonObject, { kind, type, url, rules }: Definition): JsonObject {
  if (kind !== "resource") return value;
  const meta = isObject(value.meta) ? value.meta : {};
  const claims = itemsOf(meta.profile);
  const isClaimed =
    !rules || claims.some((claim) => typeof claim === "string" && claim.split("|")[0] === url);
  const identity = { resourceType: type, id: value.id, meta: value.meta };
  return { ...identity, ...value, ...(!isClaimed && { meta: { ...meta, profile: [...claims, url] } }) };
}
