// The guides that ship with igsmith, in profiles/. Each holds only part of the official package of its id.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { remembered } from "../../common/json.js";
import { installed } from "../../installation.js";
import { listFolder, statOf } from "../files.js";
import type { FhirPackage } from "../library.js";
import { manifestOfFolder } from "../packages/local-packages.js";
import type { Outcome, PackageFinder } from "../packages/package-finder.js";
import type { LoadedPackage } from "../packages/package.js";
import { labelOf, type Requirement } from "../packages/versions.js";
import { readPackage } from "./read-package.js";

const bundled = new WeakSet<FhirPackage>();
// Linking changes a package, so runs cannot share one. Each run has its own finder, which serves as the key.
const readByRun = new WeakMap<PackageFinder, Map<string, Promise<LoadedPackage>>>();

export function isBundled(fhirPackage: FhirPackage): boolean {
  return bundled.has(fhirPackage);
}

/** The folder in profiles/ that a source such as `@il-core/models` names. */
export function bundledFolderOf(source: string): string | undefined {
  const [, folder] = /^@([a-z][a-z\d.-]*)\/models$/.exec(source) ?? [];
  return folder && statOf(installed("profiles", folder, "package.json")) ? folder : undefined;
}

/** Their npm names, without those of the parts that are there as dependencies, whose folders end in a version. */
export function bundledNames(): string[] {
  return readdirSync(installed("profiles"))
    .filter((folder) => !/-\d+\./.test(folder))
    .map((folder) => `@${folder}/models`)
    .filter(bundledFolderOf);
}

export function readBundled(folder: string, finder: PackageFinder): Promise<LoadedPackage> {
  const read = readByRun.get(finder) ?? new Map<string, Promise<LoadedPackage>>();
  readByRun.set(finder, read);
  return remembered(read, folder, async () => {
    const files = listFolder(installed("profiles", folder), `@${folder}/models`);
    const loaded = await readPackage(files, async () => files, { tolerant: true });
    bundled.add(loaded);
    return loaded;
  });
}

/**
 * A dependency of a package. Bundled guides get the bundled parts of theirs, and so work offline. No other
 * guide does, since it may need what those leave out.
 */
export async function supplyFor(
  owner: LoadedPackage,
  requirement: Requirement,
  finder: PackageFinder,
): Promise<Outcome> {
  const folder = isBundled(owner)
    ? readdirSync(installed("profiles")).find((name) => {
        const manifest = manifestOfFolder(installed("profiles", name), join("profiles", name));
        return manifest && labelOf(manifest) === labelOf(requirement);
      })
    : undefined;
  return folder ? { package: await readBundled(folder, finder) } : finder.supply(requirement);
}
