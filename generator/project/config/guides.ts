import { join } from "node:path";
import { InputError } from "../../errors.js";
import { isCorePackage, type FhirPackage, type Library } from "../../load/library.js";
import type { FhirVersion } from "../../versions/index.js";
import { readWrittenFiles } from "../disk/written-files.js";
import { tellingScope } from "../workspaces/loose-names.js";
import { checkPackageName, defaultPackageName, folderOf } from "../workspaces/workspace-names.js";
import type { GuideConfig } from "./config.js";
import type { LoadedGuides } from "./load-guides.js";
import { sourcesOf, type Settings } from "./settings.js";

/** A guide that was asked for, with the workspace that it gets. */
export interface Guide {
  readonly package: FhirPackage;
  /** The version that it is read as. */
  readonly fhirVersion: FhirVersion;
  readonly config: GuideConfig;
  readonly name: string;
  readonly directory: string;
  /** Whether it is there only because another guide's helper imports its own. */
  readonly isImplied?: boolean;
}

export function guidesOf(settings: Settings, loaded: LoadedGuides): Guide[] {
  const configs = new Map<FhirPackage, GuideConfig>();
  for (const config of settings.guides) {
    const [first, ...others] = new Set(
      sourcesOf(config).map((source) => loaded.libraryOf(source).guideOf(source)),
    );
    // A core gets its base package, which comes with every library.
    if (!first || isCorePackage(first)) continue;
    if (others.length > 0)
      throw new InputError(
        `${sourcesOf(config).join(" and ")} are separate packages. List each as a guide of its own.`,
      );
    if (configs.has(first) && settings.isFromConfig) {
      throw new InputError(
        `Two guides of the config are both ${first.id}@${first.version}. Files that are named one by one form a single package, so put each guide's files in a folder of its own.`,
      );
    }
    configs.set(first, config);
  }
  const isImplied = (source: unknown): boolean =>
    settings.impliedSources?.includes(source as string) ?? false;
  const guides = [...configs].map(([fhirPackage, config]): Guide => {
    const isAmbiguous = [...configs].some(
      ([other, { name, source }]) =>
        other !== fhirPackage &&
        !name &&
        !isImplied(source) &&
        defaultPackageName(other, false) === defaultPackageName(fhirPackage, false),
    );
    const name = checkPackageName(
      config.name ??
        defaultGuideName(
          fhirPackage,
          isAmbiguous || isImplied(config.source),
          [...configs.keys()],
          settings.out,
        ),
    );
    return {
      package: fhirPackage,
      fhirVersion: loaded.libraryOf(sourcesOf(config)[0] ?? "").core.fhirVersion,
      config,
      name,
      directory: join(settings.out, folderOf(name)),
      isImplied: isImplied(config.source),
    };
  });
  for (const guide of guides) {
    const other = guides.find(({ directory }) => directory === guide.directory);
    if (other !== guide) {
      throw new InputError(
        `${other?.package.id} and ${guide.package.id} would both be generated as ${guide.name}. Give each guide a name of its own in the config.`,
      );
    }
  }
  return guides;
}

/** A workspace that was generated under the name from the package's id keeps it. */
function defaultGuideName(
  guide: FhirPackage,
  withVersion: boolean,
  guides: readonly FhirPackage[],
  out: string,
): string {
  const fromId = defaultPackageName(guide, withVersion);
  const nameOf = (fhirPackage: FhirPackage): string =>
    defaultPackageName(fhirPackage, withVersion, tellingScope(fhirPackage));
  const name = nameOf(guide);
  const isTaken = guides.some((other) => other !== guide && nameOf(other) === name);
  return isTaken || readWrittenFiles(join(out, folderOf(fromId))) ? fromId : name;
}

/** Those of the guides that a library holds. */
export function guidesIn({ core }: Library, guides: readonly Guide[]): Guide[] {
  return guides.filter(({ fhirVersion }) => fhirVersion === core.fhirVersion);
}

interface Named {
  readonly resource: {
    readonly url?: string | undefined;
    readonly id?: string | undefined;
    readonly name?: string | undefined;
  };
}

/** Whether a config means this definition by a name, an id or a URL. */
export function isMeant({ resource: { url, id, name } }: Named, entry: string): boolean {
  return entry === url || entry === id || entry === name;
}

/** Refuses a list that names something which the guide does not have: it would be passed over in silence. */
export function checkEntries(
  guide: Guide,
  option: string,
  entries: readonly string[],
  among: readonly Named[],
): void {
  const unknown = entries.find((entry) => !among.some((definition) => isMeant(definition, entry)));
  if (unknown === undefined) return;
  const names = among.map(({ resource }) => resource.name ?? resource.id).join(", ");
  throw new InputError(
    `${option} names "${unknown}", which ${guide.package.id} does not define. It has: ${names}`,
  );
}
