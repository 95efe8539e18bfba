import { basename, join, resolve } from "node:path";
import { InputError } from "../../errors.js";
import { listFolder, namesIn, readBytes, type SourceFile, statOf } from "../files.js";
import { LIMITS } from "../limits.js";
import { manifestOfArchive, readArchivePackage } from "../sources/archive-package.js";
import { readPackage } from "../sources/read-package.js";
import { type Manifest, readManifest } from "./manifest.js";
import type { LoadedPackage } from "./package.js";
import type { Remote } from "./remote-packages.js";

/** A package that is at hand. Only its manifest has been read. */
export interface LocalPackage {
  readonly manifest: Manifest;
  load(): Promise<LoadedPackage>;
}

export const ARCHIVE_NAME = /\.(tgz|tar\.gz)$/i;

/** The packages in `--packages-dir` folders, known by their manifests. They are looked for on first use. */
export function packagesIn(
  folders: readonly string[],
  cwd: string,
  { cacheDir, warn }: Remote,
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
        const local = await identify(resolve(cwd, name), name, cacheDir);
        if (local) found.push(local);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        warn(`${error.message} This package is ignored.`);
      }
    }
    return found;
  }

  let scanned: Promise<LocalPackage[]> | undefined;
  return () => (scanned ??= scan());
}

async function identify(location: string, name: string, cacheDir: string): Promise<LocalPackage | undefined> {
  const isFolder = statOf(location)?.isDirectory();
  if (!isFolder && !ARCHIVE_NAME.test(basename(location))) return undefined;
  const archive = { name, cacheDir, read: () => readBytes(location, name, LIMITS.archiveBytes) };
  const manifest = isFolder ? manifestOfFolder(location, name) : await manifestOfArchive(archive);
  const list = async (): Promise<SourceFile[]> => listFolder(location, name);
  const read = async (): Promise<LoadedPackage> =>
    isFolder ? readPackage(await list(), list, { tolerant: true }) : readArchivePackage(archive);
  let loaded: Promise<LoadedPackage> | undefined;
  return manifest && { manifest, load: () => (loaded ??= read()) };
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
