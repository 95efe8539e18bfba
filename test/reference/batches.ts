// The cases of a run, in batches that share their definitions.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { remembered } from "../../generator/common/json.js";
import { CORE_STRUCTURES, type Library } from "../../generator/load/index.js";
import { mutationsFor, whileMutated } from "../conformance/mutations.js";
import { guideFiles } from "../support/differentials.js";
import { examplesOf, guides, libraryOf, lineageOf, type Example, type Guide } from "./examples.js";
import { mutate } from "./mutators.js";
import { WORK } from "./packages.js";
import { randomProfile } from "./profiles.js";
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

export interface Batch {
  name: string;
  open(): Promise<Cases>;
}

const SHARE_OF_R4 = 0.35;
const SHARE_OF_PROFILES = 0.2;
const INSTANCES_OF_A_PROFILE = 10;
const PROFILES_IN_A_BATCH = 150;

/** An example that claims nothing is made to claim the guide's first profile of its type. */
function claiming({ text, type }: Example, { guides: [guide] }: Library): any {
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

function guideBatch(guide: Guide, examples: Example[], seed: number, count: number): Batch {
  const ofType = new Map<string, number>();
  for (const { type } of examples) ofType.set(type, (ofType.get(type) ?? 0) + 1);
  // Small examples are cheap, and R4's thousands of definitions must not crowd out its other types.
  const pick = weighted(examples, ({ text, type }) => 1 / (text.length + 500) / ofType.get(type)!);
  return {
    name: guide.name,
    async open() {
      const library = await libraryOf(guide.source);
      const draw = (attempt: number) => {
        const random = new Random(seed, guide.name, attempt);
        return { random, example: pick(random) };
      };
      const inputs: Cases["inputs"] = async (isSound) => {
        const originals = new Map<Example, Promise<Input & { canMutate: boolean }>>();
        const originalOf = (example: Example) =>
          remembered(originals, example, async () => {
            const original = { name: example.name, text: print(claiming(example, library)) };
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

function profileBatch(seed: number, first: number, count: number): Batch {
  return {
    name: `random profiles from ${first}`,
    async open() {
      const profiles = Array.from({ length: Math.ceil(count / (INSTANCES_OF_A_PROFILE + 1)) }, (_, index) =>
        randomProfile(new Random(seed, "profile", first + index), `P${first + index}`),
      );
      const definitions = new Map(
        profiles.flatMap((item) => item.definitions).map((item) => [item.url, item]),
      );
      const folder = `profiles/${seed}-${first}-${count}`;
      for (const [name, content] of Object.entries(guideFiles([...definitions.values()], {}, folder))) {
        mkdirSync(dirname(join(WORK, name)), { recursive: true });
        writeFileSync(join(WORK, name), JSON.stringify(content));
      }
      const inputs = () =>
        distinct(count - profiles.length, async (attempt) => {
          const random = new Random(seed, "instance", first, attempt);
          const resource = profiles[attempt % profiles.length]!.instance(random);
          const change = random.chance(0.15) ? mutate(resource, random) : "an instance";
          return { name: `${change}, for a profile in ${join(WORK, folder)}`, text: print(resource) };
        });
      const snapshots = profiles.map((item) => item.definitions.at(-1).url);
      return { library: await libraryOf(join(WORK, folder)), snapshots, inputs };
    },
  };
}

/** Shares `count` cases out among R4, the guides and random profiles. */
export async function batchesFor(seed: number, count: number): Promise<Batch[]> {
  const found = [];
  for (const guide of guides) found.push({ guide, examples: await examplesOf(guide) });
  const [core, ...others] = found.filter(({ examples }) => examples.length > 0);
  const weightOf = ({ examples }: { examples: Example[] }) =>
    Math.sqrt(examples.reduce((sum, { text }) => sum + 1 / (text.length + 500), 0));
  const total = others.reduce((sum, item) => sum + weightOf(item), 0);
  const ofProfiles = Math.floor(count * SHARE_OF_PROFILES);
  const counts = others.map((item) =>
    Math.floor((count * (1 - SHARE_OF_R4 - SHARE_OF_PROFILES) * weightOf(item)) / total),
  );
  const ofCore = counts.reduce((rest, share) => rest - share, count - ofProfiles);

  const batches = [guideBatch(core!.guide, core!.examples, seed, ofCore)];
  const size = PROFILES_IN_A_BATCH * (INSTANCES_OF_A_PROFILE + 1);
  for (let done = 0; done < ofProfiles; done += size)
    batches.push(profileBatch(seed, (done / size) * PROFILES_IN_A_BATCH, Math.min(size, ofProfiles - done)));
  others.forEach(({ guide, examples }, index) => {
    if (counts[index]! > 0) batches.push(guideBatch(guide, examples, seed, counts[index]!));
  });
  return batches;
}
