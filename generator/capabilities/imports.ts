import { isObject, textsAt, valuesAt } from "../common/json.js";
import type { Definition } from "../load/library.js";
import type { Models } from "../model/models.js";
import { textsWithStance, weaker, type Expectation } from "./expectations.js";

export type StatementSource = Definition<"CapabilityStatement">;

/** A statement that has a say in another: that one itself, or one that it imports. */
export interface Contribution {
  readonly source: StatementSource;
  /** The `rest` entries that count. */
  readonly rests: readonly unknown[];
  /** What is imported with SHOULD or MAY is asked for no more firmly than that. */
  readonly limit: Expectation;
  readonly warn: (fault: string) => void;
}

/** The statement first, then its imports level by level. Empty if the statement itself cannot be read. */
export function contributionsTo(models: Models, root: StatementSource): Contribution[] {
  const limits = new Map<StatementSource, Expectation>([[root, "SHALL"]]);
  const contributions: Contribution[] = [];
  let mode: string | undefined;
  for (const [source, limit] of limits) {
    const { resource } = source;
    const warn = (fault: string): void => void models.warnings.add(`${resource.url}: ${fault}`);
    const rests = valuesAt(resource, "rest");
    if (!rests.every(isObject) || !rests.flatMap((rest) => valuesAt(rest, "resource")).every(isObject)) {
      warn("rest is not a list of objects with a list of resources each, so the statement is skipped.");
      continue;
    }
    // A system that has both sides is called by its server side.
    const modeOf = (rest: unknown): string => textsAt(rest, "mode")[0] ?? "server";
    const own = [mode, "server", ...rests.map(modeOf)].find((wish) =>
      rests.some((rest) => modeOf(rest) === wish),
    );
    mode ??= own;
    contributions.push({ source, limit, warn, rests: rests.filter((rest) => modeOf(rest) === own) });

    for (const [url, stance = "SHALL"] of textsWithStance(resource, "imports")) {
      if (stance === "NOT") continue;
      const imported = models.resolve("CapabilityStatement", url, source.package);
      if (!imported) warn(`it imports ${url}, which is not available. Its client lacks what that declares.`);
      else if (!limits.has(imported)) limits.set(imported, weaker(limit, stance));
    }
  }
  return contributions;
}
