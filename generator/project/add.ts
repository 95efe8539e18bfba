import { dirname, resolve } from "node:path";
import { InputError } from "../errors.js";
import { isBundled } from "../load/sources/bundled.js";
import { appAt, igsmithCommand, type App } from "./app/find-app.js";
import { wire } from "./app/wiring.js";
import {
  CONFIG_FILE,
  readConfig,
  type Config,
  type ConfigFile,
  type GuideConfig,
  type Layout,
} from "./config/config.js";
import { extendedConfig } from "./config/extend-config.js";
import { guidesOf, type Guide } from "./config/guides.js";
import { loadGuides } from "./config/load-guides.js";
import { newConfig, sourceInConfig, withFlags } from "./config/new-config.js";
import { settingsFrom, sourcesOf, type GenerateOptions, type Settings } from "./config/settings.js";
import { jsonText, pathFrom, readIfPresent } from "./disk/files.js";
import { inTurn } from "./disk/run-lock.js";
import { commit } from "./disk/transaction.js";
import { planGeneration } from "./generate.js";
import type { GeneratedWorkspace, GenerateResult } from "./result.js";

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
  const { cwd = process.cwd() } = options;
  const { settings } = extend(source, options);
  // The config is read again in its turn, since the run that was waited for may have changed it.
  return inTurn(settings, () => addInTurn(source, { ...options, cwd }));
}

/** The config as it is and as it will be, with the place of the guide in it. */
function extend(
  source: string,
  options: AddOptions,
): { file: string; present: ConfigFile | undefined; config: Config; index: number; settings: Settings } {
  const { cwd = process.cwd(), name, include, fhirVersion, ...others } = options;
  const file = resolve(cwd, options.config ?? CONFIG_FILE);
  const present = readIfPresent(file) && readConfig(cwd, options.config);
  const before = present ? withFlags(present, options) : newConfig(file, [], options);
  const entry = {
    source: sourceInConfig(source, file, cwd),
    name,
    fhirVersion,
    ...(include && { include: [...include], includeTargets: false }),
  };
  const { config, index } = withGuide(before, entry, dirname(file));
  const settings = settingsFrom({ ...others, cwd }, { file, directory: dirname(file), config });
  return { file, present, config, index, settings: { ...settings, manager: appAt(resolve(cwd)).manager } };
}

async function addInTurn(source: string, options: AddOptions & { cwd: string }): Promise<Added> {
  const { cwd } = options;
  const { file, present, index, ...extended } = extend(source, options);
  const app = appAt(resolve(cwd));
  const loaded = await loadGuides(extended.settings);
  const entries = extended.settings.guides;
  const namedAmong = (guides: readonly GuideConfig[]): Guide[] =>
    guidesOf({ ...extended.settings, guides }, loaded);
  const [alone] = namedAmong(entries.slice(index, index + 1));
  if (!alone) throw new InputError(`${source} is base FHIR, which comes with every guide.`);

  const isNew = index === (present?.config.guides.length ?? 0);
  const earlier = isNew ? namedAmong(entries.slice(0, index)) : [];
  const rival = earlier.find((other) => other.name === alone.name || other.package === alone.package);
  if (rival) {
    throw new InputError(
      `${rival.name} is generated from ${sourcesOf(rival.config).join(", ")} already. To move it to this source, run ` +
        `\`${igsmithCommand(app.manager)} upgrade ${rival.name} ${source}\`. To keep two releases, give this one a --name.`,
    );
  }
  // A default name depends on the other guides. Where the new one would change it, it is written down.
  const now = namedAmong(entries);
  const withNamesKept = (guides: readonly GuideConfig[]): GuideConfig[] =>
    guides.map((entry, position) => {
      const [before, after] = [earlier, now].map((all) =>
        all.find(({ config }) => config === entries[position]),
      );
      return before && before.name !== after?.name ? { ...entry, name: before.name } : entry;
    });
  const config = { ...extended.config, guides: withNamesKept(extended.config.guides) };
  const settings = { ...extended.settings, guides: withNamesKept(entries) };
  const added = alone.package;
  const guide = guidesOf(settings, loaded).find((other) => other.package === added) as Guide;

  const wiring = wire(app, settings.out, settings.layout, [guide.name], [guide.fhirVersion]);
  const { result, changes } = await planGeneration(settings, loaded);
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
  return {
    config: {
      ...config,
      guides: config.guides.with(index, {
        ...old,
        fhirVersion: entry.fhirVersion ?? old.fhirVersion,
        include,
      }),
    },
    index,
  };
}
