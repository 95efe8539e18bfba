import { remembered } from "../../common/json.js";
import { unreadableRelease } from "../fhir-version.js";
import { cachedVersions } from "./cache.js";
import { FetchError } from "./http.js";
import { installedPackage, type LocalPackage } from "./local-packages.js";
import type { LoadedPackage } from "./package.js";
import { type Remote, remotePackages } from "./remote-packages.js";
import {
  bestMatch,
  isBuild,
  isFloating,
  isSameId,
  keyOf,
  nearestPatch,
  nearestVersion,
  type Requirement,
  withoutRelease,
} from "./versions.js";

/** If both `package` and `problem` are set, the package is a substitute for one that was not available. */
export interface Outcome {
  readonly package?: LoadedPackage;
  /** Why the package that was asked for is not available, as a clause. */
  readonly problem?: string;
  /** The registries answered, and do not have it. */
  readonly isAbsent?: boolean;
}

/** Finds packages: among the sources, then in the packages folders, node_modules, the cache and the registry. */
export interface PackageFinder {
  /** Makes the packages of sources serve as dependencies. */
  offer(guides: readonly LoadedPackage[]): void;
  /** The package that was asked for and no other. */
  find(requirement: Requirement): Promise<Outcome>;
  /** As `find`, or else the nearest patch in the registry, or else the nearest version at hand. */
  supply(requirement: Requirement): Promise<Outcome>;
  /** Every version of a package that needs no download. */
  atHand(id: string): Promise<Candidate[]>;
  /** Whether any release or build of it needs no download. */
  isAtHand(id: string): Promise<boolean>;
  inFolders(): Promise<LocalPackage[]>;
  /** The versions of a package in the packages folders and in node_modules. */
  local(id: string): Promise<LocalPackage[]>;
}

export interface Candidate {
  readonly version: string;
  load(): Promise<LoadedPackage>;
}

export function createPackageFinder(
  inFolders: () => Promise<LocalPackage[]>,
  cwd: string,
  remote: Remote,
): PackageFinder {
  const { lock, cacheDir } = remote;
  const fetchRemote = remotePackages(remote);
  const offered: LoadedPackage[] = [];
  const installed = new Map<string, LocalPackage[]>();
  const fetched = new Map<string, Promise<LoadedPackage>>();

  const inSources = (id: string): Candidate[] =>
    offered
      .filter((guide) => isSameId(guide.id, id))
      .map((guide) => ({ version: guide.version, load: async () => guide }));
  const local = async (id: string): Promise<LocalPackage[]> => [
    ...(await inFolders()).filter(({ manifest }) => isSameId(manifest.id, id)),
    ...remembered(installed, id.toLowerCase(), () => installedPackage(id, cwd, remote)),
  ];
  const inFoldersWith = async (id: string): Promise<Candidate[]> =>
    (await local(id)).map(({ manifest, load }) => ({ version: manifest.version, load }));

  async function atHand(id: string): Promise<Candidate[]> {
    const cached = cachedVersions(cacheDir, id)
      .filter((version) => !isBuild(version))
      .map((version) => ({ version, load: () => fetchRemote({ id, version }) }));
    return [...inSources(id), ...(await inFoldersWith(id)), ...cached];
  }

  async function locate(requirement: Requirement): Promise<LoadedPackage> {
    const { id } = requirement;
    // Whatever the user supplies is taken for the current build.
    const wanted = isBuild(requirement.version) ? "latest" : requirement.version;
    const pin = lock.pinOf(requirement);
    const source = pick(inSources(id), wanted, bestMatch);
    if (source) return source.load();
    const folders = await inFoldersWith(id);
    const own =
      pick(folders, pin?.version ?? wanted, bestMatch) ??
      (pin?.local ? pick(folders, wanted, bestMatch) : undefined);
    return own?.load() ?? remembered(fetched, keyOf(requirement), () => fetchRemote(requirement));
  }

  async function find(requirement: Requirement): Promise<Outcome> {
    try {
      const loaded = await locate(requirement);
      lock.noteResolved(requirement, loaded);
      return { package: loaded };
    } catch (error) {
      if (!(error instanceof FetchError)) throw error;
      lock.noteUnavailable(requirement);
      const pin = isFloating(requirement.version) ? lock.pinOf(requirement) : undefined;
      const held = pin ? `the lock holds it at ${pin.version}, ` : "";
      return {
        problem: `${held}it is in no packages folder or cache, and ${error.message}`,
        isAbsent: error.kind === "absent",
      };
    }
  }

  /** Guides name patch versions that were never published, or were withdrawn since. */
  async function otherPatch({ id, version }: Requirement): Promise<LoadedPackage | undefined> {
    const listed = await remote.registry.listedVersions(id).catch((error: unknown) => {
      if (error instanceof FetchError) return [];
      throw error;
    });
    const given = [...inSources(id), ...(await inFoldersWith(id))].map((candidate) => candidate.version);
    const known = [...given, ...listed];
    const patch =
      nearestPatch(
        version,
        lock.versionsOf(id).filter((held) => known.includes(held)),
      ) ?? nearestPatch(version, known);
    return patch === undefined ? undefined : (await find({ id, version: patch })).package;
  }

  async function supply(requirement: Requirement): Promise<Outcome> {
    const outcome = await find(requirement);
    const release = unreadableRelease(outcome.package?.manifest.fhirVersions ?? []);
    // R4 guides do depend on HL7's R5 extension and terminology packages, whose form is close enough.
    if (release?.isOlder) return { problem: `it is for ${release.label}` };
    if (outcome.package) return outcome;
    const { id } = requirement;
    const { packageSuffix } = remote.core.fhirVersion;
    const plain = withoutRelease(id, packageSuffix);
    const twin = isSameId(id, plain) ? `${id}.${packageSuffix}` : plain;
    const wanted = lock.pinOf(requirement)?.version ?? requirement.version;
    const loaded =
      (outcome.isAbsent ? await otherPatch(requirement) : undefined) ??
      (await (
        pick(await atHand(id), wanted, nearestVersion) ?? pick(await atHand(twin), wanted, nearestVersion)
      )?.load());
    return loaded && !unreadableRelease(loaded.manifest.fhirVersions)?.isOlder
      ? { ...outcome, package: loaded }
      : outcome;
  }

  const isAtHand = async (id: string): Promise<boolean> =>
    cachedVersions(cacheDir, id).length > 0 || (await atHand(id)).length > 0;

  return {
    isAtHand,
    offer: (guides) => void offered.push(...guides),
    find,
    supply,
    atHand,
    inFolders,
    local,
  };
}

/** The first candidate with the version that `choose` prefers. */
function pick(
  candidates: readonly Candidate[],
  wanted: string,
  choose: typeof bestMatch,
): Candidate | undefined {
  const chosen = choose(
    wanted,
    candidates.map(({ version }) => version),
  );
  return candidates.find(({ version }) => version === chosen);
}
