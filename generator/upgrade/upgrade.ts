import { existsSync } from "node:fs";
import { isAbsolute, join, relative, resolve } from "node:path";
import type { Constraints } from "../constraints/records.js";
import { finding, type Bump, type Change, type Finding } from "../diff/changes.js";
import { compareReleases, IMPORTS_BREAK, type Comparison } from "../diff/compare-releases.js";
import { changesOf } from "../diff/entries.js";
import { changesetText } from "../diff/formats/markdown.js";
import { InputError } from "../errors.js";
import { readLock } from "../load/index.js";
import { CONFIG_FILE, readConfig, type ConfigFile, type GuideConfig } from "../project/config/config.js";
import { editedConfig } from "../project/config/edit-config.js";
import { guidesOf, type Guide } from "../project/config/guides.js";
import { loadGuides, type LoadedGuides } from "../project/config/load-guides.js";
import { settingsOf, type Settings, type SupplyOptions } from "../project/config/settings.js";
import { inTurn } from "../project/disk/run-lock.js";
import { commit, type Changes } from "../project/disk/transaction.js";
import { isWrittenFilesList } from "../project/disk/written-files.js";
import { planGeneration } from "../project/generate.js";
import {
  CONSTRAINT_LOCK,
  constraintsIn,
  readConstraintLock,
  type ConstraintLock,
} from "../project/workspaces/constraint-lock.js";
import { existingWorkspaces } from "../project/workspaces/manifest.js";
import { defaultPackageName } from "../project/workspaces/workspace-names.js";
import { addChangeset, withAffected } from "./changeset.js";
import { findGuide, idOf, type InstalledGuide } from "./installed-guide.js";
import { followRenames } from "./renamed-profiles.js";

export interface UpgradeOptions extends SupplyOptions {
  /** Write nothing, and report what would change. */
  readonly dryRun?: boolean | undefined;
  /** `false` writes the TypeScript sources alone. */
  readonly build?: boolean | undefined;
}

export interface UpgradeResult {
  /** The guide's npm name. */
  readonly name: string;
  readonly bump: Bump;
  readonly changes: readonly Change[];
  /** The two releases, as `id@version`. */
  readonly old: string;
  readonly new: string;
  /** Undefined where there is nothing to release. */
  readonly changeset: { readonly file: string; readonly text: string } | undefined;
  /** The files that were written or deleted, by absolute path. With `dryRun`, those that would be. */
  readonly changed: readonly string[];
  readonly warnings: readonly string[];
}

/**
 * Moves a guide of the config to another release: edits the config and the lock, regenerates, and writes a
 * changeset. `guide` is an npm name, a workspace folder or a FHIR package id. Throws an `InputError`, and
 * changes nothing, if it cannot.
 */
export async function upgrade(
  guide: string,
  source: string,
  options: UpgradeOptions = {},
): Promise<UpgradeResult> {
  return (await runUpgrade(guide, source, options)).result;
}

/** The same, with the element trees that reports need. */
export async function runUpgrade(
  wanted: string,
  source: string,
  options: UpgradeOptions,
): Promise<{ result: UpgradeResult; comparison: Comparison }> {
  configToUpgrade(options);
  return inTurn({ ...settingsOf(options), readsOnly: options.dryRun }, () =>
    moveGuide(wanted, source, options),
  );
}

function configToUpgrade({ cwd = process.cwd(), config }: SupplyOptions): ConfigFile {
  const configFile = readConfig(cwd, config);
  if (!configFile) throw new InputError(`There is no ${CONFIG_FILE} here, so there is no guide to upgrade.`);
  return configFile;
}

