import type { Check } from "../runtime/guards.js";

export interface KnownCodes {
  /** In lower case, if `ignoresCase`. */
  readonly codes: ReadonlySet<string>;
  readonly ignoresCase: boolean;
  readonly versions: readonly unknown[];
  /** Whether codes may have been added since, as they have to R4's copies of what others maintain. */
  readonly mayBeStale: boolean;
}

/** What the `system` of a Coding turns out to name. */
export type SystemFacts = KnownCodes | "value set" | "unknown";

const MAX_KNOWN = 10_000;

/** Holds each Coding to its code system, where all of that is known. */
export function codingCheck(lookUp: (system: string) => SystemFacts): Check {
  const remembered = new Map<string, SystemFacts>();
  return ({ system, code, version }, run) => {
    if (typeof system !== "string") return;
    let known = remembered.get(system);
    if (known === undefined) {
      // The URLs come from instances, so there is no end to them.
      if (remembered.size >= MAX_KNOWN) remembered.clear();
      remembered.set(system, (known = lookUp(system)));
    }
    if (known === "value set")
      return run.error(
        "value",
        "code-system",
        "This is a value set. Name the code system of the code.",
        "system",
      );
    if (known === "unknown" || typeof code !== "string") return;
    if (known.codes.has(known.ignoresCase ? code.toLowerCase() : code)) return;
    const isSure = !known.mayBeStale && (version === undefined || known.versions.includes(version));
    const message = `The code is not in ${isSure ? "" : "the loaded version of "}the code system ${system}.`;
    run[isSure ? "error" : "warn"]("code-invalid", "code-system", message, "code");
  };
}
