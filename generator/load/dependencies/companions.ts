import type { FhirVersion } from "../../versions/index.js";
import type { PackageFinder } from "../packages/package-finder.js";
import type { LoadedPackage } from "../packages/package.js";
import { bestMatch, withoutRelease } from "../packages/versions.js";

/**
 * The companions of a core that the user has supplied and that no guide has brought along. Any instance may use
 * their extensions and codes. The cache is not searched, since a verdict must not turn on what that holds.
 */
export async function companionsBeside(
  packages: readonly LoadedPackage[],
  { companions }: FhirVersion,
  finder: PackageFinder,
): Promise<LoadedPackage[]> {
  const all: LoadedPackage[] = [];
  for (const id of companions) {
    const present = packages.find((other) => withoutRelease(other.id) === withoutRelease(id));
    const local = present ? [] : await finder.local(id);
    const newest = bestMatch(
      "latest",
      local.map(({ manifest }) => manifest.version),
    );
    const loaded = present ?? (await local.find(({ manifest }) => manifest.version === newest)?.load());
    if (loaded) all.push(loaded);
  }
  const added = all.filter((one) => !packages.includes(one));
  for (const one of added) one.dependencies = all.filter((other) => other !== one);
  return added;
}
