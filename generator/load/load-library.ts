import { resolve } from "node:path";
import { compareText, remembered } from "../common/json.js";
import { InputError } from "../errors.js";
import {
  DEFAULT_VERSION,
  FHIR_VERSIONS,
  versionNamed,
  type FhirVersion,
  type FhirVersionName,
} from "../versions/index.js";
import { corePackage } from "./core.js";
import {
  chooseVersion,
  commonVersion,
  namesOf,
  type Choice,
  type Statement,
} from "./cores/choose-version.js";
import { findCore, type FoundCore } from "./cores/find-core.js";
import { companionsBeside } from "./dependencies/companions.js";
import { linkDependencies } from "./dependencies/link-dependencies.js";
import { resolveAmong, visibleFrom } from "./dependencies/resolve.js";
import { isReadableAs } from "./fhir-version.js";
import type { CorePackage, FhirPackage, Library } from "./library.js";
import { defaultCacheDir } from "./packages/cache.js";
import { packagesIn } from "./packages/local-packages.js";
import { createLockCheck } from "./packages/lock-check.js";
import { lockOf, type Lock } from "./packages/lock.js";
import { createPackageFinder, type PackageFinder } from "./packages/package-finder.js";
import type { LoadedPackage } from "./packages/package.js";
import { createRegistry } from "./packages/registry.js";
import type { Remote } from "./packages/remote-packages.js";
import { compareVersions, isSameId } from "./packages/versions.js";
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

/** The options for guides that may be of different FHIR versions. `fhirVersion` is then for those that show none. */
export interface LoadEachOptions extends LoadOptions {
  /** The version to read a source as, where the user gave one for it. */
  readonly givenVersions?: ReadonlyMap<string, FhirVersionName | undefined> | undefined;
  /** The version that each guide was last generated as, by its id, for those that the lock does not list. */
  readonly generatedVersions?: (() => Promise<ReadonlyMap<string, FhirVersion>>) | undefined;
}

type Choose = (statement: Statement, source: string) => Choice;

/** The reading of packages as one FHIR version. */
interface Session {
  readonly remote: Remote;
  readonly finder: PackageFinder;
  readonly warnings: string[];
  read(sources: readonly string[]): Promise<Sources>;
}

/** Loads the guides that the sources name, and the dependencies that they use, all as one FHIR version. */
export async function loadLibrary(options: LoadOptions): Promise<LoadedLibrary> {
  const given = options.fhirVersion === undefined ? undefined : versionNamed(options.fhirVersion);
  const [library] = await loadChosen(options, given, (statements) => {
    const all = [...statements.values()];
    const common = given ? undefined : commonVersion(all);
    return (statement) => common ?? chooseVersion(statement, { given });
  });
  return library as LoadedLibrary;
}

/** The core of a FHIR version, R4 by default. */
export async function loadCore(options: Omit<LoadOptions, "sources">): Promise<CorePackage> {
  return options.fhirVersion ? (await loadLibrary({ ...options, sources: [] })).core : corePackage();
}

/** Loads each guide as its own FHIR version. Gives one library for each version in use, oldest first. */
export async function loadLibraries(options: LoadEachOptions): Promise<LoadedLibrary[]> {
  const { fhirVersion, givenVersions, generatedVersions, lock, separate } = options;
  const named = (name: string | undefined): FhirVersion | undefined =>
    name === undefined ? undefined : versionNamed(name);
  function earlierOf(id = "", generated?: ReadonlyMap<string, FhirVersion>): FhirVersion | undefined {
    const entries = lock?.packages.filter((entry) => isSameId(entry.id, id)) ?? [];
    if (entries.length === 0) return generated?.get(id);
    return named(entries.find((entry) => entry.fhirVersion)?.fhirVersion) ?? DEFAULT_VERSION;
  }
  const preferred = named(fhirVersion);
  const libraries = await loadChosen(
    options,
    options.sources.length === 0 ? preferred : undefined,
    async (statements) => {
      const stated = [...statements.values()].filter(({ versions }) => versions.length > 0);
      const isAgreed = !separate && new Set(stated.map(namesOf)).size === 1;
      const isAllDefault = stated.every(({ versions }) =>
        versions.every((version) => version === DEFAULT_VERSION),
      );
      const generated = isAllDefault ? undefined : await generatedVersions?.();
      return (statement, source) => {
        // Guides that are given together see one another, so one that shows no sign goes with the others.
        const leader = (isAgreed && statement.versions.length === 0 ? stated[0] : undefined) ?? statement;
        return chooseVersion(leader, {
          given: named(givenVersions?.get(source)),
          preferred,
          earlier: leader.versions.length > 0 ? earlierOf(leader.id, generated) : undefined,
        });
      };
    },
  );
  if (!preferred || options.allowEmpty || libraries.some(({ core }) => core.fhirVersion === preferred))
    return libraries;
  const warning = `No guide is read as FHIR ${preferred.name}, since each states another version.`;
  return libraries.map((library) => ({ ...library, warnings: [...library.warnings, warning] }));
}

