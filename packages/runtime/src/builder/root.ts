// The outermost builder: where it starts from, and how its value is finished and checked.
import type { Definition } from "../guards/definition.js";
import { ValidationError, type ValidateOptions } from "../issue.js";
import { isObject, itemsOf, own, type JsonObject } from "../json.js";
import type { ProfileGuard } from "../profile.js";
import { createBuilder, type Ending } from "./builder.js";
import { complete } from "./complete.js";
import { copy, derive, isExisting } from "./copy.js";
import { identities, identityOf } from "./identity.js";
import { mergePattern } from "./merge.js";
import type { Plan } from "./plan.js";

export interface BuilderOptions {
  /**
   * Whether to name the profile in `meta.profile`. By default the builder does, unless it starts from a resource
   * that conforms without naming it.
   */
  readonly claim?: boolean | undefined;
}

/** What the outermost builder needs to know of its profile. */
export interface RootParts {
  readonly plan?: Plan;
  /** The fixed or pattern value of the root itself. */
  readonly pattern?: unknown;
  /** The value that the profile prescribes for `meta.profile`, where that is not its plain URL. */
  readonly claim?: string;
  /** How many values `meta.profile` can take, where that is limited. */
  readonly maxClaims?: number;
  /** For a Bundle: gives its entries their URLs, and points references at them. */
  readonly wire?: (bundle: JsonObject) => JsonObject;
}

export function rootBuilder(
  { is, parse }: ProfileGuard<unknown>,
  { kind, type, url, rules }: Definition,
  { pattern, claim = url, maxClaims = Infinity, wire, ...parts }: RootParts,
  from: unknown = {},
  options?: BuilderOptions,
): unknown {
  if (!isObject(from)) throw new TypeError("A builder starts from an object.");
  const plan = parts.plan as Plan;
  const source = copy(from, "existing");
  const conforms = is(source);
  const start = (conforms || from.resourceType ? source : copy(from, "new")) ?? {};
  const claimsOf = (value: unknown): readonly unknown[] => itemsOf(own(own(value, "meta"), "profile"));
  const isOwn = (other: unknown): boolean => other === claim || String(other).split("|")[0] === url;
  const mustClaim =
    kind === "resource" &&
    maxClaims > 0 &&
    (options?.claim ?? (rules && (!conforms || claimsOf(from).some(isOwn))));

  const ending: Ending = {
    finish(given, misfits) {
      // The claim needs a `meta`, in which the profile may pre-set more.
      let value = mustClaim ? derive(given, { meta: given.meta ?? {} }) : given;
      value = mergePattern(complete(value, plan, misfits), pattern) as JsonObject;
      const claims = claimsOf(value);
      if (mustClaim && isObject(value.meta) && claims.length < maxClaims && !claims.some(isOwn))
        value = derive(value, { meta: derive(value.meta, { profile: [...claims, claim] }) });
      if (kind === "resource" && !isExisting(value))
        value = derive(value, {}, { resourceType: type, id: value.id, meta: value.meta });
      const result = copy(wire?.(value) ?? value) ?? {};
      identities.set(result, { earlier: identityOf(from) });
      return result;
    },
    check(value, misfits, validateOptions?: ValidateOptions) {
      parse(value, validateOptions);
      if (misfits.length === 0 || validateOptions?.ignoreRules?.includes("slice-mismatch")) return;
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
  return createBuilder({ plan, value: start as JsonObject, ending });
}
