// Downloads go to disk and are unpacked from there, a piece at a time: VSAC's package is hundreds of megabytes.
import { mkdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { InputError, messageOf } from "../../errors.js";
import { listFolder } from "../files.js";
import { unpackArchive } from "../sources/archive.js";
import { cacheFolder, moveToCache } from "./cache.js";
import { readCached } from "./cached-package.js";
import { FetchError } from "./http.js";
import { findPackage } from "./manifest.js";
import type { LoadedPackage } from "./package.js";
import type { Download } from "./registry.js";
import type { Remote } from "./remote-packages.js";
import { createStaging, removeStaging, removeStagingAtExit } from "./staging.js";
import { isBuild, isWellFormed, labelOf, type Requirement, withoutRelease } from "./versions.js";

/** Downloads a package into the cache. Nothing appears there before it has been checked against the lock. */
export async function install(
  exact: Requirement,
  download: Download,
  { core, cacheDir, registry, lock, progress, warn }: Remote,
): Promise<LoadedPackage> {
  const label = labelOf(exact);
  if (!isWellFormed(exact)) throw new FetchError("that is not a valid package id and version", "refused");
  registry.http.assertOnline();
  progress(`Fetching ${label}`);
  const staging = createStaging(cacheDir);
  let isKept = false;
  try {
    const archive = join(staging.folder, "package.tgz");
    await download(exact, archive);
    const unpacked = await unpack(archive, staging.folder, exact);
    const staged = readCached({ cacheDir, core }, exact, unpacked);
    lock.verify(staged, { name: label });
    const failure = staging.failure ?? moveToCache(cacheDir, exact, unpacked);
    if (failure) {
      warn(
        `${label} could not be saved in the package cache, so it will be downloaded again: ${messageOf(failure)}`,
      );
      removeStagingAtExit(staging);
      isKept = true;
      return staged;
    }
    const cached = readCached({ cacheDir, core }, exact);
    lock.verify(cached, { name: cacheFolder(cacheDir, exact) });
    return cached;
  } finally {
    if (!isKept) removeStaging(staging);
  }
}

/** Returns a folder that is laid out as those of the cache are, however the archive was. */
async function unpack(archive: string, staging: string, exact: Requirement): Promise<string> {
  const label = labelOf(exact);
  const [raw, unpacked] = [join(staging, "raw"), join(staging, "new")];
  try {
    await unpackArchive(archive, label, raw);
  } catch (error) {
    const reason = error instanceof InputError ? error.reason : messageOf(error);
    throw new FetchError(`its archive is unusable (${reason})`, "refused");
  }
  rmSync(archive);
  const found = findPackage(listFolder(raw, label));
  if (!found) throw new FetchError("its archive has no FHIR package.json", "refused");
  const { id, version } = found.manifest;
  if (
    withoutRelease(id) !== withoutRelease(exact.id) ||
    (version !== exact.version && !isBuild(exact.version))
  ) {
    throw new FetchError(`the registry sent ${labelOf(found.manifest)} in its place`, "refused");
  }
  mkdirSync(unpacked);
  renameSync(join(raw, found.prefix), join(unpacked, "package"));
  return unpacked;
}
