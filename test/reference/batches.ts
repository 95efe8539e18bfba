// The cases of a run, in batches that share their definitions.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { remembered } from "../../generator/common/json.js";
import { CORE_STRUCTURES, type FhirPackage, type Library } from "../../generator/load/index.js";
import { versionNamed } from "../../generator/versions/index.js";
import { mutationsFor, whileMutated } from "../conformance/mutations.js";
import { guideFiles } from "../support/differentials.js";
import type { Version } from "./cores.js";
import { examplesOf, guides, libraryOf, lineageOf, type Example, type Guide } from "./examples.js";
import { fittedProfile } from "./fitted/index.js";
import { mutate } from "./mutators.js";
import { WORK } from "./packages.js";
import { randomProfile, type RandomProfile } from "./profiles/index.js";
import { randomQuestionnaire } from "./questionnaires.js";
import { Random, weighted } from "./random.js";
import { parse, print } from "./tree.js";

export interface Input {
  name: string;
  text: string;
}

export interface Cases {
  library: Library;
  /** The profiles whose snapshots are compared. */
  snapshots: string[];
  /** `isSound` says whether an example can be mutated: one that the validators differ on would spoil all its mutants. */
  inputs(isSound: (example: Input) => Promise<boolean>): Promise<Input[]>;
}

const SHARES = {
  "core examples": 35,
  "random profiles": 20,
  "fitted profiles": 30,
  questionnaires: 10,
  guides: 45,
};

export type Group = keyof typeof SHARES;

export interface Batch {
  name: string;
  group: Group;
  open(): Promise<Cases>;
}

const INSTANCES_OF_A_PROFILE = 10;
const PROFILES_IN_A_BATCH = 150;
/** In characters. Each instance of a fitted profile is as long as its example. */
const MAX_FITTED = 5000;

/** An example that claims nothing is made to claim the guide's first profile of its type. */
function claiming({ text, type }: Example, guide: FhirPackage | undefined): any {
  const resource = parse(text);
  const profile = guide
    ?.list("StructureDefinition")
    .find(({ resource }) => resource.type === type && !resource.abstract);
  if (profile && !resource.meta?.profile)
    resource.meta = { ...resource.meta, profile: [profile.resource.url] };
  return resource;
}

/** Breaks a rule that the resource's profile, or one that it derives from, states. */
function breakRule(resource: any, library: Library, random: Random): Input | undefined {
  const url = resource.meta?.profile?.[0] ?? CORE_STRUCTURES + resource.resourceType;
  const mutation = random.pick(mutationsFor(resource, lineageOf(library, url)));
  return (
    mutation && {
      name: `rule ${mutation.kind} at ${mutation.path}`,
      text: whileMutated(mutation, () => print(resource)),
    }
  );
}

function mutant(example: Input, library: Library, random: Random): Input {
  const resource = parse(example.text);
  const broken = random.chance(0.15) ? breakRule(resource, library, random) : undefined;
  if (broken) return { ...broken, name: `${example.name}: ${broken.name}` };
  const changes = Array.from({ length: random.chance(0.25) ? 2 : 1 }, () => mutate(resource, random));
  return { name: `${example.name}: ${changes.join(", ")}`, text: print(resource) };
}

/** Adds inputs until there are `count` different ones, or no new one turns up. */
async function distinct(
  count: number,
  make: (attempt: number) => Promise<Input | undefined>,
): Promise<Input[]> {
  const inputs = new Map<string, Input>();
  for (let attempt = 0; inputs.size < count && attempt < 20 * count; attempt++) {
    const input = await make(attempt);
    if (input) inputs.set(input.text, input);
  }
  return [...inputs.values()];
}

/** Small examples are cheap, and R4's thousands of definitions must not crowd out its other types. */
function picker(examples: Example[], isSmallBetter = true): (random: Random) => Example {
  const ofType = new Map<string, number>();
  for (const { type } of examples) ofType.set(type, (ofType.get(type) ?? 0) + 1);
  return weighted(
    examples,
    ({ text, type }) => (isSmallBetter ? 1 / (text.length + 500) : 1) / ofType.get(type)!,
  );
}

function guideBatch(guide: Guide, examples: Example[], seed: number, count: number): Batch {
  const pick = picker(examples);
  return {
    name: guide.name,
    group: guide.source ? "guides" : "core examples",
    async open() {
      const library = await libraryOf(guide.source, guide.version);
      const draw = (attempt: number) => {
        const random = new Random(seed, guide.name, attempt);
        return { random, example: pick(random) };
      };
      const inputs: Cases["inputs"] = async (isSound) => {
        const originals = new Map<Example, Promise<Input & { canMutate: boolean }>>();
        const originalOf = (example: Example) =>
          remembered(originals, example, async () => {
            const original = {
              name: example.name,
              text: print(claiming(example, guide.source ? library.guides[0] : undefined)),
            };
            return { ...original, canMutate: await isSound(original) };
          });
        // Asking about them all at once lets Java and igsmith work side by side.
        await Promise.all(Array.from({ length: count }, (_, attempt) => originalOf(draw(attempt).example)));
        return distinct(count, async (attempt) => {
          const { random, example } = draw(attempt);
          const { canMutate, ...original } = await originalOf(example);
          return canMutate ? mutant(original, library, random) : original;
        });
      };
      return { library, snapshots: [], inputs };
    },
  };
}

