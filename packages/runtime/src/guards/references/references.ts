import { noteLink } from "../../fhirpath/local-references.js";
import type { JsonObject } from "../../json.js";
import { findCanonical, type Definition } from "../definition.js";
import type { ResourcePlace } from "../place.js";
import { isAbsoluteUri } from "../primitives.js";
import { checkProfileOnce, type checkAnyProfile } from "../profiles.js";
import type { Run } from "../run.js";
import { askCaller, candidates } from "./resolve.js";
import { typeNamedBy, typeStatedIn } from "./target-type.js";

/** What a reference may point to. */
export interface Targets {
  /** Absent where any type will do. */
  readonly types?: readonly string[];
  /** By type, the profiles of which the target must meet one. `*` holds those whose type is not known. */
  readonly profiles?: Readonly<Record<string, readonly string[]>>;
  /** `checkAnyProfile`, where a type has several profiles. */
  readonly choose?: typeof checkAnyProfile;
}

const WHITE_SPACE = /[ \t-\r]/;

/** https://hl7.org/fhir/R4/references.html#literal, and the search URLs that a transaction may hold. */
export function checkReferenceRules(run: Run, { reference }: JsonObject): void {
  if (typeof reference !== "string") return;
  if (reference[0] === "#") return noteLink(run, reference);
  const query = reference.indexOf("?");
  const isWellFormed =
    query < 0
      ? !WHITE_SPACE.test(reference)
      : isAbsoluteUri(reference) ||
        reference
          .slice(query + 1)
          .split("&")
          .every((part) => part.indexOf("=") > 0);
  if (!isWellFormed || run.scope.entries?.isUnmatchable(run, reference))
    run.error(
      "value",
      "reference-format",
      "Expected Type/id, an absolute URL, #id, or in a transaction Type?name=value.",
      "reference",
    );
  else run.scope.entries?.checkResolved(run, reference);
}

function targetOf(run: Run, reference: string): ResourcePlace | undefined {
  const found = candidates(run, reference, run.place);
  if (found.length > 1) run.scope.entries?.checkRival(run, found[1] as ResourcePlace);
  return found[0] ?? askCaller(run, reference);
}

export const UNRESOLVED = "The reference cannot be resolved here, so its target is not checked.";

export function checkTargets(run: Run, node: JsonObject, { types, profiles, choose }: Targets): void {
  const reference = typeof node.reference === "string" ? node.reference : undefined;
  const target = reference === undefined ? undefined : targetOf(run, reference);
  const stated = typeStatedIn(node);
  let named = reference === undefined ? undefined : typeNamedBy(run, reference);
  const isUnexpected = types ? isOutside(named, types) : (stated ?? named) !== named;
  if (named && isUnexpected && run.scope.entries?.reportNoType(run, named)) named = undefined;
  const found = target?.resource.resourceType ?? named;

  if (types && (isOutside(found, types) || isOutside(stated, types)))
    return run.error("structure", "reference-type", `Expected a reference to ${types.join(" or ")}.`);
  if (found && ((stated ?? found) !== found || (named ?? found) !== found))
    return run.error("structure", "reference-type", "The target is of another type than the reference says.");
  if (reference === undefined) return;

  if (target) {
    const urls =
      profiles && typeof found === "string" && Object.hasOwn(profiles, found)
        ? profiles[found]
        : profiles?.["*"];
    if (urls) checkTargetProfiles(run, target, urls, choose);
  } else if (profiles ?? (types && !found && !stated)) {
    run.notFollowed(UNRESOLVED);
  }
}

function isOutside(type: unknown, types: readonly string[]): boolean {
  return typeof type === "string" && !types.includes(type);
}

/** Checks the kind of a reference, where a profile does not allow all kinds. */
export function checkAggregation(run: Run, { reference }: JsonObject, modes: readonly string[]): void {
  if (typeof reference !== "string") return;
  const isBundled = candidates(run, reference, run.place).length > 0;
  const actual =
    reference[0] === "#" ? ["contained"] : isBundled ? ["referenced", "bundled"] : ["referenced"];
  if (actual.some((mode) => modes.includes(mode))) return;
  // A profile's own guard also serves builders, whose resources are put in their Bundle afterwards.
  if (
    reference[0] !== "#" &&
    modes.includes("bundled") &&
    !run.place.parent?.resource &&
    !run.scope.isComplete
  ) {
    run.notChecked("The target must be in the same Bundle, but the resource is checked outside one.");
  } else run.error("structure", "reference-aggregation", `Expected a target that is ${modes.join(" or ")}.`);
}

/** Checks whether a reference names one version of its target, where a profile demands or forbids that. */
export function checkVersioning(run: Run, { reference }: JsonObject, mode: "independent" | "specific"): void {
  if (typeof reference !== "string" || reference[0] === "#") return;
  const isSpecific = reference.includes("/_history/");
  if (isSpecific === (mode === "specific")) return;
  run.error(
    "value",
    "reference-version",
    isSpecific
      ? "Expected a reference without a version. Remove /_history/ and what follows."
      : "Expected a reference to one version, such as Type/id/_history/1.",
    "reference",
  );
}

function checkTargetProfiles(
  run: Run,
  target: ResourcePlace,
  urls: readonly string[],
  choose: Targets["choose"],
): void {
  // A trial judges the value itself. Its references are followed where it stands.
  if (run.trials > 0) return;
  const profiles = urls.map((url): Definition | string => findCanonical(run.scope, url) ?? url);
  if (profiles.every((profile) => typeof profile === "string")) {
    return run.notFollowed(
      `This guard does not know ${urls.join(" or ")}, so the target is not checked against it.`,
    );
  }
  if (!run.isFirst(target.resource, urls)) return;
  (run.pending ??= []).push(() =>
    run.at(target, () =>
      choose
        ? choose(run, target.resource, profiles)
        : checkProfileOnce(run, target.resource, profiles[0] as Definition),
    ),
  );
}
