import { realpathSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { compareText, remembered } from "../../common/json.js";
import { InputError } from "../../errors.js";
import { CORE_ID } from "../core.js";
import { assertUsable } from "../fhir-version.js";
import { listFolder, readBytes, type SourceFile, statOf } from "../files.js";
import { LIMITS } from "../limits.js";
import { isHttpUrl, publicUrl } from "../packages/http.js";
import { ARCHIVE_NAME } from "../packages/local-packages.js";
import { findPackage } from "../packages/manifest.js";
import type { PackageFinder } from "../packages/package-finder.js";
import type { LoadedPackage } from "../packages/package.js";
import type { Remote } from "../packages/remote-packages.js";
import { isSameId, keyOf, labelOf, type Requirement } from "../packages/versions.js";
import {
  type FshProject,
  fshProject,
  inDependencyOrder,
  isFsh,
  projectFolderOf,
  readProject,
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
  /** A source that names base R4 has no entry. */
  readonly guides: ReadonlyMap<string, LoadedPackage>;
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
  readonly folders: LooseGroup[];
  readonly singles: LooseGroup;
  /** The sources that name each SUSHI project, by its folder. */
  readonly projects: Map<string, string[]>;
  readonly watchPaths: Set<string>;
}

/** Reads each source into its guide. */
export async function readSources(sources: readonly string[], context: SourceContext): Promise<Sources> {
  const { cwd, finder } = context;
  const plan: Plan = {
    packages: new Map(),
    requirements: new Map(),
    folders: [],
    singles: { sources: [], files: new Map() },
    projects: new Map(),
    watchPaths: new Set(),
  };
  for (const source of [...new Set(sources)].sort(compareText)) await addToPlan(plan, source, context);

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

  const groups = [...plan.folders, plan.singles].filter((group) => group.sources.length > 0);
  const hasFsh = ({ files }: LooseGroup): boolean => [...files.values()].some(({ path }) => isFsh(path));
  for (const [source, read] of plan.packages) accept([source], await read());
  for (const [group, loaded] of readGroups(
    groups.filter((group) => !hasFsh(group)),
    context,
  ))
    accept(group.sources, loaded);
  for (const [source, requirement] of plan.requirements)
    accept([source], await fetchGuide(requirement, finder));
  finder.offer([...new Set(guides.values())].filter((guide) => !isBundled(guide)));

  const projects = new Map<FshProject, string[]>();
  for (const [folder, named] of plan.projects) projects.set(readProject(folder, cwd), named);
  for (const { sources: named, files } of groups.filter(hasFsh)) {
    const [name = "", [first = cwd]] = [named[0], files.keys()];
    projects.set(fshProject({ name, folder: dirname(first), config: undefined }, [...files.values()]), named);
  }
  for (const project of inDependencyOrder([...projects.keys()])) {
    const { readFsh } = await import("../shorthand/fsh-source.js");
    finder.offer([accept(projects.get(project) ?? [], await readFsh(project, context))]);
  }
  return { guides, watchPaths: [...plan.watchPaths] };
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
    if (!isSameId(requirement.id, CORE_ID)) plan.requirements.set(source, requirement);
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
        readPackage(files, async () => files, { tolerant: true }),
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
      readArchivePackage({ name: source, cacheDir: remote.cacheDir, read: () => bytes }),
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

/** Groups whose definitions share a canonical are one guide, kept in several places. */
function readGroups(
  groups: readonly LooseGroup[],
  { allowEmpty }: SourceContext,
): [LooseGroup, LoadedPackage][] {
  const read = (group: LooseGroup): [LooseGroup, LoadedPackage] => [
    group,
    readLoose([...group.files.values()], { tolerant: allowEmpty }),
  ];
  const byId = new Map<string, [LooseGroup, LoadedPackage][]>();
  for (const pair of groups.map(read)) remembered(byId, pair[1].id, () => []).push(pair);
  return [...byId.values()].flatMap((pairs) => {
    if (pairs.length === 1) return pairs;
    const sources = pairs.flatMap(([group]) => group.sources);
    return [read({ sources, files: new Map(pairs.flatMap(([group]) => [...group.files])) })];
  });
}

function checkGuide(guide: LoadedPackage, name: string, { allowEmpty, remote }: SourceContext): void {
  const warning = assertUsable(guide.manifest, name);
  if (warning) remote.warn(warning);
  if (!guide.hasReadable) assertReadable(guide);
  if (guide.isEmpty && !allowEmpty) {
    throw new InputError(`${NO_DEFINITIONS} A folder of packages goes in --packages-dir.`, { file: name });
  }
}