/** Makes a run's profile with this number. */
type Maker = (index: number) => RandomProfile;

async function fitter(core: Guide, seed: number): Promise<Maker> {
  const examples = (await examplesOf(core)).filter(({ text }) => text.length < MAX_FITTED);
  const pick = picker(examples, false);
  return (index) => {
    const random = new Random(seed, "fitted", index);
    const { text, type } = pick(random);
    const others = random
      .some(
        examples.filter((other) => other.type === type),
        4,
      )
      .map(({ text }) => parse(text));
    return fittedProfile(random, `F${index}`, core.version!, parse(text), others);
  };
}

function profileBatch(
  group: Group,
  make: Maker,
  version: Version,
  seed: number,
  first: number,
  count: number,
): Batch {
  return {
    name: `${group} from ${first}`,
    group,
    async open() {
      const profiles = Array.from({ length: Math.ceil(count / (INSTANCES_OF_A_PROFILE + 1)) }, (_, index) =>
        make(first + index),
      );
      const definitions = new Map(
        profiles.flatMap((item) => item.definitions).map((item) => [item.url, item]),
      );
      const folder = `profiles/${group.split(" ")[0]}-${version}-${seed}-${first}-${count}`;
      const { version: number } = versionNamed(version).core;
      const stamped = [...definitions.values()].map((item) => ({
        ...item,
        fhirVersion: item.fhirVersion && number,
      }));
      rmSync(join(WORK, folder), { recursive: true, force: true });
      for (const [name, content] of Object.entries(guideFiles(stamped, { fhirVersions: [number] }, folder))) {
        mkdirSync(dirname(join(WORK, name)), { recursive: true });
        writeFileSync(join(WORK, name), print(content));
      }
      const snapshots = profiles
        .map((item) => item.definitions.at(-1))
        .flatMap(({ url, differential }) => (differential ? url : []));
      const inputs: Cases["inputs"] = async (isSound) => {
        const originals = profiles.map(
          ({ example }) => example && { name: "an example", text: print(example) },
        );
        const canMutate = await Promise.all(originals.map((original) => !original || isSound(original)));
        return distinct(count - snapshots.length, async (attempt) => {
          const index = attempt % profiles.length;
          if (!canMutate[index]) return originals[index];
          const random = new Random(seed, "instance", first, attempt);
          const resource = profiles[index]!.instance(random);
          const change = random.chance(0.15) ? mutate(resource, random) : "an instance";
          return { name: `${change}, for a profile in ${join(WORK, folder)}`, text: print(resource) };
        });
      };
      return { library: await libraryOf(join(WORK, folder), version), snapshots, inputs };
    },
  };
}

/** A guide gets more cases for more and smaller examples, though not in proportion. */
async function guideBatches(some: Guide[], seed: number, count: number): Promise<Batch[]> {
  const found = [];
  for (const guide of some) {
    const examples = await examplesOf(guide);
    const weight = Math.sqrt(examples.reduce((sum, { text }) => sum + 1 / (text.length + 500), 0));
    found.push({ guide, examples, weight });
  }
  const total = found.reduce((sum, { weight }) => sum + weight, 0);
  return found.flatMap(({ guide, examples, weight }) =>
    weight > 0 ? guideBatch(guide, examples, seed, Math.ceil((count * weight) / total)) : [],
  );
}

function profileBatches(group: Group, make: Maker, version: Version, seed: number, count: number): Batch[] {
  const size = PROFILES_IN_A_BATCH * (INSTANCES_OF_A_PROFILE + 1);
  return Array.from({ length: Math.ceil(count / size) }, (_, index) =>
    profileBatch(
      group,
      make,
      version,
      seed,
      index * PROFILES_IN_A_BATCH,
      Math.min(size, count - index * size),
    ),
  );
}

/** Shares `count` cases out among the groups of sources, where their names match. */
export async function batchesFor(
  version: Version,
  seed: number,
  count: number,
  only: string,
): Promise<Batch[]> {
  const all = guides.filter((guide) => (guide.version ?? "R4") === version);
  const ofExamples = (hasSource: boolean) => {
    const some = all.filter(({ name, source }) => name.match(only) && !!source === hasSource);
    return some.length > 0 && ((count: number) => guideBatches(some, seed, count));
  };
  const ofDefinitions = (group: Group, make: Maker) =>
    !!group.match(only) && ((count: number) => profileBatches(group, make, version, seed, count));
  const sources: Record<Group, false | ((count: number) => Batch[] | Promise<Batch[]>)> = {
    "core examples": ofExamples(false),
    "random profiles": ofDefinitions("random profiles", (index) =>
      randomProfile(new Random(seed, "profile", index), `P${index}`, version),
    ),
    "fitted profiles": ofDefinitions("fitted profiles", await fitter(all[0]!, seed)),
    questionnaires: ofDefinitions("questionnaires", (index) =>
      randomQuestionnaire(new Random(seed, "questionnaire", index), `Q${index}`, version),
    ),
    guides: ofExamples(true),
  };
  const chosen = (Object.keys(sources) as Group[]).filter((group) => sources[group]);
  const total = chosen.reduce((sum, group) => sum + SHARES[group], 0);
  const batches: Batch[] = [];
  for (const group of chosen) {
    const make = sources[group];
    if (make) batches.push(...(await make(Math.ceil((count * SHARES[group]) / total))));
  }
  return batches;
}
