import { InputError } from "../../errors.js";
import { versionOfCore } from "../../versions/index.js";
import { type Lock, type LockedPackage, lockOf } from "./lock.js";
import type { LoadedPackage } from "./package.js";
import { isFloating, isSameId, keyOf, labelOf, type Requirement } from "./versions.js";

/** Holds a run to the lock that it was given, and gathers the next one. */
export interface LockCheck {
  /** The entry that a range or tag resolved to last time. */
  pinOf(requirement: Requirement): LockedPackage | undefined;
  /** The versions of a package that were used last time. */
  versionsOf(id: string): string[];
  /** Throws if a downloaded or cached package is not what the lock recorded. */
  verify(loaded: LoadedPackage, origin: { readonly name: string; readonly url?: string }): void;
  noteResolved(requirement: Requirement, loaded: LoadedPackage): void;
  noteUnavailable(requirement: Requirement): void;
  finish(packages: readonly LoadedPackage[]): Lock;
}

export function howToAccept(id: string): string {
  return `To accept the change, remove the entry for ${id} from the lock file, or delete that file.`;
}

export function createLockCheck(lock: Lock | undefined): LockCheck {
  const before = lock?.packages ?? [];
  const origins = new Map<LoadedPackage, { readonly url?: string }>();
  const resolved: [LoadedPackage, string[]][] = [];
  const carried: LockedPackage[] = [];

  const pinOf = ({ id, version }: Requirement): LockedPackage | undefined =>
    before.find((entry) => isSameId(entry.id, id) && entry.requested?.includes(version));

  return {
    pinOf,
    versionsOf: (id) => before.filter((entry) => isSameId(entry.id, id)).map(({ version }) => version),
    verify(loaded, { name, url }) {
      const entries = before.filter((entry) =>
        url ? entry.url === url : !entry.local && !entry.url && keyOf(entry) === keyOf(loaded),
      );
      const [first] = entries;
      if (first && !entries.some(({ hash }) => hash === loaded.hash)) {
        throw new InputError(
          `${labelOf(loaded)} is not what the lock recorded: its hash is ${loaded.hash}, and was ${first.hash}. ` +
            howToAccept(first.id),
          { file: name },
        );
      }
      origins.set(loaded, url ? { url } : {});
    },
    noteResolved({ version }, loaded) {
      resolved.push([loaded, isFloating(version) ? [version] : []]);
    },
    // A run without the network must not make the lock forget what a run with it found.
    noteUnavailable(requirement) {
      const pin = pinOf(requirement);
      carried.push(
        ...before.filter((entry) => !entry.local && (entry === pin || keyOf(entry) === keyOf(requirement))),
      );
    },
    finish(packages) {
      const used = [...packages.map((loaded): [LoadedPackage, string[]] => [loaded, []]), ...resolved];
      const entries = used.map(([loaded, requested]): LockedPackage => {
        const { id, version, hash } = loaded;
        return { id, version, hash, requested, ...(origins.get(loaded) ?? { local: true }) };
      });
      // A core has one release, and is asked for only until it is packed or when SUSHI runs.
      return lockOf([...entries, ...carried].filter(({ id }) => !versionOfCore(id)));
    },
  };
}
