// The examples of R4 and of the reference guides, each with the profiles that it is meant to meet.
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";
import { list } from "tar";
import { loadLibrary, parseResource, readExamples } from "../../generator/load/index.js";
import { Models } from "../../generator/model/models.js";
import { Engine } from "../../generator/engine/engine.js";
import { CORES, fhirPackage, hasFhirPackages } from "../support/fhir-packages.js";
import { hasShared, shared } from "../support/shared.js";

export interface Example {
  name: string;
  resource: any;
  /** What the ImplementationGuide says that it is an example of. */
  exampleOf?: string | undefined;
}

export interface Corpus {
  name: string;
  open(): Promise<{ engine: Engine; examples: Iterable<Example> }>;
}

const folders = hasShared ? [shared("guides", "published"), shared("guides", "sources")] : [];

async function engineFor(...sources: string[]): Promise<Engine> {
  const options = { sources, packagesDirs: folders, offline: true, allowEmpty: true };
  return new Engine(new Models(await loadLibrary({ ...options, allLocalDependencies: true })));
}

function* specificationExamples(
  folder = dirname(createRequire(import.meta.url).resolve("hl7.fhir.r4.examples/package.json")),
): Generator<Example> {
  for (const name of readdirSync(folder).sort()) {
    if (/^[A-Z].*\.json$/.test(name))
      yield { name, resource: JSON.parse(readFileSync(join(folder, name), "utf8")) };
  }
}

/** Profiles by `Type/id`. Only published packages have an ImplementationGuide that says so. */
function exampleProfiles(file: string): Map<string, string | undefined> {
  const chunks: Buffer[] = [];
  list({
    file,
    sync: true,
    filter: (path) => /^package\/ImplementationGuide-[^/]*\.json$/.test(path),
    onReadEntry: (entry) => void entry.on("data", (chunk) => chunks.push(chunk)),
  });
  const guide = JSON.parse(Buffer.concat(chunks).toString().trim() || "{}");
  const resources: any[] = guide.definition?.resource ?? [];
  return new Map(resources.map(({ reference, exampleCanonical }) => [reference.reference, exampleCanonical]));
}

async function openGuide(file: string) {
  const profiles = exampleProfiles(file);
  const examples = (await readExamples(file)).map(({ file: name, bytes }): Example => {
    const resource: any = parseResource(bytes, name);
    return {
      name: basename(name),
      resource,
      exampleOf: profiles.get(`${resource.resourceType}/${resource.id}`),
    };
  });
  return { engine: await engineFor(file), examples };
}

export const corpora: Corpus[] = [
  { name: "R4", open: async () => ({ engine: await engineFor(), examples: specificationExamples() }) },
  ...folders.flatMap((folder) =>
    readdirSync(folder)
      .sort()
      .map((name) => ({ name: basename(name, ".tgz"), open: () => openGuide(join(folder, name)) })),
  ),
];

/** R5's core has no extensions, so its examples are checked with the extensions pack. */
const LATER_VERSIONS = [
  { name: "R4B", examples: "hl7.fhir.r4b.examples", sources: [] },
  { name: "R5", examples: "hl7.fhir.r5.examples", sources: [fhirPackage("hl7.fhir.uv.extensions.r5")] },
] as const;

/** The examples of the specifications after R4. */
export const laterCorpora: Corpus[] = (hasFhirPackages ? LATER_VERSIONS : []).map(
  ({ name, examples, sources }) => ({
    name,
    async open() {
      const library = await loadLibrary({ sources, fhirVersion: name, packagesDirs: CORES, offline: true });
      return {
        engine: new Engine(new Models(library)),
        examples: specificationExamples(fhirPackage(examples)),
      };
    },
  }),
);
