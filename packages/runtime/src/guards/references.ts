import type { JsonObject } from "../json.js";
import { findCanonical, type Definition } from "./definition.js";
import type { ResourcePlace } from "./place.js";
import { checkAnyProfile } from "./profiles.js";
import { parseRestful, resolveAt } from "./resolve.js";
import type { Run } from "./run.js";

const CORE = "http://hl7.org/fhir/StructureDefinition/";

/** What a reference may point to. */
export interface Targets {
  /** Absent where any type will do. */
  readonly types?: readonly string[];
  /** By type, the profiles of which the target must meet one. `*` holds those whose type is not known. */
  readonly profiles?: Readonly<Record<string, readonly string[]>>;
  /** The kinds of reference that are allowed, where not all are. */
  readonly aggregation?: readonly string[];
}

export function checkTargets(run: Run, node: JsonObject, { types, profiles, aggregation }: Targets): void {
  const reference = typeof node.reference === "string" ? node.reference : undefined;
  const target = reference === undefined ? undefined : resolveAt(run, reference, run.place);
  const found = target ? target.resource.resourceType : reference && parseRestful(reference)?.type;
  const stated = typeof node.type === "string" ? node.type.replace(CORE, "") : undefined;

  for (const type of [found, stated]) {
    if (typeof type === "string" && type !== "" && types && !types.includes(type)) {
      return run.error("structure", "reference-type", `Expected a reference to ${types.join(" or ")}.`);
    }
  }
  if (found && stated && found !== stated) {
    return run.error(
      "structure",
      "reference-type",
      "The reference points to another type than its type element says.",
    );
  }
  if (reference === undefined) return;
  if (aggregation) checkAggregation(run, reference, target, aggregation);

  if (target) {
    const urls =
      profiles && typeof found === "string" && Object.hasOwn(profiles, found)
        ? profiles[found]
        : profiles?.["*"];
    if (urls) checkTargetProfiles(run, target, urls);
  } else if (profiles ?? (types && !found && !stated)) {
    run.notFollowed("The reference cannot be resolved here, so its target is not checked.");
  }
}

function checkAggregation(
  run: Run,
  reference: string,
  target: ResourcePlace | undefined,
  modes: readonly string[],
): void {
  const isBundled = target?.parent !== undefined;
  const actual =
    reference[0] === "#" ? ["contained"] : isBundled ? ["referenced", "bundled"] : ["referenced"];
  if (actual.some((mode) => modes.includes(mode))) return;
  if (reference[0] !== "#" && modes.includes("bundled") && !run.place.parent) {
    run.notChecked("The target must be in the same Bundle, but the resource is checked outside one.");
  } else run.error("structure", "reference-aggregation", `Expected a target that is ${modes.join(" or ")}.`);
}

function checkTargetProfiles(run: Run, target: ResourcePlace, urls: readonly string[]): void {
  // A trial judges the value itself. Its references are followed where it stands.
  if (run.trials > 0) return;
  const profiles = urls.map((url): Definition | string => findCanonical(run.scope, url) ?? url);
  if (profiles.every((profile) => typeof profile === "string")) {
    return run.notFollowed(
      `This guard does not know ${urls.join(" or ")}, so the target is not checked against it.`,
    );
  }
  const queued = run.memo<JsonObject, true>(urls);
  if (queued.has(target.resource)) return;
  queued.set(target.resource, true);
  (run.pending ??= []).push(() => run.at(target, () => checkAnyProfile(run, target.resource, profiles)));
}
