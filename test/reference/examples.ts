// The examples that are mutated: a core's, and those of every guide in ../shared/guides.
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { loadLibrary, parseResource, readExamples, type Library } from "../../generator/load/index.js";
import type { LoadedPackage } from "../../generator/load/packages/package.js";
import { toJson } from "../../packages/runtime/src/json/index.js";
import { hasShared, shared } from "../support/shared.js";
import { CORE_FILES, type Version } from "./cores.js";
import { WORK } from "./packages.js";
import { parse, print, slotsOf } from "./tree.js";

export interface Guide {
  name: string;
  /** R4 by default. */
  version?: Version;
  /** None for base FHIR. */
  source?: string;
  files(): Promise<{ file: string; bytes: Uint8Array }[]>;
}

export interface Example {
  name: string;
  type: string;
  text: string;
}

/** The validator's time grows with the size, and a larger example seldom has more kinds of element. */
const MAX_CHARACTERS = 16_000;

const listed = (...parts: string[]): string[] =>
  hasShared
    ? readdirSync(shared("guides", ...parts))
        .sort()
        .map((name) => shared("guides", ...parts, name))
    : [];

const filesIn = (folder: string, pattern = /\.(json|xml)$/) =>
  (existsSync(folder) ? (readdirSync(folder, { recursive: true }) as string[]) : [])
    .sort()
    .map((name) => join(folder, name))
    .filter((file) => pattern.test(basename(file)) && statSync(file).size < 20 * MAX_CHARACTERS)
    .map((file) => ({ file, bytes: readFileSync(file) }));

/** What SUSHI makes of a guide. */
async function compiledFiles(source: string) {
  const [guide] = (await libraryOf(source)).guides;
  return (await (guide as LoadedPackage).openFiles()).map((file) => ({
    file: file.name,
    bytes: file.read(),
  }));
}

export const guides: Guide[] = [
  ...(Object.keys(CORE_FILES) as Version[]).map((version) => ({
    name: version,
    version,
    files: async () => filesIn(CORE_FILES[version].examples, /^[A-Z].*\.json$/),
  })),
  ...[...listed("published"), ...listed("sources")].map((source) => ({
    name: basename(source, ".tgz"),
    source,
    files: () => readExamples(source),
  })),
  ...listed("shorthand").map((source) => ({
    name: `${basename(source)} in Shorthand`,
    source,
    files: () => compiledFiles(source),
  })),
  ...listed("national")
    .filter((folder) => existsSync(join(folder, "valid")))
    .map((folder) => ({
      name: basename(folder),
      source: join(folder, existsSync(join(folder, "guide")) ? "guide" : "guide.tgz"),
      files: async () => [...filesIn(join(folder, "valid")), ...filesIn(join(folder, "invalid"))],
    })),
];

export function libraryOf(source: string | undefined, version: Version = "R4"): Promise<Library> {
  const { definitions, companions } = CORE_FILES[version];
  const folders = [["published"], ["sources"], ["national", "packages"]];
  return loadLibrary({
    sources: [...(source ? [source] : []), ...companions],
    fhirVersion: version,
    packagesDirs: [
      ...(companions.length > 0 ? [definitions] : []),
      ...(hasShared && source?.startsWith(shared())
        ? folders.map((parts) => shared("guides", ...parts))
        : []),
    ],
    cacheDir: join(WORK, "no-cache"),
    offline: true,
    allowEmpty: true,
    allLocalDependencies: true,
  });
}

/** A definition and those that it derives from. */
export function lineageOf(library: Library, url: string | undefined): any[] {
  const found =
    url && library.resolve("StructureDefinition", url, library.guides[0] ?? library.core)?.resource;
  return found ? [found, ...lineageOf(library, found.baseDefinition)] : [];
}

function exampleOf(file: string, bytes: Uint8Array): Example[] {
  let resource;
  try {
    resource = parse(toJson(parseResource(bytes, file)));
  } catch {
    // Some of the invalid examples are not well-formed, and so give nothing to mutate.
    return [];
  }
  for (const { holder, key } of slotsOf(resource))
    if (key === "text" && holder.resourceType) delete holder.text;
  const text = print(resource);
  return text.length > MAX_CHARACTERS ? [] : [{ name: basename(file), type: resource.resourceType, text }];
}

/** The small ones, without narratives. They are kept on disk, as unpacking a guide is slow. */
export async function examplesOf({ name, files }: Guide): Promise<Example[]> {
  const kept = join(WORK, "examples", `${name}.json`);
  if (existsSync(kept)) return JSON.parse(readFileSync(kept, "utf8"));
  const examples = (await files()).flatMap(({ file, bytes }) => exampleOf(file, bytes));
  mkdirSync(join(WORK, "examples"), { recursive: true });
  writeFileSync(kept, JSON.stringify(examples));
  return examples;
}
