// What a resource's builder may write in `meta.profile`.
import { urlOf } from "../common/canonical.js";
import { fieldNamed, literalOf, withSlices } from "./queries.js";
import type { Structure } from "./types.js";

export interface ClaimRule {
  /** The value that the profile prescribes, where that is not its plain URL. */
  readonly claim?: string | undefined;
  /** How many values there is room for, where that is limited. It is 0 where the profile's own would be refused. */
  readonly maxClaims?: number | undefined;
}

export function claimRuleOf({ kind, url, shapes: [root] }: Structure): ClaimRule {
  const meta = kind === "resource" && root ? fieldNamed(root, "meta") : undefined;
  const shape = meta?.variants[0]?.shape;
  const field = shape && fieldNamed(shape, "profile");
  const value = field?.variants[0];
  if (meta?.max === 0 || field?.max === 0) return { maxClaims: 0 };
  if (!field || !value) return {};

  const literals = withSlices(value)
    .map(literalOf)
    .filter((literal) => typeof literal === "string");
  const common = literalOf(value);
  // A profile can inherit a rule that has room for its parent's URL alone.
  const claim =
    typeof common === "string"
      ? common
      : (literals.find((literal) => urlOf(literal) === url) ??
        (value.slicing?.rules === "closed" ? literals[0] : url));
  if (claim === undefined) return { maxClaims: 0 };
  return {
    claim: claim === url ? undefined : claim,
    maxClaims: field.max === Infinity ? undefined : field.max,
  };
}
