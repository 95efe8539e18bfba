import { InputError } from "../errors.js";
import { loadLibrary, readLock, type LoadedLibrary, type LoadOptions } from "../load/index.js";
import type { Structure } from "../model/model.js";
import { readConfig } from "../project/config.js";
import { isMeant } from "../project/guides.js";
import { settingsOf, sourcesOf, supplyOf } from "../project/settings.js";
import type { Engine } from "./engine.js";
import { engineOf, keyOf, type Recipe } from "./recipe.js";
import type { ValidatorOptions } from "./validator.js";

/** The definitions that a run checks against. */
export interface LoadedScope {
  readonly engine: Engine;
  readonly recipe: Recipe;
}

/** Loads the sources. With none: the guides of the config if `config` names one, else base R4. */
export async function loadScope(options: ValidatorOptions): Promise<LoadedScope> {
  const { cwd = process.cwd(), sources = [] } = options;
  const configFile = options.config === undefined ? undefined : readConfig(cwd, options.config);
  const settings = sources.length > 0 || configFile?.config.guides.length ? settingsOf(options) : undefined;
  const { onProgress, ...supply } = supplyOf(options, configFile);
  const guides = settings?.guides ?? [];
  const load: LoadOptions = {
    ...supply,
    cwd: settings?.cwd ?? cwd,
    sources: guides.flatMap(sourcesOf),
    lock: settings?.isFromConfig ? readLock(settings.lockFile) : undefined,
    separate: settings?.isFromConfig,
    allowEmpty: true,
    allLocalDependencies: true,
  };
  const library = await loadLibrary({ ...load, onProgress });
  const strict = guides.flatMap((guide) =>
    sourcesOf(guide).flatMap((source) => strictIn(library, source, guide.requireValues)),
  );
  const recipe = { load, strict };
  return { engine: engineOf(library, recipe), recipe };
}

function strictIn(library: LoadedLibrary, source: string, option: boolean | string[] = false): string[] {
  const guide = library.guideOf(source);
  if (!option || guide === library.core) return [];
  return guide
    .list("StructureDefinition")
    .filter((definition) => option === true || option.some((entry) => isMeant(definition, entry)))
    .map(keyOf);
}

/** The definition that a URL, name or id means. Throws an `InputError` if there is none, or it is broken. */
export function profileIn(engine: Engine, profile: string): Structure {
  const { library } = engine.models;
  const named = (packages: typeof library.packages): Structure["source"] | undefined =>
    packages.flatMap((from) => from.list("StructureDefinition")).find((source) => isMeant(source, profile));
  const source =
    named(library.guides) ??
    engine.sourceOf(profile) ??
    engine.sourceOf(profile.split("|")[0] ?? "") ??
    named([...library.packages, library.core]);
  if (!source)
    throw new InputError(
      `The profile ${profile} is not among the definitions that are loaded. Name its guide with --ig.`,
    );
  const structure = engine.models.structure(source);
  if (!engine.find(structure.url))
    throw new InputError(`${structure.url} is abstract or primitive, so nothing can be checked against it.`);
  return structure;
}

/** `url|version`, which tells a structure from its namesakes in other versions of the guide. */
export function canonicalOf(engine: Engine, { url, source }: Structure): string {
  return engine.sourceOf(url) === source ? url : keyOf(source);
}
