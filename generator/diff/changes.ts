export const BUMPS = ["none", "patch", "minor", "major"] as const;

export type Bump = (typeof BUMPS)[number];

/** `writers`: what was valid no longer is. `readers`: what was guaranteed no longer is. `api`: a name goes. */
export type Audience = "writers" | "readers" | "api";

export type ChangeKind =
  | "added"
  | "removed"
  | "renamed"
  | "cardinality"
  | "type"
  | "target"
  | "fixed"
  | "pattern"
  | "limit"
  | "binding"
  | "value-set"
  | "slice"
  | "slicing"
  | "invariant"
  | "context"
  | "modifier"
  | "must-support"
  | "wording"
  | "status"
  | "version";

/** A change, apart from where it is. */
export interface Finding {
  readonly kind: ChangeKind;
  readonly bump: Exclude<Bump, "none">;
  readonly breaks: readonly Audience[];
  readonly message: string;
}

export interface Change extends Finding {
  /** The canonical URL of the profile or value set; for the release as a whole, its package id. */
  readonly profile: string;
  /** The name of its export. */
  readonly name: string;
  /** An element id, such as `Patient.telecom:phone.use`. */
  readonly path: string;
}

export type Breaks = Partial<Record<Audience, boolean>>;

/** A change is major if it breaks anybody, and else has the bump `otherwise`. */
export function finding(
  kind: ChangeKind,
  message: string,
  broken: Breaks = {},
  otherwise: "minor" | "patch" = "patch",
): Finding {
  const breaks = (["writers", "readers", "api"] as const).filter((audience) => broken[audience]);
  return { kind, bump: breaks.length > 0 ? "major" : otherwise, breaks, message };
}

export function breaksAny(findings: readonly Finding[], audience: Audience): boolean {
  return findings.some(({ breaks }) => breaks.includes(audience));
}

export function bumpOf(findings: readonly { readonly bump: Bump }[]): Bump {
  return BUMPS.findLast((bump) => findings.some((found) => found.bump === bump)) ?? "none";
}

const SHOWN = 6;

/** `a, b, c and 4 more` */
export function listed(items: readonly string[]): string {
  const more = items.length - SHOWN;
  return more > 1 ? `${items.slice(0, SHOWN).join(", ")} and ${more} more` : items.join(", ");
}
