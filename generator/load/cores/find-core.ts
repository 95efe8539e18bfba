// The cores that igsmith does not ship are found as dependencies are, and packed once.
import { realpathSync } from "node:fs";
import { join } from "node:path";
import { hashOf, remembered } from "../../common/json.js";
import { InputError } from "../../errors.js";
import { DEFAULT_VERSION, type FhirVersion } from "../../versions/index.js";
import { CORE_STRUCTURES, corePackage } from "../core.js";
import { listFolder, readBytes, type SourceFile, statOf } from "../files.js";
import type { CorePackage } from "../library.js";
import { cacheFolder, isCached } from "../packages/cache.js";
import { findPackage } from "../packages/manifest.js";
import type { PackageFinder } from "../packages/package-finder.js";
import type { Remote } from "../packages/remote-packages.js";
import { memoPath, readMemo, saveBytes, saveMemo } from "../packages/saved-work.js";
import { labelOf } from "../packages/versions.js";
import { resourceFilesOf } from "../sources/read-package.js";
import { openPack } from "./open-pack.js";
import { packCore, packFormat } from "./pack-core.js";

/** A core, or the sentences that say why there is none and how to supply it. */
export type FoundCore =
  { readonly core: CorePackage } | { readonly core?: undefined; readonly problem: string };

/** Runs in one process share a core, as they do the one that is shipped. */
const opened = new Map<string, CorePackage>();

export async function findCore(
  version: FhirVersion,
  finder: PackageFinder,
  remote: Remote,
): Promise<FoundCore> {
  if (version === DEFAULT_VERSION) return { core: corePackage() };
  const { core: wanted } = version;
  const local = (await finder.local(wanted.id)).find(({ manifest }) => manifest.version === wanted.version);
  if (local) return { core: await coreAt(local.location, version, remote) };

  const cached = cacheFolder(remote.cacheDir, wanted);
  const fetched = isCached(remote.cacheDir, wanted) ? undefined : await finder.find(wanted);
  if (isCached(remote.cacheDir, wanted)) return { core: await coreAt(cached, version, remote) };
  // The cache would not take it.
  if (fetched?.package)
    return { core: checked(packCore(await fetched.package.openFiles(), version), version) };
  const label = labelOf(wanted);
  return {
    problem:
      `FHIR ${version.name} needs ${label}, which is not available: ${fetched?.problem}. ` +
      `Install it: npm install --save-dev ${label}`,
  };
}

/** The core in an archive or a folder. */
async function coreAt(location: string, version: FhirVersion, remote: Remote): Promise<CorePackage> {
  const path = memoPath(remote.cacheDir, `core ${realpathSync(location)}`);
  const fingerprint = hashOf(JSON.stringify([path, packFormat(version), stampOf(location)]));
  const known = opened.get(fingerprint);
  if (known) return known;

  const size = readMemo<number>(path, fingerprint);
  if (size !== undefined && statOf(`${path}.pack`)?.size === size)
    return remembered(opened, fingerprint, () => openPack(readBytes(`${path}.pack`), version));
  remote.progress(`Indexing ${labelOf(version.core)}, which is done once`);
  const pack = packCore(await filesAt(location), version);
  const core = checked(pack, version, location);
  saveBytes(`${path}.pack`, pack);
  saveMemo(path, fingerprint, pack.length);
  return remembered(opened, fingerprint, () => core);
}

/** A release does not change, so this looks only for a new copy in its place, and not at each of its files. */
function stampOf(location: string): unknown[] {
  return ["", "package", "package.json"].map((part) => {
    const stats = statOf(join(location, part));
    return stats && [stats.size, stats.mtimeMs, stats.ctimeMs];
  });
}

async function filesAt(location: string): Promise<readonly SourceFile[]> {
  const files = statOf(location)?.isDirectory()
    ? listFolder(location)
    : await resourceFilesOf(readBytes(location), location);
  return findPackage(files)?.files ?? [];
}

/** Refuses a copy that lacks types, as one does whose unpacking was cut short. */
function checked(pack: Buffer, version: FhirVersion, file?: string): CorePackage {
  const core = openPack(pack, version);
  const codes = core
    .list("StructureDefinition")
    .flatMap(({ resource }) => (resource.kind === "logical" ? [] : (resource.differential?.element ?? [])))
    .flatMap(({ type = [] }) => type.map(({ code }) => code));
  const missing = ["Resource", ...codes].find(
    (code) =>
      code && !code.includes("/") && core.find("StructureDefinition", CORE_STRUCTURES + code).length === 0,
  );
  if (!missing) return core;
  throw new InputError(
    `This copy of ${labelOf(core)} is not whole: it lacks the definition of ${missing}. Delete it, and supply it again.`,
    { file },
  );
}
