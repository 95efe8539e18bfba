import { realpathSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { compareText, remembered } from "../../common/json.js";
import { InputError } from "../../errors.js";
import { DEFAULT_VERSION, type FhirVersion, versionOfCore } from "../../versions/index.js";
import type { Statement } from "../cores/choose-version.js";
import { assertUsable, isReadableAs } from "../fhir-version.js";
import { listFolder, readBytes, type SourceFile, statOf } from "../files.js";
import { LIMITS } from "../limits.js";
import { isHttpUrl, publicUrl } from "../packages/http.js";
import { ARCHIVE_NAME } from "../packages/local-packages.js";
import { findPackage } from "../packages/manifest.js";
import type { PackageFinder } from "../packages/package-finder.js";
import type { LoadedPackage } from "../packages/package.js";
import type { Remote } from "../packages/remote-packages.js";
import { keyOf, labelOf, type Requirement } from "../packages/versions.js";
import {
  type FshProject,
  fshProject,
  inDependencyOrder,
  isFsh,
  projectFolderOf,
  readProject,
  statementOfProject,
} from "../shorthand/fsh-project.js";
import { readArchivePackage } from "./archive-package.js";
import { isGzip } from "./archive.js";
import { bundledFolderOf, bundledNames, isBundled, readBundled } from "./bundled.js";
import { isResourceFile, NO_DEFINITIONS } from "./definitions.js";
import { readLoose, readPackage } from "./read-package.js";
import { assertReadable } from "./unreadable.js";
import { readUrl } from "./url-source.js";

export interface SourceContext {
  readonly cwd: string;
  readonly allowEmpty: boolean;
  readonly finder: PackageFinder;
  readonly remote: Remote;
}

export interface Sources {
  /** What each says of its FHIR version. */
  readonly statements: ReadonlyMap<string, Statement>;
  /** Compiles Shorthand, checks each guide and lets it serve as a dependency. A source that names a core has no entry. */
  guides(): Promise<ReadonlyMap<string, LoadedPackage>>;
  readonly watchPaths: string[];
}

/** Files without a manifest, and the sources that named them. */
interface LooseGroup {
  readonly sources: string[];
  /** By real path, so that a file that is given twice counts once. */
  readonly files: Map<string, SourceFile>;
}

/** The sources, sorted by how they are read. */
interface Plan {
  readonly packages: Map<string, () => Promise<LoadedPackage>>;
  readonly requirements: Map<string, Requirement>;
  readonly cores: Map<string, FhirVersion>;
  readonly folders: LooseGroup[];
  readonly singles: LooseGroup;
  /** The sources that name each SUSHI project, by its folder. */
  readonly projects: Map<string, string[]>;
  readonly watchPaths: Set<string>;
}

/** Reads each source far enough to know its FHIR version. */
export async function readSources(sources: readonly string[], context: SourceContext): Promise<Sources> {
  const { cwd, finder } = context;
  const plan: Plan = {
    packages: new Map(),
    requirements: new Map(),
    cores: new Map(),
    folders: [],
    singles: { sources: [], files: new Map() },
    projects: new Map(),
    watchPaths: new Set(),
  };
  for (const source of [...new Set(sources)].sort(compareText)) await addToPlan(plan, source, context);

  const groups = [...plan.folders, plan.singles].filter((group) => group.sources.length > 0);
  const hasFsh = ({ files }: LooseGroup): boolean => [...files.values()].some(({ path }) => isFsh(path));
  const packages: [string[], LoadedPackage][] = [];
  for (const [source, read] of plan.packages) {
    const loaded = await read();
    const version = versionOfCore(loaded.id);
    // A core that igsmith does not ship is no guide, but supplies itself.
    if (version && version !== DEFAULT_VERSION) {
      plan.cores.set(source, version);
      finder.offer([loaded]);
    } else packages.push([[source], loaded]);
  }
  for (const [group, loaded] of readGroups(
    groups.filter((group) => !hasFsh(group)),
    context,
  ))
    packages.push([group.sources, loaded]);
  for (const [source, requirement] of plan.requirements)
    packages.push([[source], await fetchGuide(requirement, finder)]);

  const projects = new Map<FshProject, string[]>();
  for (const [folder, named] of plan.projects) projects.set(readProject(folder, cwd), named);
  for (const { sources: named, files } of groups.filter(hasFsh)) {
    const [name = "", [first = cwd]] = [named[0], files.keys()];
    projects.set(fshProject({ name, folder: dirname(first), config: undefined }, [...files.values()]), named);
  }

  const statements = new Map<string, Statement>();
  const note = (named: readonly string[], statement: Omit<Statement, "name">, label?: string): void =>
    named.forEach((source) => statements.set(source, { ...statement, name: label ?? shown(source) }));
  for (const [named, { id, fhirVersions, manifest, hasManifest }] of packages)
    note(
      named,
      { id, versions: fhirVersions, isFirm: manifest.fhirVersions.length > 0 },
      hasManifest ? labelOf(manifest) : undefined,
    );
  for (const [project, named] of projects) note(named, await statementOfProject(project));
  for (const [source, version] of plan.cores)
    note([source], { id: undefined, versions: [version], isFirm: true });
  return {
    statements,
    watchPaths: [...plan.watchPaths],
    guides: () => guidesFrom(packages, projects, context),
  };
}

async function guidesFrom(
  packages: readonly [named: string[], loaded: LoadedPackage][],
  projects: ReadonlyMap<FshProject, string[]>,
  context: SourceContext,
): Promise<Map<string, LoadedPackage>> {
  const { finder } = context;
  const guides = new Map<string, LoadedPackage>();
  function accept(named: readonly string[], loaded: LoadedPackage): LoadedPackage {
    const twin = [...guides].find(([, other]) => keyOf(other) === keyOf(loaded));
    const isSame = twin?.[1].hash === loaded.hash && twin[1].questionnairesHash === loaded.questionnairesHash;
    const guide = isSame ? twin[1] : loaded;
    const name = shown(named[0] ?? "");
    checkGuide(loaded, name, context);
    if (twin && guide === loaded && !loaded.isEmpty && !twin[1].isEmpty) {
      throw new InputError(
        `This and ${shown(twin[0])} are both ${labelOf(loaded)}, with different content. Give one of them.`,
        { file: name },
      );
    }
    for (const source of named) guides.set(source, guide);
    return guide;
  }

  for (const [named, loaded] of packages) accept(named, loaded);
  finder.offer([...new Set(guides.values())].filter((guide) => !isBundled(guide)));
  for (const project of inDependencyOrder([...projects.keys()])) {
    const { readFsh } = await import("../shorthand/fsh-source.js");
    finder.offer([accept(projects.get(project) ?? [], await readFsh(project, context))]);
  }
  return guides;
}

function shown(source: string): string {
  return isHttpUrl(source) ? publicUrl(source) : source;
}

async function addToPlan(
  plan: Plan,
  source: string,
  { cwd, allowEmpty, finder, remote }: SourceContext,
): Promise<void> {
  if (isHttpUrl(source)) return void plan.packages.set(source, () => readUrl(source, remote));
  if (source.trim() === "") throw new InputError("A source cannot be empty.");
  const path = source.startsWith("file://") ? fileURLToPath(source) : resolve(cwd, source);
  const stats = statOf(path);
  const bundled = stats ? undefined : bundledFolderOf(source);
  if (bundled) return void plan.packages.set(source, () => readBundled(bundled, finder));
  if (!stats) {
    const requirement = await requirementOf(source, finder);
    const version = versionOfCore(requirement.id);
    if (version) plan.cores.set(source, version);
    else plan.requirements.set(source, requirement);
    return;
  }

  const project = projectFolderOf(path);
  plan.watchPaths.add(project ?? path);
  if (project) return void remembered(plan.projects, project, () => []).push(source);
  const real = realpathSync.native(path);
  if (stats.isDirectory()) {
    const files = listFolder(path, source);
    if (findPackage(files)) {
      return void plan.packages.set(source, async () =>
        readPackage(files, async () => files, { tolerant: true, core: remote.core }),
      );
    }
    const wanted = files.filter((file) => isResourceFile(file.path) || isFsh(file.path));
    return void plan.folders.push({
      sources: [source],
      files: new Map(wanted.map((file) => [resolve(real, file.path), file])),
    });
  }

  const bytes = readBytes(path, source, LIMITS.archiveBytes);
  if (isGzip(bytes) || ARCHIVE_NAME.test(path))
    return void plan.packages.set(source, () =>
      readArchivePackage({ name: source, cacheDir: remote.cacheDir, core: remote.core, read: () => bytes }),
    );
  plan.singles.sources.push(source);
  plan.singles.files.set(real, {
    path: basename(path),
    name: source,
    isNamed: !allowEmpty,
    read: () => bytes,
  });
}

/** What a source that is no path asks for. A mistyped path should not be sent to a registry. */
async function requirementOf(source: string, finder: PackageFinder): Promise<Requirement> {
  const [, id, version] = /^((?:@[\w-][\w.-]*\/)?\w[\w.-]*)(?:[@#]([^\s/\\]+))?$/.exec(source) ?? [];
  const isFileName =
    isResourceFile(source) || isFsh(source) || ARCHIVE_NAME.test(source) || /\.(ya?ml|zip)$/i.test(source);
  if (id && !isFileName && (version || id.includes(".") || (await finder.isAtHand(id)))) {
    return { id, version: version ?? "latest" };
  }
  if (source.endsWith("/models")) {
    const reason = `No such file or folder, and no guide of this name is bundled. The bundled guides are: ${bundledNames().join(", ")}.`;
    throw new InputError(reason, { file: source });
  }
  throw new InputError("No such file or folder. To use a package from a registry, write it as id@version.", {
    file: source,
  });
}

async function fetchGuide(requirement: Requirement, finder: PackageFinder): Promise<LoadedPackage> {
  const { package: loaded, problem } = await finder.find(requirement);
  if (loaded) return loaded;
  const versions = new Set((await finder.atHand(requirement.id)).map(({ version }) => version));
  const others = versions.size > 0 ? ` Versions at hand: ${[...versions].join(", ")}.` : "";
  throw new InputError(`${labelOf(requirement)} is not available: ${problem}.${others}`);
}

/** Groups whose definitions share a canonical are one guide, kept in several places, unless their FHIR versions clash. */
function readGroups(
  groups: readonly LooseGroup[],
  { allowEmpty, remote }: SourceContext,
): [LooseGroup, LoadedPackage][] {
  const read = (group: LooseGroup): [LooseGroup, LoadedPackage] => [
    group,
    readLoose([...group.files.values()], { tolerant: allowEmpty, core: remote.core }),
  ];
  const byId = new Map<string, [LooseGroup, LoadedPackage][]>();
  for (const pair of groups.map(read)) remembered(byId, pair[1].id, () => []).push(pair);
  return [...byId.values()].flatMap((pairs) => {
    const [first, ...others] = pairs.flatMap(([, { fhirVersions }]) => fhirVersions);
    if (pairs.length === 1 || (first && !others.every((other) => isReadableAs(other, first)))) return pairs;
    const sources = pairs.flatMap(([group]) => group.sources);
    return [read({ sources, files: new Map(pairs.flatMap(([group]) => [...group.files])) })];
  });
}

function checkGuide(guide: LoadedPackage, name: string, { allowEmpty }: SourceContext): void {
  assertUsable(guide.manifest, name);
  if (!guide.hasReadable) assertReadable(guide);
  if (guide.isEmpty && !allowEmpty) {
    throw new InputError(`${NO_DEFINITIONS} A folder of packages goes in --packages-dir.`, { file: name });
  }
}
