import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import type { StructureDefinition } from "fhir/r4.js";
import { extract } from "tar";
import { InputError } from "../../generator/errors.js";
import { CORE_ID, loadLibrary, type FhirPackage, type Library } from "../../generator/load/index.js";
import type { Source } from "../../generator/snapshot/differential.js";
import { Snapshots } from "../../generator/snapshot/snapshots.js";
import type { FhirVersionName } from "../../generator/versions/index.js";
import { CORES, fhirPackage } from "../support/fhir-packages.js";
import { repository } from "../support/shared.js";
import { derivedView } from "./derived-view.js";
import { publishedView } from "./published-view.js";
import { describeDifference, differences } from "./views.js";

const R4 = join(repository, "node_modules/hl7.fhir.r4.examples");

type PackageId = Parameters<typeof fhirPackage>[0];

export interface Rebuilt {
  /** `package@version/id` */
  name: string;
  /** Why it could not be derived at all. */
  error?: string;
  differences: string[];
}

const read = new Map<string, StructureDefinition | undefined>();

type HomeOf = (owner: FhirPackage) => string;

/** The definition as it was published, read apart from the generator's loader. */
function publishedOf({ package: owner, resource }: Source, homeOf: HomeOf): StructureDefinition | undefined {
  const file = join(owner.id === CORE_ID ? R4 : homeOf(owner), `StructureDefinition-${resource.id}.json`);
  if (!read.has(file)) read.set(file, JSON.parse(readFileSync(file, "utf8").replace(/^\uFEFF/, "")));
  return read.get(file);
}

function rebuild(library: Library, packages: readonly FhirPackage[], homeOf: HomeOf): Rebuilt[] {
  for (const { resource } of library.packages.flatMap((item) => item.list("StructureDefinition")))
    delete resource.snapshot;
  const snapshots = new Snapshots(library);
  const isProfile = ({ resource, package: owner }: Source) =>
    owner !== library.core || resource.derivation === "constraint";
  return packages
    .flatMap((item) => item.list("StructureDefinition"))
    .filter((source) => isProfile(source) && publishedOf(source, homeOf)?.snapshot)
    .map((source) => {
      const name = `${source.package.id}@${source.package.version}/${source.resource.id}`;
      const expected = publishedView(publishedOf(source, homeOf)!, (url) => {
        const found = library.resolve("StructureDefinition", url, source.package);
        return found && publishedOf(found, homeOf);
      });
      try {
        const root = snapshots.root(source);
        return {
          name,
          differences: differences(derivedView(root), expected, root.name).map(describeDifference),
        };
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        return { name, error: error.reason, differences: [] };
      }
    });
}

/** The profiles of a core, whose pack holds no snapshots, and those of some fetched packages. */
export async function rebuildCore(
  fhirVersion: FhirVersionName = "R4",
  ...ids: PackageId[]
): Promise<Rebuilt[]> {
  const packagesDirs = fhirVersion === "R4" ? [] : CORES;
  const library = await loadLibrary({
    sources: ids.map(fhirPackage),
    fhirVersion,
    packagesDirs,
    offline: true,
  });
  return rebuild(library, [library.core, ...library.guides], ({ id }) => fhirPackage(id as PackageId));
}

/** `scratch` is an empty folder. */
export async function rebuildGuides(folder: string, scratch: string): Promise<Rebuilt[]> {
  const sources = readdirSync(folder).map((file) => join(folder, file));
  for (const file of sources) {
    const cwd = join(scratch, basename(file, ".tgz"));
    mkdirSync(cwd, { recursive: true });
    extract({ file, cwd, sync: true, filter: (path) => path.includes("package/StructureDefinition-") });
  }
  const cacheDir = join(scratch, "cache");
  const library = await loadLibrary({
    sources,
    packagesDirs: [folder],
    cacheDir,
    offline: true,
    separate: true,
  });
  return rebuild(library, library.guides, ({ id, version }) => join(scratch, `${id}-${version}`, "package"));
}
