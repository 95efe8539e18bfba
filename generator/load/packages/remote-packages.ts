import { remembered } from "../../common/json.js";
import { InputError } from "../../errors.js";
import type { CorePackage } from "../library.js";
import { cachedVersions, cacheFolder, isCached } from "./cache.js";
import { readCached } from "./cached-package.js";
import { FetchError } from "./http.js";
import { install } from "./install.js";
import { howToAccept, type LockCheck } from "./lock-check.js";
import type { LoadedPackage } from "./package.js";
import type { Registry } from "./registry.js";
import { bestMatch, isBuild, isFloating, keyOf, labelOf, type Requirement } from "./versions.js";

/** What one run needs in order to reach beyond the user's own files. */
export interface Remote {
  /** That of the FHIR version that packages are read as. */
  readonly core: CorePackage;
  readonly cacheDir: string;
  readonly registry: Registry;
  readonly lock: LockCheck;
  /** What the URLs among the sources gave, which may be read again as another FHIR version. */
  readonly downloads: Map<string, Promise<Buffer>>;
  progress(message: string): void;
  warn(message: string): void;
}

/** Gives packages from the cache or a registry, and rejects with a `FetchError` for one that is in neither. */
export function remotePackages(remote: Remote): (requirement: Requirement) => Promise<LoadedPackage> {
  const { cacheDir, registry, lock, warn } = remote;
  const releases = new Map<string, Promise<LoadedPackage>>();

  function verified(loaded: LoadedPackage, exact: Requirement): LoadedPackage {
    lock.verify(loaded, { name: cacheFolder(cacheDir, exact) });
    return loaded;
  }

  function release(exact: Requirement): Promise<LoadedPackage> {
    return remembered(releases, keyOf(exact), async () =>
      isCached(cacheDir, exact)
        ? verified(readCached(remote, exact), exact)
        : install(exact, registry.download, remote),
    );
  }

  /** Asks the registry for the newest version, and falls back on the cache if it cannot be reached. */
  async function newest(requirement: Requirement): Promise<LoadedPackage> {
    const { id } = requirement;
    try {
      return await release({ id, version: await registry.resolveVersion(requirement) });
    } catch (error) {
      const cached = cachedVersions(cacheDir, id).filter((version) => !isBuild(version));
      const version = bestMatch(requirement.version, cached);
      if (!(error instanceof FetchError) || !version) throw error;
      return release({ id, version });
    }
  }

  async function build(requirement: Requirement): Promise<LoadedPackage> {
    const { id } = requirement;
    // "dev" is what the IG publisher last built on this machine.
    const isLocalBuild = requirement.version === "dev" && isCached(cacheDir, requirement);
    if (isLocalBuild) return readCached(remote, requirement);
    const current = requirement.version === "dev" ? { id, version: "current" } : requirement;
    const cached = isCached(cacheDir, current) ? readCached(remote, current) : undefined;
    const pin = lock.pinOf(requirement);
    if (cached && cached.hash === pin?.hash) return verified(cached, current);
    const fresh = (): Promise<LoadedPackage> => install(current, registry.downloadBuild, remote);
    if (pin) return pinnedBuild(requirement, pin, fresh);
    try {
      return await fresh();
    } catch (error) {
      if (!(error instanceof FetchError)) throw error;
      if (cached) return verified(cached, current);
      const latest = await newest({ id, version: "latest" });
      warn(`Using the release ${labelOf(latest)} for ${labelOf(requirement)}: ${error.message}.`);
      return latest;
    }
  }

  /** What the lock recorded may have been a release or a build, and the two can share a version. */
  async function pinnedBuild(
    requirement: Requirement,
    pin: Requirement,
    fresh: () => Promise<LoadedPackage>,
  ): Promise<LoadedPackage> {
    const loaded = await release(pin).catch((first: unknown) =>
      fresh().catch((second: unknown) => Promise.reject(second instanceof FetchError ? first : second)),
    );
    if (loaded.version === pin.version) return loaded;
    const reason = `The lock holds ${labelOf(requirement)} at ${pin.version}, but the build is now ${loaded.version}.`;
    throw new InputError(`${reason} ${howToAccept(pin.id)}`);
  }

  return (requirement) => {
    if (isBuild(requirement.version)) return build(requirement);
    const pin = lock.pinOf(requirement);
    if (pin) return release(pin);
    return isFloating(requirement.version) && !isCached(cacheDir, requirement)
      ? newest(requirement)
      : release(requirement);
  };
}
