import { remembered } from "../common/json.js";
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
  versionWarning,
  type Choice,
  type Statement,
} from "./cores/choose-version.js";
import { findCore, type FoundCore } from "./cores/find-core.js";
import { lockedVersion } from "./cores/locked-versions.js";
import { isReadableAs } from "./fhir-version.js";
import type { CorePackage } from "./library.js";
import { createRegistry } from "./packages/registry.js";
import { link, openSession, type LoadedLibrary, type LoadOptions, type Session } from "./session.js";
import type { Sources } from "./sources/read-sources.js";

/** The options for guides that may be of different FHIR versions. `fhirVersion` is then for those that show none. */
export interface LoadEachOptions extends LoadOptions {
  /** The version to read a source as, where the user gave one for it. */
  readonly givenVersions?: ReadonlyMap<string, FhirVersionName | undefined> | undefined;
  /** The version that each guide was last generated as, by its id, for those that the lock does not list. */
  readonly generatedVersions?: (() => Promise<ReadonlyMap<string, FhirVersion>>) | undefined;
}

type Choose = (statement: Statement, source: string) => Choice;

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
          earlier:
            leader.versions.length > 0
              ? (lockedVersion(lock, leader) ?? generated?.get(leader.id ?? ""))
              : undefined,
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
  async function sessionFor(version: FhirVersion, file?: string): Promise<Session> {
    const found = await find(version);
    if (!found.core) throw new InputError(found.problem, { file });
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
      warnings.push(...versionWarning(statement, choice, problem));
    }

    const libraries: LoadedLibrary[] = [];
    const used = FHIR_VERSIONS.filter((version) => [...versions.values()].includes(version));
    if (used.every((version) => version === firstVersion)) {
      first.warnings.push(...start.warnings, ...warnings);
      return [await link(options, first, read, options.sources)];
    }
    for (const version of used) {
      const having = (test: (other: FhirVersion) => boolean): string[] =>
        options.sources.filter((source) => test(versions.get(source) as FhirVersion));
      const own = having((other) => other === version);
      const session = await sessionFor(version, read.statements.get(own[0] ?? "")?.name);
      // A guide of a close version may serve as a dependency.
      const again = await session.read(having((other) => isReadableAs(other, version)));
      session.warnings.push(...start.warnings, ...warnings);
      libraries.push(await link(options, session, again, own));
    }
    return libraries;
  } finally {
    await registry.http.close();
  }
}
