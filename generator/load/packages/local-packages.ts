import { basename, dirname, join, resolve } from "node:path";
import { lazy } from "../../common/lazy.js";
import { InputError } from "../../errors.js";
import { listFolder, namesIn, readBytes, type SourceFile, statOf } from "../files.js";
import { LIMITS } from "../limits.js";
import { manifestOfArchive, readArchivePackage } from "../sources/archive-package.js";
import { readPackage } from "../sources/read-package.js";
import { readIndexed } from "./cached-package.js";
import { type Manifest, readManifest } from "./manifest.js";
import type { LoadedPackage } from "./package.js";
import type { Remote } from "./remote-packages.js";
import { isSameId, isWellFormed } from "./versions.js";

/** A package that is at hand. Only its manifest has been read. */
export interface LocalPackage {
  readonly manifest: Manifest;
  /** The path of its archive or folder. */
  readonly location: string;
  load(): Promise<LoadedPackage>;
}

export const ARCHIVE_NAME = /\.(tgz|tar\.gz)$/i;

/** The packages in `--packages-dir` folders, known by their manifests. They are looked for on first use. */
export function packagesIn(
  folders: readonly string[],
  cwd: string,
  remote: Remote,
): () => Promise<LocalPackage[]> {
  for (const folder of folders) {
    if (!statOf(resolve(cwd, folder))?.isDirectory()) {
      throw new InputError("The packages folder does not exist, or is not a folder.", { file: folder });
    }
  }

  async function scan(): Promise<LocalPackage[]> {
    const places = folders.flatMap((folder) => [
      folder,
      ...namesIn(resolve(cwd, folder), folder).map((entry) => join(folder, entry)),
    ]);
    const found: LocalPackage[] = [];
    for (const name of places) {
      try {
        const local = await identify(resolve(cwd, name), name, remote);
        if (local) found.push(local);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        remote.warn(`${error.message} This package is ignored.`);
      }
    }
    return found;
  }

  let scanned: Promise<LocalPackage[]> | undefined;
  return () => (scanned ??= scan());
}

/** The package that npm has installed under this id, as Node would find it from `folder`. */
export function installedPackage(id: string, folder: string, remote: Remote): LocalPackage[] {
  if (!isWellFormed({ id, version: "0" })) return [];
  const location = join(folder, "node_modules", id.toLowerCase());
  const manifest = manifestOfFolder(location, location);
  // Most npm packages are not FHIR's, and some of those have a dot in their name.
  if (manifest?.fhirVersions.length && isSameId(manifest.id, id))
    return [{ manifest, location, load: lazy(async () => readIndexed(remote, location)) }];
  return dirname(folder) === folder ? [] : installedPackage(id, dirname(folder), remote);
}

async function identify(
  location: string,
  name: string,
  { cacheDir, core }: Remote,
): Promise<LocalPackage | undefined> {
  const isFolder = statOf(location)?.isDirectory();
  if (!isFolder && !ARCHIVE_NAME.test(basename(location))) return undefined;
  const archive = { name, cacheDir, core, read: () => readBytes(location, name, LIMITS.archiveBytes) };
  const manifest = isFolder ? manifestOfFolder(location, name) : await manifestOfArchive(archive);
  const list = async (): Promise<SourceFile[]> => listFolder(location, name);
  const read = async (): Promise<LoadedPackage> =>
    isFolder ? readPackage(await list(), list, { tolerant: true, core }) : readArchivePackage(archive);
  let loaded: Promise<LoadedPackage> | undefined;
  return manifest && { manifest, location, load: () => (loaded ??= read()) };
}

export function manifestOfFolder(folder: string, name: string): Manifest | undefined {
  const path = ["package/package.json", "package.json"].find((candidate) =>
    statOf(join(folder, candidate))?.isFile(),
  );
  if (!path) return undefined;
  return readManifest({
    path,
    name: join(name, path),
    read: () => readBytes(join(folder, path), join(name, path)),
  });
}
