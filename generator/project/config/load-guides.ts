import {
  loadLibraries,
  lockOfAll,
  readLock,
  type LoadedLibrary,
  type LoadOptions,
  type Lock,
} from "../../load/index.js";
import { idIn } from "../../load/packages/versions.js";
import { coreNameOf, FHIR_VERSIONS, type FhirVersion } from "../../versions/index.js";
import { patchesFor, sourcesOf, type Settings } from "./settings.js";

/** The guides of a run, with all that they use. */
export interface LoadedGuides {
  /** One for each FHIR version in use, oldest first. */
  readonly libraries: readonly LoadedLibrary[];
  readonly lock: Lock;
  libraryOf(source: string): LoadedLibrary;
}

export async function loadGuides(settings: Settings, more: Partial<LoadOptions> = {}): Promise<LoadedGuides> {
  const { cwd, packagesDirs, registry, offline, fhirVersion, onProgress, guides } = settings;
  const libraries = await loadLibraries({
    ...{ cwd, packagesDirs, registry, offline, fhirVersion, onProgress },
    sources: guides.flatMap(sourcesOf),
    givenVersions: new Map(
      guides.flatMap((guide) => sourcesOf(guide).map((source) => [source, guide.fhirVersion])),
    ),
    generatedVersions: () => generatedVersions(settings.out),
    lock: "lock" in more ? more.lock : readLock(settings.lockFile),
    separate: settings.isFromConfig,
    patches: patchesFor(settings),
    ...more,
  });
  return {
    libraries,
    lock: lockOfAll(libraries),
    libraryOf: (source) => libraries.find(({ sources }) => sources.includes(source)) as LoadedLibrary,
  };
}

/** The FHIR version of each guide that has a workspace, by the guide's id. The core that it imports tells. */
async function generatedVersions(out: string): Promise<Map<string, FhirVersion>> {
  const { existingWorkspaces } = await import("../workspaces/manifest.js");
  return new Map(
    [...existingWorkspaces(out).values()].flatMap(({ igsmith }) => {
      const version = FHIR_VERSIONS.find((candidate) => igsmith?.needs?.includes(coreNameOf(candidate)));
      return version && igsmith?.role === "guide" && igsmith.guide
        ? [[idIn(igsmith.guide), version] as const]
        : [];
    }),
  );
}
