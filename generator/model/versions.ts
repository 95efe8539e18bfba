// Several versions of one definition in one library.
import { splitCanonical } from "../common/canonical.js";
import { compareText } from "../common/json.js";
import { versionOf } from "../load/dependencies/resolve.js";
import type { Library } from "../load/library.js";
import { bestMatch, compareVersions } from "../load/packages/versions.js";
import type { Source } from "../snapshot/differential.js";

export { versionOf };

function definitionsOf({ packages, core }: Library, url: string): Source[] {
  return [...new Set([...packages, core])].flatMap((from) => from.find("StructureDefinition", url));
}

export function hasSeveralVersions(library: Library, url: string): boolean {
  return definitionsOf(library, url).length > 1;
}

/** How a guard names a definition that it looks up: with its version, where the URL alone could mean another. */
export function runTimeName(library: Library, source: Source): string {
  const { url } = source.resource;
  return hasSeveralVersions(library, url) ? `${url}|${versionOf(source)}` : url;
}

/**
 * What an instance means by `url` or `url|version`, whatever the order of the guides. A guide's own definition
 * comes before a dependency's, and then the latest version. A version that is not there is no match.
 */
export function definitionMeant(library: Library, canonical: string): Source | undefined {
  const { url, version } = splitCanonical(canonical);
  const rank = ({ package: owner }: Source): number =>
    owner === library.core ? 2 : library.guides.includes(owner) ? 0 : 1;
  const seenFrom = (packages: Library["packages"]): Source[] =>
    packages.flatMap((from) => library.resolve("StructureDefinition", url, from) ?? []);
  const inOrder = (sources: readonly Source[]): Source[] =>
    sources.toSorted(
      (a, b) =>
        rank(a) - rank(b) ||
        compareVersions(versionOf(b), versionOf(a)) ||
        compareVersions(b.package.version, a.package.version) ||
        compareText(a.package.id, b.package.id),
    );
  const [plain] = [library.guides, library.packages, [library.core]].flatMap((packages) =>
    inOrder(seenFrom(packages)),
  );
  if (version === undefined || !plain) return plain;
  const all = [plain, ...inOrder(definitionsOf(library, url))];
  const best = bestMatch(version, all.map(versionOf));
  return all.find((source) => versionOf(source) === best);
}
