import { InputError } from "../../errors.js";
import { DEFAULT_VERSION } from "../../versions/index.js";
import { checkLooseRelease } from "../fhir-version.js";
import { isHidden, type SourceFile } from "../files.js";
import { decodeText } from "../formats/decode-text.js";
import { findPackage, type Manifest } from "../packages/manifest.js";
import { createPackage, type LoadedPackage } from "../packages/package.js";
import { readArchive } from "./archive.js";
import { isResourceFile, readDefinitions, resourceOf, type ReadOptions } from "./definitions.js";
import { looseManifest } from "./loose-manifest.js";
import { standIn } from "./unreadable.js";

function isVisibleResource(path: string): boolean {
  return isResourceFile(path) && !path.split("/").some(isHidden);
}

/** Whether a file of a package, by its path from the manifest, may hold definitions. Guides publish Questionnaires as examples. */
export function isDefinitionFile({ path }: SourceFile): boolean {
  const isQuestionnaire = /^examples?\/Questionnaire-/.test(path);
  return isVisibleResource(path) && (isQuestionnaire || !/^(examples?|other|xml|openapi)\//i.test(path));
}

/** The JSON and XML files of a .tgz. */
export function resourceFilesOf(archive: Uint8Array, name: string): Promise<SourceFile[]> {
  return readArchive(archive, name, { keep: isVisibleResource });
}

/**
 * The package in the files of a folder or archive, with a manifest or without. `reopen` gives the same files
 * again, so that they need not be held.
 */
export function readPackage(
  files: readonly SourceFile[],
  reopen: () => Promise<readonly SourceFile[]>,
  options: ReadOptions,
): LoadedPackage {
  const found = findPackage(files);
  if (!found)
    return readLoose(
      files.filter(({ path }) => isResourceFile(path)),
      options,
    );
  const definitions = readDefinitions(found.files.filter(isDefinitionFile), options);
  return createPackage(withNotes(found), definitions, definitionFilesFrom(reopen));
}

export function withNotes({
  manifest,
  files,
}: {
  manifest: Manifest;
  files: readonly SourceFile[];
}): Manifest {
  const notesFile = files.find(({ path }) => path === manifest.notesFile);
  return { ...manifest, notes: notesFile && decodeText(notesFile.read(), notesFile.name) };
}

export function definitionFilesFrom(
  reopen: () => Promise<readonly SourceFile[]>,
): () => Promise<SourceFile[]> {
  return async () => findPackage(await reopen())?.files.filter(isDefinitionFile) ?? [];
}

/** One package of definitions that have no manifest. */
export function readLoose(files: readonly SourceFile[], options: ReadOptions): LoadedPackage {
  const definitions = readDefinitions(files, options);
  const warnings = [...definitions.warnings];
  const entries = definitions.entries.map((entry) => {
    try {
      warnings.push(
        ...checkLooseRelease(entry, options.core?.fhirVersion ?? DEFAULT_VERSION, options.tolerant ?? false),
      );
      return entry;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { ...entry, standIn: standIn(entry.kind, resourceOf(entry), entry.path, error) };
    }
  });
  return createPackage(
    looseManifest(definitions),
    { ...definitions, entries, warnings },
    async () => files,
    false,
  );
}
