import { hashOf } from "../../common/json.js";
import { InputError } from "../../errors.js";
import { listFolder } from "../files.js";
import { type CorePackage, DEFINITION_KINDS } from "../library.js";
import { type Definitions, readDefinitions } from "../sources/definitions.js";
import { isDefinitionFile, withNotes } from "../sources/read-package.js";
import { cacheFolder } from "./cache.js";
import { findPackage } from "./manifest.js";
import { createPackage, type LoadedPackage } from "./package.js";
import { memoPath, readMemo, saveMemo } from "./saved-work.js";
import type { Requirement } from "./versions.js";

type Reading = { readonly cacheDir: string; readonly core: CorePackage };

/** A package of the cache. `location` is where it is until it is moved there. */
export function readCached(reading: Reading, exact: Requirement, location?: string): LoadedPackage {
  return readIndexed(reading, cacheFolder(reading.cacheDir, exact), location);
}

/**
 * A package in a folder that seldom changes. Its index is kept from run to run, so that only the definitions in use
 * are parsed: terminology packages hold tens of thousands.
 */
export function readIndexed({ cacheDir, core }: Reading, folder: string, location?: string): LoadedPackage {
  const found = findPackage(listFolder(location ?? folder, folder));
  if (!found) throw new InputError("The cached package is damaged. Delete the folder.", { file: folder });
  const manifest = withNotes(found);
  const files = found.files.filter(isDefinitionFile);
  const open = async (): Promise<typeof files> => files;

  const memo = memoPath(cacheDir, `index ${folder} ${DEFINITION_KINDS.join()} ${core.id}`);
  const fingerprint = hashOf(JSON.stringify(files.map(({ path, stamp }) => [path, stamp])));
  const saved = readMemo<Omit<Definitions, "implementationGuides">>(memo, fingerprint);
  if (saved) {
    const byPath = new Map(files.map((file) => [file.path, file]));
    const entries = saved.entries.map((entry) => ({ ...entry, content: byPath.get(entry.path), core }));
    return createPackage(manifest, { ...saved, entries }, open);
  }
  const { entries, globals, warnings } = readDefinitions(files, { tolerant: true, holdsNothing: true, core });
  saveMemo(memo, fingerprint, {
    entries: entries.map(({ resource, content, core, ...entry }) => entry),
    globals,
    warnings,
  });
  return createPackage(manifest, { entries, globals, warnings }, open);
}
