import type { LocalPackage } from "./local-packages.js";
import type { LoadedPackage } from "./package.js";
import { bestMatch, nearestVersion, type Requirement } from "./versions.js";

/** With both fields, the package stands in for one that was not available. */
export interface Outcome {
  readonly package?: LoadedPackage;
  readonly problem?: string;
}

export interface Supplier {
  supply(requirement: Requirement): Promise<Outcome>;
  isAtHand(requirement: Requirement): Promise<boolean>;
  inFolders(): Promise<LocalPackage[]>;
}

export function createSupplier(guides: LoadedPackage[], inFolders: () => Promise<LocalPackage[]>): Supplier {
  const all = async (id: string): Promise<LocalPackage[]> =>
    [
      ...guides.map((guide) => ({ manifest: guide.manifest, load: async () => guide })),
      ...(await inFolders()),
    ].filter(({ manifest }) => manifest.id === id);
  return {
    inFolders,
    isAtHand: async ({ id }) => (await all(id)).length > 0,
    async supply({ id, version }) {
      const locals = await all(id);
      const versions = locals.map(({ manifest }) => manifest.version);
      const exact = bestMatch(version, versions);
      const chosen = exact ?? nearestVersion(version, versions);
      const loaded = await locals.find(({ manifest }) => manifest.version === chosen)?.load();
      return {
        ...(loaded && { package: loaded }),
        ...(!exact && { problem: "it is in no packages folder" }),
      };
    },
  };
}
