import { join } from "node:path";
import { readLock, serializeLock, type Library, type Lock } from "../load/index.js";
import { isSameId } from "../load/packages/versions.js";
import { FHIR_VERSIONS } from "../versions/index.js";
import { buildInfo } from "./base/prebuilt.js";
import { bundledOptions } from "./bundled/bundled-guides.js";
import { guidesForHelpers } from "./bundled/helpers.js";
import { guidesOf, type Guide } from "./config/guides.js";
import { loadGuides, type LoadedGuides } from "./config/load-guides.js";
import { settingsOf, type GenerateOptions, type Settings } from "./config/settings.js";
import { hashOf, readIfPresent, writtenSources } from "./disk/files.js";
import { inTurn } from "./disk/run-lock.js";
import { commit, type Changes } from "./disk/transaction.js";
import { isIntact, isWrittenFilesList, readWrittenFiles } from "./disk/written-files.js";
import type { Outcome } from "./output.js";
import type { GenerateResult } from "./result.js";
import { planExpansions } from "./stored-expansions.js";

/** Generates one npm workspace a guide, with the workspaces that they need. Throws an `InputError`, and changes nothing, if it cannot. */
export async function generate(options: GenerateOptions = {}): Promise<GenerateResult> {
  return inTurn({ ...settingsOf(options), readsOnly: options.check }, async () => {
    // Read again, since the run that was waited for may have changed the config.
    const { result, changes } = await planGeneration(settingsOf(options));
    if (!options.check) commit(changes);
    return result;
  });
}

/** All that `generate` would do, not yet done. */
export async function planGeneration(
  settings: Settings,
  loaded?: LoadedGuides,
): Promise<{ result: GenerateResult; changes: Changes }> {
  const packages = loaded ?? (await loadGuides(settings));
  const guides = guidesOf(settings, packages);
  const impliedSources = settings.impliedSources ? [] : guidesForHelpers(guides);
  if (impliedSources.length > 0) {
    const implied = impliedSources.map((source) => ({ ...bundledOptions(source), source }));
    const completed = { ...settings, impliedSources, guides: [...settings.guides, ...implied] };
    return planGeneration(completed, await loadGuides(completed, { lock: packages.lock }));
  }
  const { libraries, ...expansions } = await planExpansions(settings, packages.libraries, guides);
  const fingerprint = hashOf(fingerprintOf(settings, libraries, guides) + (expansions.text ?? ""));
  const repeated = repeatedOutcome(settings, guides, fingerprint);
  // The emitters take longer to load than an unchanged run takes in all.
  const { workspaces, warnings, skipped, changes } = repeated
    ? { ...repeated, changes: new Map() as Changes }
    : await (
        await import("../emit/formatter.js")
      ).Formatter.use(async (formatter) =>
        (await import("./faults/tolerant-output.js")).planAroundFaults(
          settings,
          libraries,
          guides,
          fingerprint,
          formatter,
        ),
      );

  const lock = serializeLock(
    settings.isFromConfig ? packages.lock : withEarlier(packages.lock, readLock(settings.lockFile)),
  );
  if (readIfPresent(settings.lockFile)?.toString("utf8") !== lock) changes.set(settings.lockFile, lock);
  for (const [file, text] of expansions.changes) changes.set(file, text);
  const result: GenerateResult = {
    out: settings.out,
    workspaces,
    changed: [...changes.keys()].filter((path) => !isWrittenFilesList(path)).sort(),
    warnings: [...new Set(libraries.flatMap((library) => library.warnings)), ...warnings],
    skipped,
    inputs: [
      ...new Set(libraries.flatMap(({ watchPaths }) => watchPaths)),
      ...(settings.configFile ? [settings.configFile.file] : []),
    ],
  };
  return { result, changes };
}

/** Several runs may share one folder, and so its lock. */
function withEarlier(lock: Lock, earlier: Lock | undefined): Lock {
  const others =
    earlier?.packages.filter((old) => !lock.packages.some(({ id }) => isSameId(id, old.id))) ?? [];
  return { ...lock, packages: [...lock.packages, ...others] };
}

function fingerprintOf(settings: Settings, libraries: readonly Library[], guides: readonly Guide[]): string {
  const packages = libraries
    .flatMap((library) => library.packages)
    .map(({ hash, notes, referenceTargets, formerlySingle, dependencies }) => [
      hash,
      notes,
      referenceTargets,
      formerlySingle,
      dependencies.map((other) => other.hash),
    ]);
  const configs = guides.map(({ name, fhirVersion, config, directory, package: { hash } }) => [
    name,
    fhirVersion.name,
    hash,
    { ...config, source: undefined },
    [...writtenSources(directory)],
  ]);
  const { build, layout, baseResources, siblings, manager } = settings;
  const form = [build, layout, baseResources, siblings, manager];
  const questionnaires = libraries
    .flatMap((library) => library.guides)
    .map(({ questionnairesHash }) => questionnairesHash);
  return hashOf(
    JSON.stringify([
      buildInfo().id,
      form,
      libraries.map(({ core }) => core.hash),
      packages,
      configs,
      questionnaires,
    ]),
  );
}

/** The last run's outcome, if its inputs were the same and its output is untouched. */
function repeatedOutcome(
  { out, strict }: Settings,
  guides: readonly Guide[],
  fingerprint: string,
): Outcome | undefined {
  const first = FHIR_VERSIONS.flatMap((version) =>
    guides.filter((guide) => guide.fhirVersion === version),
  )[0];
  const run = first && readWrittenFiles(first.directory)?.run;
  if (run?.fingerprint !== fingerprint) return undefined;
  const outcome = run.result as Outcome;
  if (strict && outcome.warnings.length > 0) return undefined;
  return outcome.workspaces.every(({ folder }) => isIntact(join(out, folder))) ? outcome : undefined;
}
