import { hashOf, remembered } from "../../common/json.js";
import type { FhirVersion } from "../../versions/index.js";
import { versionsOfPackage, withVersionOfContent } from "../fhir-version.js";
import type { SourceFile } from "../files.js";
import type { Definition, DefinitionKind, FhirPackage } from "../library.js";
import { type Definitions, type Entry, resourceOf } from "../sources/definitions.js";
import { containedIn } from "../sources/contained.js";
import type { Manifest } from "./manifest.js";

/** A package while it is being linked to its dependencies. */
export interface LoadedPackage extends FhirPackage {
  readonly manifest: Manifest;
  /** The FHIR versions that it is for, of those that igsmith reads. Empty if it shows no sign. */
  readonly fhirVersions: readonly FhirVersion[];
  /** False for loose definitions, which cannot be expected to declare their dependencies. */
  readonly hasManifest: boolean;
  readonly isEmpty: boolean;
  /** Whether any of its definitions could be read. The index tells, so none is parsed for it. */
  readonly hasReadable: boolean;
  readonly warnings: readonly string[];
  dependencies: LoadedPackage[];
  missingDependencies: string[];
  /** The files of its definitions as they were saved, snapshots and all. */
  openFiles(): Promise<readonly SourceFile[]>;
}

export function createPackage(
  stated: Manifest,
  { entries, globals, warnings }: Pick<Definitions, "entries" | "globals" | "warnings">,
  openFiles: LoadedPackage["openFiles"],
  hasManifest = true,
): LoadedPackage {
  const manifest = withVersionOfContent(stated, entries);
  const definitions = new Map<Entry, unknown>();
  const byUrl = new Map<string, Entry[]>();
  for (const entry of entries) remembered(byUrl, entry.url, () => []).push(entry);

  function ofKind<Kind extends DefinitionKind>(kind: Kind, among: readonly Entry[]): Definition<Kind>[] {
    return among
      .filter((entry) => entry.kind === kind)
      .map((entry) =>
        remembered(definitions, entry, () => ({
          resource: resourceOf(entry),
          package: loaded,
          file: entry.file,
        })),
      ) as Definition<Kind>[];
  }

  const { id, version, title, canonical, requirements, referenceTargets, formerlySingle, notes } = manifest;
  const declared = requirements.map((required) => [required.id, required.version, required.aliased ?? false]);
  const hashesOf = (isQuestionnaire: boolean): string[] =>
    entries.filter(({ kind }) => (kind === "Questionnaire") === isQuestionnaire).map(({ hash }) => hash);
  const loaded: LoadedPackage = {
    id,
    version,
    title,
    canonical,
    referenceTargets,
    globals,
    formerlySingle,
    notes,
    // Locks hold this hash, so a change to what it covers needs a new lock version.
    hash: hashOf(JSON.stringify([id, version, title, canonical, declared, hashesOf(false)])),
    questionnairesHash: hashOf(hashesOf(true).join()),
    manifest,
    fhirVersions: versionsOfPackage(manifest, entries),
    hasManifest,
    isEmpty: entries.length === 0,
    hasReadable: entries.some(({ standIn }) => !standIn),
    warnings,
    dependencies: [],
    missingDependencies: [],
    openFiles,
    list: (kind) =>
      ofKind(kind, entries).flatMap((definition) =>
        kind === "StructureDefinition" ? [definition, ...containedIn(definition, kind)] : [definition],
      ),
    find(kind, url) {
      const entries = byUrl.get(url);
      if (entries || !url.includes("#")) return ofKind(kind, entries ?? []);
      return ofKind("StructureDefinition", byUrl.get(url.replace(/#.*/s, "")) ?? [])
        .flatMap((container) => containedIn(container, kind))
        .filter(({ resource }) => resource.url === url);
    },
  };
  return loaded;
}
