import { resolve } from "node:path";
import { constraintsOf } from "../constraints/extract.js";
import type { Constraints } from "../constraints/records.js";
import { InputError } from "../errors.js";
import { loadLibraries, type LoadedLibrary } from "../load/index.js";
import { idIn } from "../load/packages/versions.js";
import type { FhirPackage } from "../load/library.js";
import { Models } from "../model/models.js";
import type { NameRecord } from "../model/naming/namespace.js";
import { readConfig } from "../project/config/config.js";
import { optionalPatchesFor, supplyOf, type SupplyOptions } from "../project/config/settings.js";
import { storedExpansions } from "../project/stored-expansions.js";
import { constraintsIn, readLockFile } from "../project/workspaces/constraint-lock.js";
import { DEFAULT_VERSION, versionNamed } from "../versions/index.js";
import type { Bump, Change } from "./changes.js";
import { questionnairesIn } from "../questionnaires/questionnaires.js";
import { compareReleases, type Comparison } from "./compare-releases.js";
import type { DataReport } from "./data-report.js";
import { changesOf } from "./entries.js";

export interface DiffOptions extends SupplyOptions {
  /** Files and folders of resources, to find those that pass the old release and fail the new. */
  readonly data?: string | readonly string[] | undefined;
  /** The profile to check `data` against, by URL, name or id. */
  readonly profile?: string | undefined;
}

export interface DiffResult {
  /** The gravest bump of the changes. */
  readonly bump: Bump;
  readonly changes: readonly Change[];
  /** The two releases, as `id@version`. */
  readonly old: string;
  readonly new: string;
  readonly data?: DataReport;
  readonly warnings: readonly string[];
}

/** Compares the effective constraints of two releases. Each is a source, or a workspace's constraint lock. */
export function diff(oldSource: string, newSource: string, options?: DiffOptions): Promise<DiffResult>;
export function diff(
  options: DiffOptions & { readonly old: string; readonly new: string },
): Promise<DiffResult>;
export async function diff(
  first: string | (DiffOptions & { readonly old: string; readonly new: string }),
  second?: string,
  options: DiffOptions = {},
): Promise<DiffResult> {
  const [old, now, rest] =
    typeof first === "string" ? [first, second, options] : [first?.old, first?.new, first];
  if (typeof old !== "string" || typeof now !== "string")
    throw new InputError("diff needs two sources: the old release and the new.");
  return (await compareSources(old, now, rest)).result;
}

/** The same, with the element trees that reports need. */
export async function compareSources(
  oldSource: string,
  newSource: string,
  options: DiffOptions,
): Promise<{ result: DiffResult; comparison: Comparison }> {
  const paths = [options.data ?? []].flat();
  if (paths.length === 0 && options.profile !== undefined)
    throw new InputError("A profile is for checking data. Name the data with --data.");
  if (paths.length > 0 && [oldSource, newSource].some(isLock))
    throw new InputError("Data cannot be checked against a constraint lock. Name the release itself.");
  const old = await load(oldSource, options);
  const now = await load(newSource, options, old);
  const { cwd = process.cwd(), config } = options;
  const supply = supplyOf(options, config === undefined ? undefined : readConfig(cwd, config));
  const comparison = await compareReleases(old.constraints, now.constraints, { ...supply, cwd });
  const data =
    paths.length > 0
      ? await (
          await import("./compare-data.js")
        ).compareData(oldSource, newSource, [old.constraints, now.constraints], paths, options)
      : undefined;
  const result: DiffResult = {
    bump: comparison.bump,
    changes: changesOf(comparison),
    old: comparison.old,
    new: comparison.new,
    ...(data && { data }),
    warnings: [...new Set([...old.warnings, ...now.warnings])],
  };
  return { result, comparison };
}

interface Loaded {
  readonly constraints: Constraints;
  readonly names: NameRecord;
  /** The guide's own names for its definitions, by their keys among the exports. Undefined for a lock. */
  readonly wishes?: ReadonlyMap<string, unknown>;
  readonly warnings: readonly string[];
}

function isLock(source: string): boolean {
  return source.endsWith(".lock.json");
}

async function load(source: string, options: DiffOptions, earlier?: Loaded): Promise<Loaded> {
  const { cwd = process.cwd(), config } = options;
  if (isLock(source)) {
    const lock = readLockFile(resolve(cwd, source));
    const constraints = constraintsIn(lock);
    if (lock && constraints) return { constraints, names: lock.names, warnings: [] };
    const reason = lock ? "It holds no constraints. `igsmith generate` adds them." : "There is no such file.";
    throw new InputError(reason, { file: source });
  }
  const configFile = config === undefined ? undefined : readConfig(cwd, config);
  const patches = optionalPatchesFor([source], configFile);
  // After a lock, the guide is read as `upgrade` would read it.
  const { guide: before = "", fhirVersion = DEFAULT_VERSION.name } = earlier?.constraints ?? {};
  const generated = new Map(earlier && !earlier.wishes ? [[idIn(before), versionNamed(fhirVersion)]] : []);
  const [library] = (await loadLibraries({
    ...supplyOf(options, configFile),
    ...{ cwd, sources: [source], patches },
    generatedVersions: async () => generated,
  })) as [LoadedLibrary];
  const guide = library.guideOf(source);
  if (guide === library.core) throw new InputError("This is base FHIR, and not a guide.", { file: source });
  const wishes = wishesOf(guide);
  const expansions = storedExpansions(cwd, configFile);
  const models = new Models(
    { ...library, expansions },
    {
      earlierNames: (fhirPackage) =>
        fhirPackage === guide && earlier ? keptNames(earlier, wishes) : undefined,
    },
  );
  const structures = guide
    .list("StructureDefinition")
    .flatMap((definition) => models.available(definition) ?? []);
  const questionnaires = questionnairesIn(models, guide);
  const constraints = constraintsOf(models, {
    package: guide,
    structures,
    questionnaires,
    allValueSets: true,
  });
  const warnings = [...library.warnings, ...models.warnings];
  return { constraints, names: models.names(guide).record(), wishes, warnings };
}

function wishesOf(guide: FhirPackage): Map<string, unknown> {
  return new Map([
    ...guide.list("StructureDefinition").map(({ resource }) => [resource.url, resource.name] as const),
    ...guide
      .list("Questionnaire")
      .map(({ resource }) => [`Questionnaire ${resource.url}`, resource.name] as const),
    ...guide.list("ValueSet").map(({ resource }) => [`ValueSet ${resource.url}`, resource.name] as const),
  ]);
}

/**
 * A newcomer takes no export's name. After a lock every name stays, as it would in that workspace; between
 * two sources, what the guide renames is renamed.
 */
function keptNames({ names, wishes: earlier }: Loaded, wishes: ReadonlyMap<string, unknown>): NameRecord {
  if (!earlier) return names;
  const exports = Object.entries(names.exports ?? {}).filter(([key]) => earlier.get(key) === wishes.get(key));
  return { exports: Object.fromEntries(exports) };
}
