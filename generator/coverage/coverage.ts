import { urlOf } from "../common/canonical.js";
import { compareText, remembered } from "../common/json.js";
import { memoize } from "../common/lazy.js";
import { engineFor, engineOfProfile } from "../engine/engine-choice.js";
import type { Engine } from "../engine/engine.js";
import { canonicalOf, loadEngine, profileIn, type ValidatorOptions } from "../engine/load-engine.js";
import type { Structure } from "../model/types.js";
import { isOfType, placeOf, Run, type Place, type ResourcePlace } from "../runtime/guards.js";
import { isObject, itemsOf, own, type JsonObject, type ValidateOptions } from "../runtime/values.js";
import { planOf, type Plan, type Target } from "./must-support.js";
import { presencesIn, PRESENCES, type Presence } from "./populated-elements.js";

export interface CoverageOptions extends ValidatorOptions, Pick<ValidateOptions, "resolve" | "memberOf"> {
  /** A URL, name or id. Every resource of its type then counts for this profile, and claims are ignored. */
  readonly profile?: string | undefined;
}

/** The counts are of resources, each of which is in at most one of them. */
export interface ElementCoverage extends Target {
  readonly status: Presence | "never";
  readonly populated: number;
  /** Those that give only a reason why the value is absent. */
  readonly absent: number;
  /** Those with an item that may be in the slice, where that cannot be decided offline. */
  readonly undecided: number;
}

export interface Score {
  /** How many must-support elements were ever populated. */
  readonly covered: number;
  /** How many there are, without those whose status is `undecided`. */
  readonly total: number;
}

export interface ProfileCoverage extends Score {
  readonly url: string;
  readonly name: string;
  readonly resources: number;
  readonly elements: readonly ElementCoverage[];
}

export interface CoverageReport extends Score {
  /** From 0 to 100. It is 0 if no resource counted for any profile. */
  readonly percent: number;
  /** Nested ones included. */
  readonly resources: number;
  /** How many of them counted for no profile. */
  readonly uncounted: number;
  readonly profiles: readonly ProfileCoverage[];
  /** The first hundred profiles that were claimed but are not loaded. */
  readonly unknownProfiles: readonly string[];
  readonly warnings: readonly string[];
}

interface Counter {
  readonly plan: Plan;
  resources: number;
  readonly counts: Map<Target, Record<Presence, number>>;
}

type Resources = Iterable<unknown> | AsyncIterable<unknown>;

const MAX_UNKNOWN = 100;

/** Which must-support elements and slices a set of resources ever populates. It reads them once, and keeps none. */
export async function coverage(resources: Resources, options: CoverageOptions = {}): Promise<CoverageReport> {
  const loaded = await loadEngine(options);
  const engine = options.profile === undefined ? loaded : engineOfProfile(loaded, options.profile);
  const profile = options.profile === undefined ? undefined : profileIn(engine, options.profile);
  return coverageIn(engine, resources, profile, { resolve: options.resolve, memberOf: options.memberOf });
}

/** The same with definitions that are loaded already. */
export async function coverageIn(
  first: Engine,
  resources: Resources,
  profile: Structure | undefined,
  hooks: ValidateOptions = {},
): Promise<CoverageReport> {
  const counters = new Map<Structure, Counter>();
  const counterOf = (structure: Structure): Counter =>
    remembered(counters, structure, () => ({ plan: planOf(structure), resources: 0, counts: new Map() }));
  const owners = new Map<Structure, Engine>();
  const known = memoize<Engine, Map<string, Structure>>(() => new Map());
  const unknown = new Set<string>();
  let [seen, uncounted] = [0, 0];

  function claimed(claim: unknown, engine: Engine): Structure[] {
    if (typeof claim !== "string") return [];
    const key = [claim, urlOf(claim)].find((candidate) => engine.find(candidate));
    if (key === undefined && unknown.size < MAX_UNKNOWN) unknown.add(claim);
    if (key === undefined) return [];
    const structure = remembered(known(engine), key, () =>
      engine.models.structure(engine.sourceOf(key) as Structure["source"]),
    );
    owners.set(structure, engine);
    return [structure];
  }

  function count(place: ResourcePlace, run: Run, engine: Engine): void {
    const { resource } = place;
    const candidates = profile
      ? [profile]
      : itemsOf(own(resource.meta, "profile")).flatMap((claim) => claimed(claim, engine));
    const fitting = [...new Set(candidates)].filter(({ kind, type }) =>
      kind === "resource"
        ? isOfType(resource, type)
        : !place.parent && (resource.resourceType ?? type) === type,
    );
    seen++;
    if (fitting.length === 0) uncounted++;
    for (const counter of fitting.map(counterOf)) {
      counter.resources++;
      run.at(place, () => {
        for (const [target, presence] of presencesIn(resource, counter.plan.fields, run, engine))
          remembered(counter.counts, target, noCounts)[presence]++;
      });
    }
  }

  if (profile) counterOf(profile);
  for await (const resource of resources) {
    if (isObject(resource)) {
      const engine = profile ? first : engineFor(first, resource);
      const run = new Run(engine, "", "", false, hooks);
      for (const place of placesIn(resource)) count(place, run, engine);
    } else [seen, uncounted] = [seen + 1, uncounted + 1];
  }

  const profiles = [...counters]
    .map(([structure, counter]) =>
      summarize(canonicalOf(owners.get(structure) ?? first, structure), structure.name, counter),
    )
    .sort((a, b) => compareText(a.url, b.url));
  const { covered, total } = scoreOf(profiles.flatMap(({ elements }) => elements));
  const percent = seen === uncounted ? 0 : total === 0 ? 100 : (100 * covered) / total;
  const unknownProfiles = [...unknown].sort(compareText);
  return {
    covered,
    total,
    percent,
    resources: seen,
    uncounted,
    profiles,
    unknownProfiles,
    warnings: first.warnings,
  };
}

/** A resource and all that it holds, at any depth, each with the place that decides what its references mean. */
function placesIn(root: JsonObject): ResourcePlace[] {
  const places: ResourcePlace[] = [placeOf(root, "")];
  const met = new Set<unknown>([root]);
  const add = (resource: unknown, parent: Place, holder?: JsonObject): void => {
    if (!isObject(resource) || met.has(resource)) return;
    met.add(resource);
    places.push(placeOf(resource, "", parent, holder));
  };
  for (const place of places) {
    const { resourceType, contained, entry, parameter } = place.resource;
    for (const resource of itemsOf(contained)) add(resource, place);
    const held = resourceType === "Bundle" ? entry : resourceType === "Parameters" ? parameter : undefined;
    const holders = new Set(itemsOf(held));
    for (const holder of holders) {
      if (!isObject(holder)) continue;
      add(holder.resource, place, holder);
      add(own(holder.response, "outcome"), place, holder);
      for (const part of itemsOf(holder.part)) holders.add(part);
    }
  }
  return places;
}

function noCounts(): Record<Presence, number> {
  return { populated: 0, absent: 0, undecided: 0 };
}

function summarize(url: string, name: string, { plan, resources, counts }: Counter): ProfileCoverage {
  const elements = plan.targets.map((target): ElementCoverage => {
    const found = counts.get(target) ?? noCounts();
    return { ...target, status: PRESENCES.findLast((presence) => found[presence] > 0) ?? "never", ...found };
  });
  return { url, name, resources, ...scoreOf(elements), elements };
}

function scoreOf(elements: readonly ElementCoverage[]): Score {
  return {
    covered: elements.filter(({ status }) => status === "populated").length,
    total: elements.filter(({ status }) => status !== "undecided").length,
  };
}
