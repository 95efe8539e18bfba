// Most references are `Type/id` with a permitted type, and have no target at hand. One test tells that.
import type { JsonObject } from "../../json.js";
import { checkTargets, UNRESOLVED, type Targets } from "../references/references.js";
import type { Run } from "../run.js";

export function isUsualReference(reference: string, targets: Targets & { usual?: RegExp }): boolean {
  targets.usual ??= RegExp(`^(?:${targets.types?.join("|") ?? "[A-Z][A-Za-z]+"})/[^/?\\s]+$`);
  return targets.usual.test(reference);
}

/** Whether a reference other than `#id` may find a target. */
export function canResolve({ place, options }: Run): boolean {
  return place.hasEntries || options.resolve !== undefined;
}

export function quickCheckTargets(run: Run, node: JsonObject, targets: Targets): void {
  const { reference, type } = node;
  if (
    canResolve(run) ||
    type !== undefined ||
    typeof reference !== "string" ||
    !isUsualReference(reference, targets)
  )
    checkTargets(run, node, targets);
  else if (targets.profiles) run.notFollowed(UNRESOLVED);
}
