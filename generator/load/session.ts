// Reads sources and their dependencies as one FHIR version.
import { resolve } from "node:path";
import { compareText, remembered } from "../common/json.js";
import type { FhirVersionName } from "../versions/index.js";
import { companionsBeside } from "./dependencies/companions.js";
import { linkDependencies } from "./dependencies/link-dependencies.js";
import { resolveAmong, visibleFrom } from "./dependencies/resolve.js";
import type { CorePackage, FhirPackage, Library } from "./library.js";
import { defaultCacheDir } from "./packages/cache.js";
import { packagesIn } from "./packages/local-packages.js";
import { createLockCheck } from "./packages/lock-check.js";
import type { Lock } from "./packages/lock.js";
import { createPackageFinder, type PackageFinder } from "./packages/package-finder.js";
import type { LoadedPackage } from "./packages/package.js";
import type { Remote } from "./packages/remote-packages.js";
import { compareVersions } from "./packages/versions.js";
import { withPatches, type GuidePatch } from "./patches.js";
import { readSources, type Sources } from "./sources/read-sources.js";

export interface LoadOptions {
  /** Folders, files, .tgz archives, URLs and `id@version`. With none, the library is the core alone. */
  readonly sources: readonly string[];
  /** The FHIR version to read the sources as. By default it is the one that they state, or else R4. */
  readonly fhirVersion?: FhirVersionName | undefined;
  /** Folders of .tgz packages and unpacked packages, which serve dependencies. */
  readonly packagesDirs?: readonly string[] | undefined;
  /** Takes the place of the public registries. */
  readonly registry?: string | undefined;
  readonly offline?: boolean | undefined;
  /** Relative paths start here. */
  readonly cwd?: string | undefined;
  /** `~/.fhir/packages` by default. */
  readonly cacheDir?: string | undefined;
  readonly lock?: Lock | undefined;
  /** For validation: lets sources hold no definitions, and forgives definitions that nothing can refer to. */
  readonly allowEmpty?: boolean | undefined;
  /** Also loads the dependencies that no definition uses, where they are at hand: instances may use them. */
  readonly allLocalDependencies?: boolean | undefined;
  /** Guides then see one another only where they declare a dependency, as those of a config do. */
  readonly separate?: boolean | undefined;
  readonly patches?: readonly GuidePatch[] | undefined;
  readonly onProgress?: ((message: string) => void) | undefined;
}

export interface LoadedLibrary extends Library {
  /** What this run used, to be given to the next. */
  readonly lock: Lock;
  /** The absolute paths of the local sources and packages folders. */
  readonly watchPaths: string[];
  /** The sources that gave its guides. */
  readonly sources: readonly string[];
  /** The package that one of the sources gave. */
  guideOf(source: string): FhirPackage;
}

export interface Session {
  readonly remote: Remote;
  readonly finder: PackageFinder;
  readonly warnings: string[];
  read(sources: readonly string[]): Promise<Sources>;
}

export function openSession(
  options: LoadOptions,
  shared: Pick<Remote, "registry" | "downloads">,
  core: CorePackage,
): Session {
  const { packagesDirs = [], allowEmpty = false } = options;
  const cwd = resolve(options.cwd ?? ".");
  const warnings: string[] = [];
  const remote: Remote = {
    ...shared,
    core,
    cacheDir: resolve(cwd, options.cacheDir ?? defaultCacheDir()),
    lock: createLockCheck(options.lock),
    progress: (message) => options.onProgress?.(message),
    warn: (message) => warnings.push(message),
  };
  const finder = createPackageFinder(packagesIn(packagesDirs, cwd, remote), cwd, remote);
  return {
    remote,
    finder,
    warnings,
    read: (sources) => readSources(sources, { cwd, allowEmpty, finder, remote }),
  };
}

/** The library whose guides are those of `sources`. */
export async function link(
  options: LoadOptions,
  { remote, finder, warnings }: Session,
  read: Sources,
  sources: readonly string[],
): Promise<LoadedLibrary> {
  const { core } = remote;
  const bySource = await read.guides();
  const guides = [...new Set(sources.flatMap((source) => bySource.get(source) ?? []))];
  const sorted = guides.toSorted(comparePackages);
  warnings.push(...guides.flatMap((guide) => guide.warnings));
  const seenBy = (source: string): LoadedPackage[] =>
    [bySource.get(source) ?? []].flat().flatMap((guide) => visibleFrom(guide, []));
  const patches = options.patches?.filter((patch) => patch.sources.some((source) => bySource.has(source)));
  await withPatches(patches ?? [], core, seenBy, remote.warn, async () => {
    warnings.push(...(await linkDependencies(sorted, core, finder, options.allLocalDependencies ?? false)));
  });

  const dependencies = sorted.flatMap((guide) => visibleFrom(guide, [])).sort(comparePackages);
  const linked = [...new Set([...guides, ...dependencies])];
  const companions = options.allLocalDependencies
    ? await companionsBeside(linked, core.fhirVersion, finder)
    : [];
  const packages = [...linked, ...companions];
  warnings.push(...packages.flatMap(({ manifest }) => manifest.versionWarning ?? []));
  const views = new Map<FhirPackage, FhirPackage[]>();
  return {
    core,
    guides,
    packages,
    warnings: [...new Set(warnings)].sort(compareText),
    resolve: (kind, canonical, from) =>
      resolveAmong(
        kind,
        canonical,
        remembered(views, from, () => visibleFrom<FhirPackage>(from, options.separate ? [] : sorted)),
        core,
      ),
    lock: remote.lock.finish(packages),
    watchPaths: [
      ...read.watchPaths,
      ...(options.packagesDirs ?? []).map((folder) => resolve(options.cwd ?? ".", folder)),
    ],
    sources,
    guideOf(source) {
      if (!sources.includes(source)) throw new Error(`${source} was not one of the sources.`);
      return bySource.get(source) ?? core;
    },
  };
}

/** By id, and the newest first. */
function comparePackages(a: LoadedPackage, b: LoadedPackage): number {
  return compareText(a.id, b.id) || compareVersions(b.version, a.version) || compareText(a.hash, b.hash);
}
