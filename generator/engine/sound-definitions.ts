import type { LoadedLibrary } from "../load/index.js";
import { DEFINITION_KINDS } from "../load/library.js";
import { defaultCacheDir } from "../load/packages/cache.js";
import { memoPath, readMemo, saveMemo } from "../load/packages/saved-work.js";
import type { GuidePatch } from "../load/patches.js";
import type { Models } from "../model/models.js";
import { buildInfo } from "../project/base/prebuilt.js";
import type { AnyDefinition } from "../snapshot/faults.js";

/**
 * Looks for the faults of the guides' definitions in a fresh model, and gives those that have none. Which they
 * are is saved, so that the next run need look only at the others. That spares warnings their cost, and decides
 * nothing: a definition is still verified when a guard is made from it.
 */
export function soundDefinitions(
  models: Models,
  { sources, watchPaths, core, guides, packages }: LoadedLibrary,
  patches: readonly GuidePatch[] = [],
): Set<AnyDefinition> {
  const path = memoPath(defaultCacheDir(), `sound ${JSON.stringify([core.id, sources, watchPaths])}`);
  const contents = [core, ...guides, ...packages].map(({ hash, questionnairesHash, dependencies }) => [
    hash,
    questionnairesHash,
    dependencies.map((other) => other.hash),
  ]);
  const fingerprint = JSON.stringify([buildInfo().id, contents, patches]);
  const saved = readMemo<boolean[]>(path, fingerprint);

  const all = guides.flatMap((guide) =>
    DEFINITION_KINDS.flatMap((kind): readonly AnyDefinition[] => guide.list(kind)),
  );
  const isSound = all.map((definition, index) => {
    const before = models.warnings.size;
    if (saved?.[index] !== true) models.verifyOne(definition);
    return models.warnings.size === before;
  });
  if (!saved) saveMemo(path, fingerprint, isSound);
  return new Set(all.filter((_, index) => isSound[index]));
}
