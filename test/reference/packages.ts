// Writes the definitions that igsmith has loaded as package folders for HL7's validator, so both have the same.
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { decodeText, parseResource, type FhirPackage, type Library } from "../../generator/load/index.js";
import type { LoadedPackage } from "../../generator/load/packages/package.js";
import { hashOf } from "../../generator/common/json.js";
import { toJson } from "../../packages/runtime/src/json/index.js";
import { repository } from "../support/shared.js";
import { publishedInCore, type Version } from "./cores.js";

export const WORK = join(repository, ".tmp", "reference");

const KINDS = ["StructureDefinition", "ValueSet", "CodeSystem", "Questionnaire"] as const;

/** Prose is most of a definition's bytes, and no verdict depends on it. */
function withoutProse(resource: any): unknown {
  // A copy by spreading would lose the digits of a fixed decimal.
  const bare = (element: object) => {
    const { mapping, comment, requirements, alias, example, ...rest } =
      Object.getOwnPropertyDescriptors(element);
    return Object.defineProperties({}, rest);
  };
  const part = (list: any) => list && { element: list.element?.map(bare) };
  const { text, mapping, snapshot, differential, ...rest } = resource;
  return { ...rest, snapshot: part(snapshot), differential: part(differential) };
}

/** igsmith drops a guide's snapshots, so the validator gets them as they were published, or derives its own. */
async function publishedSnapshots(from: FhirPackage): Promise<Map<string, unknown>> {
  const files = (await (from as Partial<LoadedPackage>).openFiles?.()) ?? [];
  const resources = files
    .filter(({ path }) => path.endsWith(".json"))
    .map((file) => decodeText(file.read(), file.name))
    .filter((text) => text.includes('"snapshot"'))
    .map((text): any => parseResource(text, from.id));
  return new Map(resources.map(({ url, version, snapshot }) => [`${url}|${version}`, snapshot]));
}

async function folderOf(from: FhirPackage, core: Library["core"]): Promise<string> {
  // Of two versions of a dependency, igsmith takes the first.
  const others = [core, ...from.dependencies].filter((other) => other !== from).toReversed();
  const dependencies = Object.fromEntries(others.map(({ id, version }) => [id, version]));
  // A package's hash leaves out its Questionnaires.
  const forms = from.list("Questionnaire").map(({ resource }) => resource);
  const hash = hashOf(JSON.stringify([from.hash, forms, dependencies]));
  const folder = join(WORK, "packages", `${from.id}-${from.version}-${hash.replace(/\W/g, "").slice(-12)}`);
  const write = (name: string, value: unknown) => writeFileSync(join(folder, "package", name), toJson(value));
  if (existsSync(join(folder, "package", "package.json"))) return folder;
  mkdirSync(join(folder, "package"), { recursive: true });
  const snapshots = await publishedSnapshots(from);
  const files = KINDS.flatMap((kind) =>
    from.list(kind).map((definition, index) => {
      const resource =
        (from === core && publishedInCore(core.fhirVersion.name as Version, kind, definition.resource.id)) ||
        definition.resource;
      const { id = `${kind}-${index}`, url, version, type, derivation, content, supplements } = resource;
      const filename = `${kind}-${index}.json`;
      write(filename, withoutProse({ snapshot: snapshots.get(`${url}|${version}`), ...resource, id }));
      return { filename, resourceType: kind, id, url, version, type, derivation, content, supplements };
    }),
  );
  write(".index.json", { "index-version": 2, files });
  write("package.json", {
    name: from.id,
    version: from.version,
    type: from === core ? "fhir.core" : "IG",
    canonical: from.canonical,
    url: from.canonical,
    fhirVersions: [core.version],
    dependencies,
  });
  return folder;
}

/** The core first and the guides last. */
export function packageFolders({ core, packages }: Library): Promise<string[]> {
  return Promise.all([core, ...packages.toReversed()].map((from) => folderOf(from, core)));
}
