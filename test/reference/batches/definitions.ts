// Batches of random definitions, with instances for them.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { versionNamed } from "../../../generator/versions/index.js";
import { guideFiles } from "../../support/differentials.js";
import type { Version } from "../cores.js";
import { examplesOf, libraryOf, type Guide } from "../examples.js";
import { fittedProfile } from "../fitted/index.js";
import { mutate } from "../mutators.js";
import { WORK } from "../packages.js";
import { type RandomProfile } from "../profiles/index.js";
import { Random } from "../random.js";
import { parse, print } from "../tree.js";
import { distinct, picker, type Batch, type Cases, type Group } from "./batch.js";

const INSTANCES_OF_A_PROFILE = 10;
const PROFILES_IN_A_BATCH = 150;
/** In characters. Each instance of a fitted profile is as long as its example. */
const MAX_FITTED = 5000;

/** Makes a run's profile with this number. */
export type Maker = (index: number) => RandomProfile;

export async function fitter(core: Guide, seed: number): Promise<Maker> {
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
          // Its parts may share an object, which a change must not reach twice.
          const resource = parse(print(profiles[index]!.instance(random)));
          const change = random.chance(0.15) ? mutate(resource, random) : "an instance";
          return { name: `${change}, for a profile in ${join(WORK, folder)}`, text: print(resource) };
        });
      };
      return { library: await libraryOf(join(WORK, folder), version), snapshots, inputs };
    },
  };
}

export function profileBatches(
  group: Group,
  make: Maker,
  version: Version,
  seed: number,
  count: number,
): Batch[] {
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