/**
 * A source must be read to know its version, and XML cannot be read well without it. So the sources are read as
 * the version that is `assumed`, and those that turn out to be of another are read again.
 */
async function loadChosen(
  options: LoadOptions,
  assumed: FhirVersion | undefined,
  chooser: (statements: Sources["statements"]) => Choose | Promise<Choose>,
): Promise<LoadedLibrary[]> {
  const registry = createRegistry(options.registry, options.offline ?? false);
  const shared = { registry, downloads: new Map<string, Promise<Buffer>>() };
  const start = openSession(options, shared, corePackage());
  const cores = new Map<FhirVersion, Promise<FoundCore>>();
  const find = (version: FhirVersion): Promise<FoundCore> =>
    remembered(cores, version, () => findCore(version, start.finder, start.remote));
  async function sessionFor(version: FhirVersion): Promise<Session> {
    const found = await find(version);
    if (!found.core) throw new InputError(found.problem);
    return openSession(options, shared, found.core);
  }

  try {
    const first = assumed && assumed !== DEFAULT_VERSION ? await sessionFor(assumed) : start;
    const firstVersion = first.remote.core.fhirVersion;
    const read = await first.read(options.sources);
    const choose = await chooser(read.statements);
    const versions = new Map<string, FhirVersion>();
    const warnings: string[] = [];
    for (const [source, statement] of read.statements) {
      const choice = choose(statement, source);
      const found = choice.canFallBack ? await find(choice.version) : undefined;
      const problem = found && !found.core ? found.problem : undefined;
      const version = problem ? DEFAULT_VERSION : choice.version;
      versions.set(source, version);
      warnings.push(...versionWarnings(statement, version, problem, choice.isKept));
    }

    const libraries: LoadedLibrary[] = [];
    const used = FHIR_VERSIONS.filter((version) => [...versions.values()].includes(version));
    if (used.every((version) => version === firstVersion)) {
      first.warnings.push(...warnings);
      return [await link(options, first, read, options.sources)];
    }
    for (const version of used) {
      const session = await sessionFor(version);
      const having = (test: (other: FhirVersion) => boolean): string[] =>
        options.sources.filter((source) => test(versions.get(source) as FhirVersion));
      // A guide of a close version may serve as a dependency.
      const again = await session.read(having((other) => isReadableAs(other, version)));
      session.warnings.push(...warnings.splice(0));
      libraries.push(
        await link(
          options,
          session,
          again,
          having((other) => other === version),
        ),
      );
    }
    return libraries;
  } finally {
    await registry.http.close();
  }
}

/** Says so where a guide is not read as the version that its manifest or definitions state. */
function versionWarnings(
  statement: Statement,
  version: FhirVersion,
  problem?: string,
  isKept?: boolean,
): string[] {
  const [stated] = statement.versions;
  if (!stated || statement.versions.includes(version) || !isReadableAs(stated, version)) return [];
  const opening = `${statement.name} is a guide for FHIR ${stated.name}. It is read as ${version.name}`;
  const change = `give --fhir-version ${stated.name}, or set "fhirVersion" for it in the config.`;
  if (isKept)
    return [
      `${opening}, as it was before, so that your code still compiles. To move to ${stated.name}, ${change}`,
    ];
  const lack = `${opening}, which lacks some of its resources and elements.`;
  return [problem ? `${lack} ${problem}, and then ${change}` : lack];
}

function openSession(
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
async function link(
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
  const fhirVersion = core.fhirVersion === DEFAULT_VERSION ? undefined : core.fhirVersion.name;
  const locked = remote.lock
    .finish(packages)
    .packages.map((entry) =>
      guides.some(({ hash }) => hash === entry.hash) ? { ...entry, fhirVersion } : entry,
    );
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
    lock: lockOf(locked),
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
