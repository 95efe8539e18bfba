import { InputError } from "../errors.js";
import { readArchive } from "./archive.js";
import { isResourceFile, readDefinitions, type ReadOptions } from "./definitions.js";
import { otherRelease } from "./fhir-version.js";
import { isHidden, type SourceFile } from "./files.js";
import { looseManifest } from "./loose-manifest.js";
import { findPackage } from "./manifest.js";
import { createPackage, type LoadedPackage } from "./package.js";

function isVisibleResource(path: string): boolean {
  return isResourceFile(path) && !path.split("/").some(isHidden);
}

/** Whether a file of a package, by its path from the manifest, may hold definitions. */
export function isDefinitionFile({ path }: SourceFile): boolean {
  return isVisibleResource(path) && !/^(examples?|other|xml|openapi)\//i.test(path);
}

/** The JSON and XML files of a .tgz. */
export function resourceFilesOf(archive: Uint8Array, name: string): Promise<SourceFile[]> {
  return readArchive(archive, name, { keep: isVisibleResource });
}

/** The package in the files of a folder or archive, with a manifest or without. */
export function readPackage(files: readonly SourceFile[], options: ReadOptions = {}): LoadedPackage {
  const found = findPackage(files);
  if (found)
    return createPackage(found.manifest, readDefinitions(found.files.filter(isDefinitionFile), options));
  return readLoose(
    files.filter(({ path }) => isResourceFile(path)),
    options,
  );
}

/** One package of definitions that have no manifest. */
export function readLoose(files: readonly SourceFile[], options: ReadOptions): LoadedPackage {
  const definitions = readDefinitions(files, options);
  for (const { fhirVersion, file } of definitions.entries) {
    const release = otherRelease(fhirVersion ? [fhirVersion] : []);
    if (release && !release.usable) {
      throw new InputError(`This definition is for ${release.label}. igsmith reads FHIR R4 only.`, {
        file: file.name,
      });
    }
  }
  return createPackage(looseManifest(definitions), definitions, false);
}
