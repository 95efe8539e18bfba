// Profiles that a value is held to besides the one at hand.
import { isObject, type JsonObject } from "../../json.js";
import { findCanonical, type Check, type Definition } from "../definition.js";
import { checkAnyProfile, isOfType } from "../profiles.js";
import type { Run } from "../run.js";

/** Checks a profile that another imposes. A URL stands for one that is not available. */
export function checkImposed(
  run: Run,
  value: unknown,
  profile: Definition | string,
  element?: unknown,
): void {
  if (
    typeof profile !== "string" &&
    profile.kind === "resource" &&
    isObject(value) &&
    !isOfType(value, profile.type)
  ) {
    const message = `The imposed profile ${profile.url} is for a ${profile.type}.`;
    return run.error("structure", "resource-type", message, "resourceType");
  }
  // Profiles may impose one another in a circle.
  const underWay = run.memo<unknown, true>(
    `imposing ${typeof profile === "string" ? profile : `${profile.url}|${profile.version}`}`,
  );
  if (underWay.has(value)) return;
  underWay.set(value, true);
  checkAnyProfile(run, value, [profile], element);
  underWay.delete(value);
}

/** By type of resource, the profiles that a guide's `ImplementationGuide.global` holds every one to. */
export type Globals = Readonly<Record<string, readonly string[]>>;

export function globalsCheck(globals: Globals): Check {
  const byType = Object.entries(globals);
  return (resource, run) => {
    for (const [type, urls] of byType) {
      if (isOfType(resource, type))
        for (const url of urls) checkImposed(run, resource, findCanonical(run.scope, url) ?? url);
    }
  };
}

/** A profile on an interface, such as CanonicalResource, is for the types that implement it. */
export function checkImplements(
  run: Run,
  { resourceType }: JsonObject,
  name: string,
  types: readonly unknown[],
): void {
  if (!types.includes(resourceType))
    run.error("structure", "resource-type", `Expected a type of resource that is a ${name}.`, "resourceType");
}
