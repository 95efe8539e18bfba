import { urlOf } from "../common/canonical.js";
import { InputError } from "../errors.js";
import { malformedExpressionsIn } from "../fhirpath/malformed-expressions.js";
import { isReadableAs } from "../load/fhir-version.js";
import { loadLibrary, readLock, type LoadedLibrary } from "../load/index.js";
import { Models } from "../model/models.js";
import type { Structure } from "../model/types.js";
import { runTimeName } from "../model/versions.js";
import { readConfig, type GuideConfig } from "../project/config/config.js";
import { isMeant } from "../project/config/guides.js";
import { loadGuides } from "../project/config/load-guides.js";
import {
  patchesFor,
  settingsOf,
  sourcesOf,
  supplyOf,
  type Settings,
  type SupplyOptions,
} from "../project/config/settings.js";
import { storedExpansions } from "../project/stored-expansions.js";
import { questionnaireMeant } from "../questionnaires/questionnaires.js";
import type { Source } from "../snapshot/differential.js";
import { errorFor, STRICT, type AnyDefinition } from "../snapshot/faults.js";
import { versionNamed } from "../versions/index.js";
import { Engine } from "./engine.js";
import { soundDefinitions } from "./sound-definitions.js";

export interface ValidatorOptions extends SupplyOptions {
  /** Folders, files, archives, URLs or `id@version`. With none: the guides of `config`, else the core alone. */
  readonly sources?: readonly string[] | undefined;
  /** Forbid extensions to stand in for required values: in all of the sources' profiles, or in those listed. */
  readonly requireValues?: boolean | readonly string[] | undefined;
  /** Fail where a rule or a definition of a guide has a fault, instead of leaving it out. */
  readonly strict?: boolean | undefined;
  /**
   * The FHIR base URL of a terminology server. It expands the value sets that are neither known offline nor
   * stored, and `validateAsync` asks it about the codes of those that it cannot expand.
   */
  readonly terminology?: string | undefined;
}

const FOR_INSTANCES = { allowEmpty: true, allLocalDependencies: true };

/**
 * Loads the sources. With none: the guides of the config if `config` names one, else the core alone. `willWarn`
 * says that the engine's warnings are going to be read, as they are on each run of a command.
 */
export async function loadEngine(options: ValidatorOptions, willWarn: boolean = false): Promise<Engine> {
  const { cwd = process.cwd(), sources = [] } = options;
  const configFile = options.config === undefined ? undefined : readConfig(cwd, options.config);
  const settings = sources.length > 0 || configFile?.config.guides.length ? settingsOf(options) : undefined;
  const [first, ...rest] = settings?.isFromConfig
    ? await librariesOf(settings, options)
    : [
        await loadLibrary({
          ...supplyOf(options, configFile),
          ...FOR_INSTANCES,
          cwd,
          sources,
          patches: settings && patchesFor(settings),
        }),
      ];
  const expansions = storedExpansions(cwd, configFile);

  async function engineOf(library: LoadedLibrary, others: readonly Engine[] = []): Promise<Engine> {
    const guides = (settings?.guides ?? []).filter((guide) =>
      sourcesOf(guide).every((source) => library.sources.includes(source)),
    );
    const strict = new Set(
      guides.flatMap((guide) =>
        sourcesOf(guide).flatMap((source) => strictIn(library, source, guide.requireValues)),
      ),
    );
    const requiresValues = (source: Source): boolean => strict.has(keyOf(source));
    const expanded = await withExpansions({ ...library, expansions }, options);
    const models = new Models(expanded, { requiresValues, furtherFaults: malformedExpressionsIn });
    // A strict run's verdict does depend on faults, so it takes nothing from an earlier run.
    const mayRemember = willWarn && !options.strict && settings !== undefined;
    const sound = mayRemember ? soundDefinitions(models, library, patchesFor(settings)) : undefined;
    const engine = new Engine(models, others, sound);
    if (options.strict)
      refuseFaults(
        engine,
        (source) =>
          !library.packages.includes(source.package) ||
          guides.some((guide) => isExcluded(library, guide, source)),
      );
    return engine;
  }
  return engineOf(first, await Promise.all(rest.map((library) => engineOf(library))));
}

/** The config's guides as `generate` reads them. The first library is for the instances that show no FHIR version. */
async function librariesOf(
  settings: Settings,
  options: ValidatorOptions,
): Promise<[LoadedLibrary, ...LoadedLibrary[]]> {
  const { libraries } = await loadGuides(settings, FOR_INSTANCES);
  const [oldest] = libraries as [LoadedLibrary];
  const version = settings.fhirVersion ? versionNamed(settings.fhirVersion) : oldest.core.fhirVersion;
  const own =
    libraries.find(({ core }) => core.fhirVersion === version) ??
    (await loadLibrary({
      ...supplyOf(options, settings.configFile),
      ...FOR_INSTANCES,
      cwd: settings.cwd,
      sources: libraries.flatMap(({ core, sources }) =>
        isReadableAs(core.fhirVersion, version) ? sources : [],
      ),
      lock: readLock(settings.lockFile),
      separate: true,
      patches: patchesFor(settings),
    }));
  const others = options.fhirVersion ? [] : libraries.filter((library) => library !== own);
  if (others.length > 0 && options.terminology !== undefined) {
    throw new InputError(
      "The config has guides of several FHIR versions, and a terminology server is for one. Choose it with --fhir-version.",
    );
  }
  return [own, ...others];
}

