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
  if (local) return { core: await coreIn(copyAt(local.location), version, remote) };

  const fetched = isCached(remote.cacheDir, wanted) ? undefined : await finder.find(wanted);
  if (isCached(remote.cacheDir, wanted))
    return { core: await coreIn(copyAt(cacheFolder(remote.cacheDir, wanted)), version, remote) };
  if (fetched?.package) {
    // It is one of the sources, or the cache would not take it.
    const { hash, openFiles } = fetched.package;
    return { core: await coreIn({ key: hash, stamp: hash, openFiles }, version, remote) };
  }
  const label = labelOf(wanted);
  return {
    problem:
      `FHIR ${version.name} needs ${label}, which is not available: ${fetched?.problem}. ` +
      `Install it: npm install --save-dev ${label}`,
  };
}

/** A copy of a core package. */
interface Copy {
  /** Tells it from other copies. */
  readonly key: string;
  /** Changes when another takes its place. */
  readonly stamp: unknown;
  readonly location?: string;
  openFiles(): Promise<readonly SourceFile[]>;
}

async function coreIn(copy: Copy, version: FhirVersion, remote: Remote): Promise<CorePackage> {
  const path = memoPath(remote.cacheDir, `core ${copy.key}`);
  const fingerprint = hashOf(JSON.stringify([path, packFormat(version), copy.stamp]));
  const known = opened.get(fingerprint);
  if (known) return known;

  const size = readMemo<number>(path, fingerprint);
  if (size !== undefined && statOf(`${path}.pack`)?.size === size)
    return remembered(opened, fingerprint, () => openPack(readBytes(`${path}.pack`), version));
  remote.progress(`Indexing ${labelOf(version.core)}, which is done once`);
  const pack = packCore(await copy.openFiles(), version);
  const core = checked(pack, version, copy.location);
  saveBytes(`${path}.pack`, pack);
  saveMemo(path, fingerprint, pack.length);
  return remembered(opened, fingerprint, () => core);
}

/** The copy in an archive or a folder. A release does not change, so the stamp leaves out most of its files. */
function copyAt(location: string): Copy {
  return {
    key: realpathSync(location),
    stamp: ["", "package", "package.json"].map((part) => {
      const stats = statOf(join(location, part));
      return stats && [stats.size, stats.mtimeMs, stats.ctimeMs];
    }),
    location,
    async openFiles() {
      const files = statOf(location)?.isDirectory()
        ? listFolder(location)
        : await resourceFilesOf(readBytes(location), location);
      return findPackage(files)?.files ?? [];
    },
  };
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
