import { indexStructureDefinitionBundle, loadDataType, validateResource } from "@medplum/core";
import { readJson } from "@medplum/definitions";
import { resourceFilesOf } from "../generator/load/sources/read-package.js";
import { readBytes } from "../generator/load/files.js";

export interface Medplum {
  profileOf(url: string): unknown;
  validate(resource: unknown, profile: unknown): unknown;
}

/** Medplum's validator with base R4, and the published snapshots of a guide. */
export async function loadMedplum(source: string): Promise<Medplum> {
  for (const file of ["profiles-types", "profiles-resources"])
    indexStructureDefinitionBundle(readJson(`fhir/r4/${file}.json`));
  const profiles = new Map<string, unknown>();
  for (const { path, read } of await resourceFilesOf(readBytes(source, source), source)) {
    if (!/^package\/StructureDefinition-.*\.json$/.test(path)) continue;
    const profile = JSON.parse(Buffer.from(read()).toString("utf8"));
    profiles.set(profile.url, profile);
    if (profile.kind === "complex-type") loadDataType(profile);
  }
  return {
    profileOf: (url) => profiles.get(url),
    validate(resource, profile) {
      try {
        return validateResource(resource as never, { profile: profile as never });
      } catch (error) {
        // It throws for an invalid resource, and for a profile that it cannot read. Either only saves it time.
        return error;
      }
    },
  };
}