/** Only `generate` stores what a server says. Here it lasts as long as the engine. */
async function withExpansions(library: LoadedLibrary, options: ValidatorOptions): Promise<LoadedLibrary> {
  const { terminology: server, offline, onProgress } = options;
  if (server === undefined || offline) return library;
  const { expandFor } = await import("../project/expansions.js");
  const sources = library.guides.flatMap((guide) => [
    ...guide.list("StructureDefinition"),
    ...guide.list("Questionnaire"),
  ]);
  const { expansions, warnings } = await expandFor(library, sources, { server, onProgress });
  return { ...library, expansions, warnings: [...library.warnings, ...warnings] };
}

function isExcluded(library: LoadedLibrary, guide: GuideConfig, definition: AnyDefinition): boolean {
  const isOwn = sourcesOf(guide).some((source) => library.guideOf(source) === definition.package);
  return isOwn && (guide.exclude ?? []).some((entry) => isMeant(definition, entry));
}

function refuseFaults(engine: Engine, isExempt: (definition: AnyDefinition) => boolean): void {
  const [first, ...others] = engine.faults.filter(({ definition }) => !isExempt(definition));
  if (first) throw errorFor([first, ...others], STRICT);
}

function keyOf({ resource: { url, version } }: Source): string {
  return version ? `${url}|${version}` : url;
}

function strictIn(library: LoadedLibrary, source: string, option: boolean | string[] = false): string[] {
  const guide = library.guideOf(source);
  if (!option || guide === library.core) return [];
  return guide
    .list("StructureDefinition")
    .filter((definition) => option === true || option.some((entry) => isMeant(definition, entry)))
    .map(keyOf);
}

/** The canonical URL of the Questionnaire that a URL, name or id means, unless a profile goes by the same. */
export function questionnaireIn(engine: Engine, wanted: string): string | undefined {
  const { library } = engine.models;
  const source =
    questionnaireMeant(library, wanted) ??
    library.guides.flatMap((guide) => guide.list("Questionnaire")).findLast((each) => isMeant(each, wanted));
  const isProfile = (): boolean =>
    library.packages.some((from) => from.list("StructureDefinition").some((each) => isMeant(each, wanted)));
  if (!source || engine.sourceOf(wanted) || isProfile()) return undefined;
  if (!engine.models.isUsable(source)) refuseUnusable(engine, source);
  return wanted.includes("|") ? wanted : source.resource.url;
}

/** The definition that a URL, name or id means. Throws an `InputError` if there is none, or it is broken. */
export function profileIn(engine: Engine, profile: string): Structure {
  const { library } = engine.models;
  const named = (packages: typeof library.packages): Structure["source"] | undefined =>
    packages.flatMap((from) => from.list("StructureDefinition")).find((source) => isMeant(source, profile));
  const source =
    (profile.includes(":") ? engine.sourceOf(profile) : undefined) ??
    named(library.guides) ??
    engine.sourceOf(profile) ??
    engine.sourceOf(urlOf(profile)) ??
    named([...library.packages, library.core]);
  if (!source)
    throw new InputError(
      `The profile ${profile} is not among the definitions that are loaded. Name its guide with --ig.`,
    );
  if (profile.includes("|") && engine.sourceOf(profile) !== source)
    engine.models.warnings.add(`${profile} is not loaded, so ${keyOf(source)} is used in its place.`);
  // Compiling it comes first, as that can show it to be unusable.
  const isCheckable = engine.find(source.resource.url) !== undefined;
  if (!engine.models.available(source)) refuseUnusable(engine, source);
  const structure = engine.models.structure(source);
  if (!isCheckable && engine.sourceOf(structure.url) === source)
    throw new InputError(`${structure.url} is abstract or primitive, so nothing can be checked against it.`);
  return structure;
}

function refuseUnusable({ faults }: Engine, source: AnyDefinition): void {
  const fault = faults.find(({ definition, costs }) => definition === source && costs === "definition");
  if (fault)
    throw errorFor(
      [fault],
      `Nothing can be checked against ${source.resource.url}.`,
      faults.filter((other) => other !== fault),
    );
}

/** `url|version`, which tells a structure from its namesakes in other versions of the guide. */
export function canonicalOf(engine: Engine, { url, source }: Structure): string {
  return engine.sourceOf(url) === source ? url : runTimeName(engine.models.library, source);
}
