import { resolve } from "node:path";
import { compareText, remembered } from "../common/json.js";
import { corePackage } from "./core.js";
import { linkDependencies } from "./dependencies/link-dependencies.js";
import { resolveAmong, visibleFrom } from "./dependencies/resolve.js";
import type { FhirPackage, Library } from "./library.js";
import { defaultCacheDir } from "./packages/cache.js";
import { packagesIn } from "./packages/local-packages.js";
import { createLockCheck } from "./packages/lock-check.js";
import type { Lock } from "./packages/lock.js";
import { createPackageFinder } from "./packages/package-finder.js";
import type { LoadedPackage } from "./packages/package.js";
import { createRegistry } from "./packages/registry.js";
import type { Remote } from "./packages/remote-packages.js";
import { compareVersions } from "./packages/versions.js";
import { withPatches, type GuidePatch } from "./patches.js";
import { readSources } from "./sources/read-sources.js";

export interface LoadOptions {
  /** Folders, files, .tgz archives, URLs and `id@version`. With none, the library is base R4 alone. */
  readonly sources: readonly string[];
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
  /** The package that one of the sources gave. */
  guideOf(source: string): FhirPackage;
}

/** Loads the guides that the sources name, and the dependencies that they use. */
export async function loadLibrary(options: LoadOptions): Promise<LoadedLibrary> {
  const { sources, packagesDirs = [], allowEmpty = false } = options;
  const cwd = resolve(options.cwd ?? ".");
  const warnings: string[] = [];
  const remote: Remote = {
    cacheDir: resolve(cwd, options.cacheDir ?? defaultCacheDir()),
    registry: createRegistry(options.registry, options.offline ?? false),
    lock: createLockCheck(options.lock),
    progress: (message) => options.onProgress?.(message),
    warn: (message) => warnings.push(message),
  };
  const finder = createPackageFinder(packagesIn(packagesDirs, cwd, remote), remote);

  try {
    const read = await readSources(sources, { cwd, allowEmpty, finder, remote });
    const guides = [...new Set(sources.flatMap((source) => read.guides.get(source) ?? []))];
    const sorted = guides.toSorted(comparePackages);
    warnings.push(...guides.flatMap((guide) => guide.warnings));
    const seenBy = (source: string): LoadedPackage[] =>
      [read.guides.get(source) ?? []].flat().flatMap((guide) => visibleFrom(guide, []));
    await withPatches(options.patches ?? [], seenBy, remote.warn, async () => {
      warnings.push(...(await linkDependencies(sorted, finder, options.allLocalDependencies ?? false)));
    });

    const dependencies = sorted.flatMap((guide) => visibleFrom(guide, [])).sort(comparePackages);
    const packages = [...new Set([...guides, ...dependencies])];
    warnings.push(...packages.flatMap(({ manifest }) => manifest.versionWarning ?? []));
    const views = new Map<FhirPackage, FhirPackage[]>();
    return {
      core: corePackage(),
      guides,
      packages,
      warnings: [...new Set(warnings)].sort(compareText),
      resolve: (kind, canonical, from) =>
        resolveAmong(
          kind,
          canonical,
          remembered(views, from, () => visibleFrom<FhirPackage>(from, options.separate ? [] : sorted)),
        ),
      lock: remote.lock.finish(packages),
      watchPaths: [...read.watchPaths, ...packagesDirs.map((folder) => resolve(cwd, folder))],
      guideOf(source) {
        if (!sources.includes(source)) throw new Error(`${source} was not one of the sources.`);
        return read.guides.get(source) ?? corePackage();
      },
    };
  } finally {
    await remote.registry.http.close();
  }
}

/** By id, and the newest first. */
function comparePackages(a: LoadedPackage, b: LoadedPackage): number {
  return compareText(a.id, b.id) || compareVersions(b.version, a.version) || compareText(a.hash, b.hash);
}
