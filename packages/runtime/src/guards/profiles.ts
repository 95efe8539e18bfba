import { isObject, type JsonObject } from "../json.js";
import { findCanonical, type Definition, type ObjectDefinition } from "./definition.js";
import { placeOf, type Place } from "./place.js";
import { locate } from "./references/locate.js";
import type { Findings, Run } from "./run.js";

/** How many trials may run one within another, as profile discriminators follow references. */
const MAX_TRIALS = 16;

/** Applies what a profile adds to its base type, at the current path. */
export function checkProfile(run: Run, value: unknown, profile: Definition, element?: unknown): void {
  if (!profile.rules || run.stopped) return;
  const outer = run.profile;
  run.profile = profile.url;
  if (profile.kind === "primitive") profile.rules(value, run, element);
  else if (isObject(value)) profile.rules(value, run);
  run.profile = outer;
}

/** The same for a resource, which its claim, its slot in a Bundle and references to it may all hold to one profile. */
export function checkProfileOnce(run: Run, resource: JsonObject, profile: Definition): void {
  if (run.trials > 0 || run.isFirst(resource, profile)) checkProfile(run, resource, profile);
}

function verdict({ errors, inDoubt }: Findings): boolean | undefined {
  return errors > 0 ? false : inDoubt ? undefined : true;
}

/** Whether checks would pass; undefined if one of them cannot be decided. */
export function passes(run: Run, check: () => void): boolean | undefined {
  return run.trials < MAX_TRIALS ? verdict(run.trial(check)) : undefined;
}

/** Whether a value meets what a profile adds to its base type. The base type is checked where the value stands. */
export function conformsTo(
  run: Run,
  value: unknown,
  profile: Definition,
  place?: Place,
): boolean | undefined {
  if (profile.kind !== "resource") return passes(run, () => checkProfile(run, value, profile));
  if (!isObject(value) || !isOfType(value, profile.type)) return false;
  if (!profile.rules) return true;
  const verdicts = run.memo<JsonObject, boolean | undefined>(profile.rules);
  if (verdicts.has(value)) return verdicts.get(value);
  // A circle of references conforms unless something on it does not.
  verdicts.set(value, true);
  const where = place ?? locate(run, value) ?? placeOf(value, profile.type);
  const result = passes(run, () => run.at(where, () => checkProfile(run, value, profile)));
  verdicts.set(value, result);
  return result;
}

export function isOfType(resource: JsonObject, type: string): boolean {
  if (type === "DomainResource")
    return !["Bundle", "Binary", "Parameters"].includes(resource.resourceType as string);
  return type === resource.resourceType || type === "Resource";
}

/** Checks a choice of profiles, of which one must hold. A URL stands for a profile that is not available. */
export function checkAnyProfile(
  run: Run,
  value: unknown,
  profiles: readonly (Definition | string)[],
  element?: unknown,
): void {
  const [only] = profiles;
  if (profiles.length === 1 && typeof only === "object") {
    return only.kind === "resource" && isObject(value)
      ? checkProfileOnce(run, value, only)
      : checkProfile(run, value, only, element);
  }
  const urls = profiles.map((profile) => (typeof profile === "string" ? profile : profile.url)).join(", ");
  const known = profiles.filter((profile) => typeof profile !== "string");
  const verdicts = known.map((profile) => passes(run, () => checkProfile(run, value, profile, element)));
  if (verdicts.includes(true)) return;
  if (known.length < profiles.length)
    return run.notChecked(`A profile is not available, so this is not checked against ${urls}.`);
  if (verdicts.includes(undefined))
    return run.notChecked(`It cannot be decided offline whether this meets one of ${urls}.`);
  const near = nearest(run, known, (profile) => checkProfile(run, value, profile, element));
  run.error(
    "structure",
    "profile-choice",
    `Expected a value that meets one of ${urls}.${near ? ` The nearest is ${near.candidate.url}: ${near.reason}` : ""}`,
  );
}

/** The candidate whose checks find the fewest errors, with the first of them. */
export function nearest<Candidate>(
  run: Run,
  candidates: readonly Candidate[],
  check: (candidate: Candidate) => void,
): { candidate: Candidate; reason: string } | undefined {
  if (!run.findings.issues || run.trials > 0) return undefined;
  const tried = candidates.map((candidate) => ({ candidate, ...run.trial(() => check(candidate), true) }));
  const [best] = tried.filter(({ errors }) => errors > 0).sort((a, b) => a.errors - b.errors);
  const issue = best?.issues?.find(({ severity }) => severity === "error");
  return best && issue && { candidate: best.candidate, reason: `${issue.path}: ${issue.message}` };
}

/** Says so where `url|version` has found another version. `1.2` stands for any `1.2.x`. */
export function noteOtherVersion(
  run: Run,
  canonical: string,
  { version = "4.0.1" }: Definition,
  key?: string,
): void {
  const wanted = canonical.split("|")[1];
  if (wanted && !`${version}.`.startsWith(`${wanted}.`))
    run.notFollowed(`This version of the profile is not loaded, so ${version} is used.`, key);
}

/** The profiles that a resource claims and the run knows. */
export function claimedProfiles(run: Run, resource: JsonObject): ObjectDefinition[] {
  const claims = isObject(resource.meta) ? resource.meta.profile : undefined;
  const profiles: ObjectDefinition[] = [];
  if (!Array.isArray(claims)) return profiles;
  for (let index = 0; index < claims.length; index++) {
    const claim: unknown = claims[index];
    if (typeof claim !== "string") continue;
    const profile = findCanonical(run.scope, claim);
    if (profile?.kind === "resource" && isOfType(resource, profile.type)) {
      if (claim !== profile.url) noteOtherVersion(run, claim, profile, `meta.profile[${index}]`);
      profiles.push(profile);
    } else if (profile) {
      run.error(
        "structure",
        "resource-type",
        `This profile is for the type ${profile.type}. Remove it.`,
        "meta.profile",
        index,
      );
    } else
      run.notFollowed("This guard does not know the profile that is claimed here.", `meta.profile[${index}]`);
  }
  return profiles;
}
