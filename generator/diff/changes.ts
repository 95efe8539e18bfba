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
  /** What changed. One that starts with "It" is given its subject when it is reported. */
  readonly message: string;
  /** What an app has to do about a breaking change. */
  readonly advice?: string;
  /** The FHIRPath of an invariant that was rewritten. */
  readonly expressions?: { readonly before: string; readonly after: string };
  /**
   * The earlier name of an export that the guide renames. A workspace's constraint lock keeps that name,
   * so `upgrade` does not count the change.
   */
  readonly lockedName?: string;
}

export interface Change extends Finding {
  /** The canonical URL of the profile or value set; for the release as a whole, its package id. */
  readonly profile: string;
  /** The name of its export. */
  readonly name: string;
  /** An element id, such as `Patient.telecom:phone.use`. */
  readonly path: string;
}

/** Whom a change breaks: `true`, or a sentence that tells them what to do. */
export type Breaks = Partial<Record<Audience, boolean | string>>;

const GENERAL_ADVICE: Readonly<Record<Audience, string>> = {
  writers: "Check that the data that you send still passes.",
  readers: "Check that your code does not rely on the old rule.",
  api: "Code that uses the old name stops compiling.",
};

/** A change is major if it breaks anybody, and else has the bump `otherwise`. */
export function finding(
  kind: ChangeKind,
  message: string,
  broken: Breaks = {},
  otherwise: "minor" | "patch" = "patch",
): Finding {
  const breaks = (["writers", "readers", "api"] as const).filter((audience) => broken[audience]);
  if (breaks.length === 0) return { kind, bump: otherwise, breaks, message };
  const advice = breaks.map((audience) => {
    const given = broken[audience];
    return typeof given === "string" ? given : GENERAL_ADVICE[audience];
  });
  return { kind, bump: "major", breaks, message, advice: [...new Set(advice)].join(" ") };
}

/** Two findings with the same statement say the same thing, wherever they are. */
export function statementOf({ message, expressions }: Finding): string {
  return expressions ? JSON.stringify([message, expressions]) : message;
}

export function breaksAny(findings: readonly Finding[], audience: Audience): boolean {
  return findings.some(({ breaks }) => breaks.includes(audience));
}

export function bumpOf(findings: readonly { readonly bump: Bump }[]): Bump {
  return BUMPS.findLast((bump) => findings.some((found) => found.bump === bump)) ?? "none";
}

const SHOWN = 6;

/** `a, b and c`, or `a, b, c and 4 more` */
export function listed(items: readonly string[], conjunction: "and" | "or" = "and"): string {
  const more = items.length - SHOWN;
  const shown = more > 1 ? [...items.slice(0, SHOWN), `${more} more`] : items;
  return shown.length > 1
    ? `${shown.slice(0, -1).join(", ")} ${conjunction} ${shown.at(-1)}`
    : shown.join("");
}
