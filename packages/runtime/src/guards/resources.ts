import type { JsonObject } from "../json.js";
import type { Check, Definition } from "./definition.js";
import { placeOf } from "./place.js";
import { checkAnyProfile, checkProfileOnce, claimedProfiles, isOfType } from "./profiles.js";
import { candidates } from "./references/resolve.js";
import type { Run } from "./run.js";

/** Runs checks on the resource at the current path, with `%resource` and references rebound to it. */
export function withinResource(run: Run, resource: JsonObject, check: Check): void {
  const { place, top, frame } = run;
  run.place = placeOf(
    resource,
    run.path(),
    place,
    frame.key === "contained" ? undefined : (frame.parent?.node ?? {}),
  );
  run.top = frame;
  check(resource, run);
  run.place = place;
  run.top = top;
}

/** Checks a resource against its base type and the profiles that it claims, as far as the run knows them. */
export function checkByClaims(resource: JsonObject, run: Run): void {
  const { resourceType } = resource;
  const base = typeof resourceType === "string" ? run.scope.find(resourceType) : undefined;
  if (base?.kind === "resource" && base.type === resourceType) {
    base.shape(resource, run);
    for (const profile of claimedProfiles(run, resource)) checkProfileOnce(run, resource, profile);
    run.scope.checkGlobals?.(resource, run);
  } else if (typeof resourceType !== "string" || run.scope.isComplete) {
    run.error(
      "structure",
      "resource-type",
      "Expected resourceType to name a resource of this FHIR version.",
      "resourceType",
    );
  } else {
    run.notFollowed("The profile does not name this type of resource. The package's validate() checks it.");
  }
}

/** Checks a resource that another one holds. */
export function checkNestedResource(resource: JsonObject, run: Run): void {
  if (run.frame.key === "contained") {
    const { id } = resource;
    if (id === undefined) run.error("required", "required", "A contained resource needs an id.", "id");
    else if (typeof id === "string") {
      const [first, second] = candidates(run, `#${id}`, run.place);
      if (second && first?.path !== run.path())
        run.error("duplicate", "duplicate-id", "Another contained resource has the same id.", "id");
    }
  }
  withinResource(run, resource, checkByClaims);
}

/** A type of resource that an element permits, with the profiles of which one must then hold. */
export interface ResourceOption {
  readonly type: string;
  readonly profiles?: readonly (Definition | string)[];
}

/** Checks a nested resource against what a profile asks of it. */
export function checkResourceOptions(
  run: Run,
  resource: JsonObject,
  options: readonly ResourceOption[],
  check?: Check,
): void {
  const option = options.find(({ type }) => isOfType(resource, type));
  if (!option) {
    const types = options.map(({ type }) => type).join(" or ");
    return run.error("structure", "resource-type", `Expected a resource of type ${types}.`);
  }
  withinResource(run, resource, () => {
    if (option.profiles) checkAnyProfile(run, resource, option.profiles);
    check?.(resource, run);
  });
}

/** A definition can be well-formed and still name a code, path or expression that does not exist. */
export function noteDefinitionRules(run: Run, { resourceType }: JsonObject): void {
  run.notFollowed(
    `Whether this ${String(resourceType)} makes sense, beyond its structure and invariants, is not checked.`,
  );
}
