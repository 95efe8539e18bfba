import { dirname, resolve } from "node:path";
import { InputError } from "../errors.js";
import { isBundled } from "../load/sources/bundled.js";
import { appAt, igsmithCommand, type App } from "./app/find-app.js";
import { wire, type Wiring } from "./app/wiring.js";
import { CONFIG_FILE, readConfig, type Config, type GuideConfig, type Layout } from "./config/config.js";
import { extendedConfig } from "./config/extend-config.js";
import { guidesOf, type Guide } from "./config/guides.js";
import { newConfig, sourceInConfig, withFlags } from "./config/new-config.js";
import { settingsFrom, sourcesOf, type GenerateOptions, type Settings } from "./config/settings.js";
import { jsonText, pathFrom, readIfPresent } from "./disk/files.js";
import { commit } from "./disk/transaction.js";
import { loadGuides, planGeneration } from "./generate.js";
import type { GeneratedWorkspace, GenerateResult } from "./result.js";
import { defaultPackageName } from "./workspaces/workspace-names.js";

export type AddOptions = Omit<GenerateOptions, "sources" | "check" | "build" | "requireValues">;

export interface Added {
  readonly generated: GenerateResult;
  readonly workspace: GeneratedWorkspace;
  readonly app: App;
  readonly layout: Layout;
  /** What has changed in the app's own files, for the user. */
  readonly lines: readonly string[];
  readonly warnings: readonly string[];
  /** For a bundled guide: how many StructureDefinitions igsmith has of it. */
  readonly bundledDefinitions: number | undefined;
}

/** Lists a guide in the config, generates, and wires the result into the app in `cwd`: all of it, or nothing. */
export async function add(source: string, options: AddOptions = {}): Promise<Added> {
  const { cwd = process.cwd(), name, include, ...others } = options;
  const file = resolve(cwd, options.config ?? CONFIG_FILE);
  const present = readIfPresent(file) && readConfig(cwd, options.config);
  const before = present ? withFlags(present, options) : newConfig(file, [], options);
  const entry = { source: sourceInConfig(source, file, cwd), name, include: include && [...include] };
  const { config, index } = withGuide(before, entry, dirname(file));

  const app = appAt(resolve(cwd));
  const settings: Settings = {
    ...settingsFrom({ ...others, cwd }, { file, directory: dirname(file), config }),
    manager: app.manager,
  };
  const library = await loadGuides(settings);
  const added = library.guideOf(sourcesOf(config.guides[index] ?? entry)[0] ?? "");
  if (added === library.core) throw new InputError(`${source} is base FHIR, which comes with every guide.`);
  const rival = settings.guides.find((other, position) => {
    const otherName = other.name ?? defaultPackageName(library.guideOf(sourcesOf(other)[0] ?? ""), false);
    return (
      position !== index && otherName === (settings.guides[index]?.name ?? defaultPackageName(added, false))
    );
  });
  if (rival && index === before.guides.length) {
    const taken = name ?? defaultPackageName(added, false);
    throw new InputError(
      `${taken} is generated from ${sourcesOf(rival).join(", ")} already. To move it to this source, run ` +
        `\`${igsmithCommand(app.manager)} upgrade ${taken} ${source}\`. To keep both, give this one a --name.`,
    );
  }
  const guide = guidesOf(settings, library).find((other) => other.package === added) as Guide;

  const wiring: Wiring = wire(app, settings.out, settings.layout, [guide.name]);
  const { result, changes } = await planGeneration(settings, library);
  const text = present ? extendedConfig(present, config) : jsonText(config);
  const isEdited = text !== readIfPresent(file)?.toString("utf8");
  commit(new Map([...changes, ...wiring.changes, ...(isEdited ? [[file, text] as const] : [])]));

  return {
    generated: result,
    workspace: result.workspaces.find((other) => other.name === guide.name) as GeneratedWorkspace,
    app,
    layout: settings.layout,
    lines: [
      ...(isEdited ? [`${present ? "Updated" : "Wrote"} ${pathFrom(cwd, file)}.`] : []),
      ...wiring.lines,
    ],
    warnings: [...result.warnings, ...wiring.warnings],
    bundledDefinitions: isBundled(added) ? added.list("StructureDefinition").length : undefined,
  };
}

/** A source that is listed already keeps its entry, and gains the profiles that are asked for now. */
function withGuide(
  config: Config,
  entry: GuideConfig & { source: string },
  directory: string,
): { config: Config; index: number } {
  const isSame = (source: string): boolean => resolve(directory, source) === resolve(directory, entry.source);
  const index = config.guides.findIndex((guide) => sourcesOf(guide).some(isSame));
  const old = config.guides[index];
  if (!old) return { config: { ...config, guides: [...config.guides, entry] }, index: config.guides.length };
  if (entry.name !== undefined && entry.name !== (old.name ?? entry.source)) {
    throw new InputError(
      `${entry.source} is in the config already. To rename its package, set its "name" there.`,
    );
  }
  const include = old.include && entry.include && [...new Set([...old.include, ...entry.include])];
  return { config: { ...config, guides: config.guides.with(index, { ...old, include }) }, index };
}
