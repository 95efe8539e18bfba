import { existsSync, readdirSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { Engine } from "../../generator/engine/engine.js";
import { parseFhir } from "../../generator/load/formats/read-resource.js";
import { loadLibrary } from "../../generator/load/index.js";
import { Models } from "../../generator/model/models.js";
import type { Shape } from "../../generator/model/types.js";
import { validateIn } from "../../packages/runtime/src/guards/package-validate.js";
import { corpora, type Corpus, type Example } from "../conformance/corpus.js";
import { hasShared, shared } from "../support/shared.js";
import { jsonSchemaFor, schemaCompiler } from "./support.js";

async function openNational(name: string) {
  const at = (...path: string[]) => shared("guides", "national", ...path);
  const sources = [at(name, "guide"), at(name, "guide.tgz")].filter(existsSync);
  const packagesDirs = [at("packages"), shared("guides", "published")];
  const library = await loadLibrary({ sources, packagesDirs, offline: true, allLocalDependencies: true });
  const examples = [];
  for (const file of readdirSync(at(name, "valid"), { recursive: true, encoding: "utf8" })) {
    if (!/\.(json|xml)$/.test(file)) continue;
    examples.push({
      name: file,
      resource: parseFhir(readFileSync(at(name, "valid", file)), file, { lenient: true }),
    });
  }
  return { engine: new Engine(new Models(library)), examples };
}

const national: Corpus[] = (hasShared ? readdirSync(shared("guides", "national")) : [])
  .filter((name) => name !== "packages")
  .map((name) => ({ name, open: () => openNational(name) }));

/** Takes out each required element in turn, at every depth of each list's first item, and gives its id meanwhile. */
function* withoutEachRequired(node: any, shape: Shape): Generator<string> {
  for (const { name, min, variants } of shape.fields) {
    const keys = variants.flatMap(({ key }) => [key, `_${key}`]).filter((key) => key in node);
    if (min > 0 && keys.length > 0) {
      const kept = { ...node };
      for (const key of keys) delete node[key];
      yield `${shape.id}.${name}`;
      Object.assign(node, kept);
    }
    for (const { key, kind, shape: inner } of variants)
      if (kind === "complex" && inner && key in node)
        yield* withoutEachRequired([node[key]].flat()[0], inner);
  }
}

const compile = schemaCompiler();

it.each([...corpora, ...national])(
  "a profile's schema accepts what its guard does, in $name",
  async ({ name, open }) => {
    const { engine, examples } = await open();
    const { models } = engine;
    const profileOf = ({ resource, exampleOf }: Example) =>
      [exampleOf, ...(resource.meta?.profile ?? []), resource.resourceType]
        .flatMap((url) => (url && engine.sourceOf(url)) ?? [])
        .flatMap((source) => models.available(source) ?? [])
        .find(({ type }) => type === resource.resourceType);
    // R4's examples come one at a time, and need no rules of a guide.
    const used = Array.isArray(examples) ? examples.flatMap((example) => profileOf(example) ?? []) : [];
    const jsonSchema = jsonSchemaFor(models, [...new Set(used)]);
    const schemas = new Map<string, ReturnType<typeof compile>>();
    const removed = new Set<string>();
    const faults: string[] = [];
    const counts = { accepted: 0, refusedByBoth: 0, removals: 0 };
    for (const example of examples) {
      const { name: file, resource } = example;
      const structure = profileOf(example);
      if (!structure) continue;
      const { url } = structure;
      if (!schemas.has(url)) schemas.set(url, compile(jsonSchema(structure), name));
      const accepts = schemas.get(url)!;
      if (!accepts(resource)) {
        if (validateIn(engine, resource, { profile: url }).valid)
          faults.push(`${file}: ${JSON.stringify(accepts.errors?.at(-1))}`);
        else counts.refusedByBoth++;
        continue;
      }
      counts.accepted++;
      // Each example loses one element, and also any other that no earlier example of its profile has lost.
      const before = counts.removals;
      for (const id of withoutEachRequired(resource, structure.root.shape!)) {
        if (removed.size === removed.add(`${url} ${id}`).size && counts.removals > before) continue;
        counts.removals++;
        if (accepts(resource)) faults.push(`${file} is accepted without ${id}`);
      }
    }
    console.info(name, counts);
    expect(faults).toEqual([]);
  },
  900_000,
);