async function moveGuide(
  wanted: string,
  source: string,
  { dryRun, ...options }: UpgradeOptions,
): Promise<{ result: UpgradeResult; comparison: Comparison }> {
  const { cwd = process.cwd() } = options;
  const configFile = configToUpgrade(options);
  const { config, directory, file } = configFile;
  const installed = await findGuide(settingsOf(options), wanted, cwd);
  const settingsWith = (guides: GuideConfig[]): Settings => settingsOf(options, { ...config, guides });

  const moved = config.guides.map((entry, index) =>
    index === installed.index ? { ...entry, source: asInConfig(source, cwd, configFile) } : entry,
  );
  const loaded = await loadUpgraded(settingsWith(moved), installed);
  const named = withNamesKept(moved, settingsWith(moved), loaded, installed);
  const { entries, notes } = followRenames(named, guidesOf(settingsWith(named), loaded), installed);
  const settings = settingsWith(entries);
  const { result: generated, changes } = await planGeneration(settings, loaded);
  if (JSON.stringify(entries) !== JSON.stringify(config.guides))
    changes.set(file, editedConfig(file, config.guides, entries));

  const comparison = await compareLocks(installed, installed.constraints, changes, settings);
  const bumps = new Map([[installed.name, comparison.bump]]);
  // A guide that builds on this one changes with it.
  for (const guide of guidesOf(settings, loaded)) {
    const old =
      guide.name === installed.name ? undefined : constraintsIn(readConstraintLock(guide.directory));
    if (old) bumps.set(guide.name, (await compareLocks(guide, old, changes, settings)).bump);
  }
  const released = withAffected(
    new Map([...bumps].filter(([, bump]) => bump !== "none")),
    generated,
    changes,
  );
  const text = changesetText(released, comparison);
  const title = `upgrade ${comparison.new}`;
  const changeset =
    released.size > 0 && settings.layout === "workspaces"
      ? { file: addChangeset(changes, directory, title, text), text }
      : undefined;
  if (!dryRun) commit(changes);

  const isOtherGuide = idOf(comparison.old) !== idOf(comparison.new);
  const result: UpgradeResult = {
    bump: comparison.bump,
    changes: changesOf(comparison),
    ...{ name: installed.name, old: comparison.old, new: comparison.new, changeset },
    changed: [...changes.keys()].filter((path) => !isWrittenFilesList(path)).sort(),
    warnings: [
      ...(isOtherGuide ? [`${comparison.new} has another package id than ${comparison.old}.`] : []),
      ...notes,
      ...generated.warnings,
    ],
  };
  return { result, comparison };
}

/** A path on the command line starts at the working directory, and one in the config at the config. */
function asInConfig(source: string, cwd: string, { directory }: ConfigFile): string {
  if (isAbsolute(source) || resolve(cwd) === directory || !existsSync(resolve(cwd, source))) return source;
  return relative(directory, resolve(cwd, source)).replaceAll("\\", "/") || ".";
}

/** Loads the guides without the lock's entry for the old release, which would hold a tag or a URL to it. */
function loadUpgraded(settings: Settings, { constraints }: InstalledGuide): Promise<LoadedGuides> {
  const lock = readLock(settings.lockFile);
  const packages = lock?.packages.filter(({ id, version }) => `${id}@${version}` !== constraints.guide) ?? [];
  return loadGuides(settings, { lock: { version: 1, packages } });
}

/** A default name goes by the package id, and by which other guides have the same. Where it would change, it is written down. */
function withNamesKept(
  entries: readonly GuideConfig[],
  settings: Settings,
  loaded: LoadedGuides,
  installed: InstalledGuide,
): GuideConfig[] {
  const manifests = [...existingWorkspaces(settings.out).values()];
  const earlierName = ({ package: fhirPackage }: Guide): string | undefined =>
    [false, true]
      .map((withVersion) => defaultPackageName(fhirPackage, withVersion))
      .find((name) =>
        manifests.some(
          (manifest) =>
            manifest.name === name &&
            manifest.igsmith?.role === "guide" &&
            manifest.igsmith.guide === `${fhirPackage.id}@${fhirPackage.version}`,
        ),
      );
  const guides = guidesOf(settings, loaded);
  return entries.map((entry, index) => {
    const guide = guides.find(({ config }) => config === settings.guides[index]);
    if (!guide && index === installed.index)
      throw new InputError("The new source is base FHIR, and not a guide.");
    const name = index === installed.index ? installed.name : guide && earlierName(guide);
    return entry.name === undefined && name !== undefined && name !== guide?.name
      ? { ...entry, name }
      : entry;
  });
}

/** Compares a guide's constraints with those of the lock that is about to be written. */
function compareLocks(
  { directory }: Pick<Guide, "directory">,
  old: Constraints,
  changes: Changes,
  { cwd, packagesDirs, registry, offline, onProgress }: Settings,
): Promise<Comparison> {
  const text = changes.get(join(directory, CONSTRAINT_LOCK));
  const before = readConstraintLock(directory);
  const after = text === undefined ? before : (JSON.parse(text) as ConstraintLock);
  return compareReleases(
    old,
    constraintsIn(after) ?? old,
    { cwd, packagesDirs, registry, offline, onProgress },
    before && after ? otherExports(before, after) : [],
  );
}

/** The exports that are neither definitions nor value sets, such as clients, have a kind before their URL. */
function otherExports(before: ConstraintLock, after: ConstraintLock): Finding[] {
  const [old = [], now = []] = [before, after].map(({ names }) =>
    Object.entries(names.exports ?? {}).flatMap(([key, name]) =>
      /^(?!ValueSet )\w+ /.test(key) ? [name] : [],
    ),
  );
  return [
    ...old
      .filter((name) => !now.includes(name))
      .map((name) => finding("removed", `${name} is no longer exported.`, { api: IMPORTS_BREAK })),
    ...now
      .filter((name) => !old.includes(name))
      .map((name) => finding("added", `${name} is added.`, {}, "minor")),
  ];
}
