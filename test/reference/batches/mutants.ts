// Batches of mutated examples: a core's, or a guide's.
import { remembered } from "../../../generator/common/json.js";
import { CORE_STRUCTURES, type FhirPackage, type Library } from "../../../generator/load/index.js";
import { mutationsFor, whileMutated } from "../../conformance/mutations.js";
import { examplesOf, libraryOf, lineageOf, type Example, type Guide } from "../examples.js";
import { mutate } from "../mutators.js";
import { Random } from "../random.js";
import { parse, print } from "../tree.js";
import { distinct, picker, type Batch, type Cases, type Input } from "./batch.js";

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

/** A guide gets more cases for more and smaller examples, though not in proportion. */
export async function guideBatches(some: Guide[], seed: number, count: number): Promise<Batch[]> {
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
