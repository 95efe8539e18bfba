// builder(resource).build() changes only what it is asked to, for the examples of R4 and of each guide.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { afterAll, describe, expect, it } from "vitest";
import { Engine } from "../../generator/engine/engine.js";
import { readResource } from "../../generator/index.js";
import { loadLibrary } from "../../generator/load/index.js";
import { Models } from "../../generator/model/models.js";
import { partsOf } from "../../packages/runtime/src/builder/plan.js";
import { corpora, type Corpus, type Example } from "../conformance/corpus.js";
import { seededRandom } from "../fhirpath/mutations.js";
import { hasShared, shared } from "../support/shared.js";
import { profilesIn } from "./in-memory.js";

/** R4's own definitions are most of its examples. They are large, and much alike. */
const PER_TYPE_OF_R4 = 20;
const LARGEST = 300_000;

const national = (hasShared ? readdirSync(shared("guides/national")) : [])
  .filter((name) => name !== "packages")
  .map((name): Corpus => ({ name, open: () => openNational(shared("guides/national", name)) }));

async function openNational(folder: string) {
  const sources = [
    join(
      folder,
      readdirSync(folder).find((name) => name.startsWith("guide"))!,
    ),
  ];
  const options = { sources, packagesDirs: [shared("guides/national/packages")], offline: true };
  const engine = new Engine(new Models(await loadLibrary({ ...options, allLocalDependencies: true })));
  const examples: Example[] = [];
  for (const name of readdirSync(join(folder, "valid"), { recursive: true, encoding: "utf8" })) {
    // A few are not well-formed FHIR XML, and so are no resource to start from.
    const resource = await readResource(join(folder, "valid", name)).catch(() => undefined);
    if (resource) examples.push({ name, resource });
  }
  expect(examples).not.toEqual([]);
  return { engine, examples };
}

/** The edits after which a resource is not what it should be. */
function wrongEdits(profile: any, resource: any, seed: number): string[] {
  const random = seededRandom(seed);
  const builder = profile.builder(resource);
  const parts = [...partsOf(profile.plan).values()].filter(({ key }) => key in resource);
  const { name } = parts.length > 0 ? random.pick(parts) : { name: "id" };
  const [edit, edited, expected] = random.pick([
    ["setId", () => builder.setId("changed"), { ...resource, id: "changed" }],
    [`update ${name}`, () => builder.update(name, (item: unknown) => item), resource],
    [`remove none of ${name}`, () => builder.remove(name, () => false), resource],
  ]);
  return [
    // As text, so that the order of the properties counts too.
    ...(JSON.stringify(builder.build()) === JSON.stringify(resource) ? [] : ["no edit"]),
    ...(isDeepStrictEqual(edited().draft(), expected) ? [] : [edit]),
  ];
}

const counts = { examples: 0, pairs: 0 };
afterAll(() => console.info(counts));

describe("a builder that starts from an example", () => {
  it.each([...corpora, ...national])("of $name changes only what it is asked to", async ({ name, open }) => {
    const { engine, examples } = await open();
    const { models } = engine;
    const profileOf = profilesIn(engine);
    const own = models.library.guides.flatMap((guide) => guide.list("StructureDefinition"));
    const perType = new Map<string, number>();
    const wrong: string[] = [];
    for (const { name: file, resource } of examples) {
      const type = resource.resourceType;
      perType.set(type, (perType.get(type) ?? 0) + 1);
      if (name === "R4" && (perType.get(type)! > PER_TYPE_OF_R4 || JSON.stringify(resource).length > LARGEST))
        continue;
      const named = [type, ...(resource.meta?.profile ?? [])].map((key) =>
        engine.sourceOf(key.split("|")[0]),
      );
      // An example that claims no profile is tried with each of the guide's.
      const met = [...new Set([...named, ...(named.length > 1 ? [] : own)])]
        .filter((source) => source?.resource.type === type)
        .flatMap((source) => models.available(source!) ?? [])
        .map(profileOf)
        .filter((profile) => profile.is(resource));
      if (met.length > 0) counts.examples++;
      for (const profile of met)
        for (const edit of wrongEdits(profile, resource, ++counts.pairs * 104_729))
          wrong.push(`${file} as ${profile.url}: ${edit}`);
    }
    expect(wrong).toEqual([]);
  });

  it("has been tried on the examples", () => expect(counts.examples).toBeGreaterThan(400));
});
