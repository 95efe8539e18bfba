import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { lazy } from "../common/lazy.js";
import type { Formatter } from "../emit/formatter.js";
import { Links, RUNTIME } from "../emit/links.js";
import type { Models } from "../model/models.js";
import type { StructureKind } from "../model/types.js";
import { localRange } from "./app/find-app.js";
import { builtCore } from "./base/built-core.js";
import { coreFiles, wantedOf, type Core } from "./base/core-files.js";
import { prebuilt, topFiles, type Form } from "./base/prebuilt.js";
import { chunksOf } from "./build/chunks.js";
import { withCommonImports } from "./build/common-imports.js";
import { compile } from "./build/compile.js";
import { withJoinedGuardDeclarations } from "./build/guard-declarations.js";
import { helperSources } from "./bundled/helpers.js";
import type { Settings } from "./config/settings.js";
import { jsonText, listFiles, readIfPresent, writtenSources, type Files } from "./disk/files.js";
import type { WrittenFiles } from "./disk/written-files.js";
import type { GeneratedWorkspace } from "./result.js";
import {
  existingWorkspaces,
  manifestOf,
  ownManifest,
  readManifest,
  versionOf,
  type Manifest,
  type ManifestParts,
} from "./workspaces/manifest.js";
import { emitWorkspace, hasOwnReadme } from "./workspaces/workspace-files.js";
import { folderOf } from "./workspaces/workspace-names.js";
import type { Workspace } from "./workspaces/workspaces.js";

/** An npm package, in memory. */
export interface Content {
  readonly directory: string;
  /** All that igsmith writes there, which includes package.json. */
  readonly files: Files;
  readonly manifest: Manifest;
  readonly summary: GeneratedWorkspace;
  readonly warning?: string | undefined;
  readonly definitions?: WrittenFiles["definitions"];
  /** The subpaths whose module has another name. */
  readonly aliases?: ReadonlyMap<string, string>;
}

const NOTHING = { profiles: 0, extensions: 0, logicalModels: 0, valueSets: 0, notChecked: [] };

/** The workspaces of one FHIR version. */
export interface Planned {
  readonly models: Models;
  readonly workspaces: readonly Workspace[];
}

/** The packages of a run: its workspaces, then the FHIR cores and the runtime that they import. */
export async function planContents(
  settings: Settings,
  planned: readonly Planned[],
  formatter: Formatter,
): Promise<Content[]> {
  const runtime = runtimeContent(settings);
  const importers = sourcesOfOtherRuns(
    settings.out,
    planned.flatMap(({ workspaces }) => workspaces),
  );
  const contents: Content[] = [];
  const cores: Core[] = [];
  for (const part of planned) {
    contents.push(...(await workspaceContents(settings, part, importers, formatter)));
    cores.push(await builtCore(part.models.library.core, formatter, settings.onProgress));
  }
  for (const core of cores)
    contents.push(
      await coreContent(settings, core, importers, wantedOf(core, cores, settings.baseResources)),
    );
  return [...contents, ...(runtime ? [runtime] : [])];
}

/** Adds the text of each of their modules to `importers`. */
async function workspaceContents(
  settings: Settings,
  { models, workspaces }: Planned,
  importers: string[],
  formatter: Formatter,
): Promise<Content[]> {
  const { build, layout, onProgress } = settings;
  const links = new Links(
    models,
    (fhirPackage) => (workspaces.find((workspace) => workspace.package === fhirPackage) as Workspace).name,
  );
  const names = workspaces.map(({ name }) => name);
  const guides = workspaces.flatMap(({ guide }) => guide ?? []);
  const contents: Content[] = [];
  for (const workspace of workspaces) {
    const { name, directory, role, structures, package: source } = workspace;
    onProgress?.(`Generating ${name}`);
    const { others, valueSets, gaps, sample, ...emitted } = await emitWorkspace(
      links,
      workspace,
      names,
      formatter,
    );
    const helper = workspace.guide && helperSources(workspace.guide, emitted.sources, guides);
    const sources = new Map([...emitted.sources, ...(helper?.sources ?? [])]);
    const imports = [...emitted.imports, ...(helper?.imports ?? [])];
    const written: Files = layout === "folder" ? new Map() : writtenSources(directory);
    importers.push(...sources.values(), ...written.values());
    const chunks = chunksOf(structures, valueSets, sources);
    if (build) onProgress?.(`Building ${name}`);
    const compiled =
      build &&
      (await compile(new Map([...sources, ...written]), {
        directory,
        shipsSources: true,
        chunks,
        guides: names,
      }));
    const built = compiled
      ? withCommonImports(withJoinedGuardDeclarations(compiled), links.coreName, "guide")
      : [];
    const own = [...written.keys()].flatMap((path) => /^src\/([^/]+)\.ts$/.exec(path)?.[1] ?? []);
    const guide = `${source.id}@${source.version}`;
    const parts = {
      name,
      description: `Types, builders and guards for ${source.title ?? source.id}`,
      mark: { version: 1, role, guide } as const,
      subpaths: new Map([
        ...[...chunks]
          .filter(([module, chunk]) => module !== chunk && !module.startsWith("guards/"))
          .map(([module, chunk]) => [module, `generated/${chunk}`] as const),
        ...own.map((module) => [module, module] as const),
      ]),
    };
    const count = (...kinds: StructureKind[]): number =>
      structures.filter(({ kind }) => kinds.includes(kind)).length;
    contents.push({
      ...withManifest(settings, directory, new Map([...sources, ...others, ...built]), parts, imports),
      summary: {
        name,
        folder: basename(directory),
        role,
        guide,
        profiles: count("resource", "datatype", "primitive"),
        extensions: count("extension"),
        logicalModels: count("logical"),
        valueSets: valueSets.length,
        questionnaires: workspace.questionnaires?.length || undefined,
        notChecked: gaps,
        sample,
      },
      warning: helper?.warning,
      definitions: role === "dependency" ? structures.map(({ url }) => url) : undefined,
    });
  }
  return contents;
}

function withManifest(
  { out, manager, siblings }: Settings,
  directory: string,
  files: Files,
  parts: Omit<ManifestParts, "needs">,
  imports: Iterable<string>,
): Pick<Content, "directory" | "files" | "manifest"> {
  const siblingOf = (name: string): { version: string; localRange: string | undefined } => {
    const present = readManifest(join(out, folderOf(name)));
    return {
      version: versionOf(name === RUNTIME && (!present || present.igsmith) ? runtimeManifest() : present),
      localRange: siblings === "local" ? localRange(manager, `../${folderOf(name)}`) : undefined,
    };
  };
  const needs = new Map([...imports].map((name) => [name, siblingOf(name)]));
  const manifest = manifestOf({ ...parts, needs }, ownManifest(directory, parts.name));
  if (hasOwnReadme(directory)) files.delete("README.md");
  return { directory, manifest, files: files.set("package.json", jsonText(manifest)) };
}

/** The guides that other runs have put in `out` import the same core. */
function sourcesOfOtherRuns(out: string, workspaces: readonly Workspace[]): string[] {
  return [...existingWorkspaces(out)]
    .filter(
      ([directory, { igsmith }]) =>
        igsmith && igsmith.role !== "base" && !workspaces.some((other) => other.directory === directory),
    )
    .flatMap(([directory]) => listFiles(directory, "src").map((path) => join(directory, path)))
    .map((file) => readIfPresent(file)?.toString("utf8") ?? "");
}

function formIn({ build, layout }: Settings, directory: string): Form {
  if (build) return "build";
  return layout === "workspaces" && existsSync(join(directory, "dist")) ? "kept" : "sources";
}

async function coreContent(
  settings: Settings,
  core: Core,
  importers: readonly string[],
  wanted: Settings["baseResources"],
): Promise<Content> {
  const { name } = core;
  const folder = folderOf(name);
  const directory = join(settings.out, folder);
  const { files, aliases } = await coreFiles(core, importers, wanted, formIn(settings, directory));
  const parts = {
    name,
    description: `Types, builders and guards for the resources, datatypes and extensions of FHIR ${folder.toUpperCase()}`,
    mark: { version: 1, role: "base" } as const,
    subpaths: new Map(aliases.map(([alias, module]) => [alias, `generated/${module}`])),
  };
  return {
    ...withManifest(settings, directory, files, parts, [RUNTIME]),
    summary: { name, folder, role: "base", ...NOTHING },
    aliases: new Map(aliases),
  };
}

const runtimeSources = lazy(() => prebuilt("runtime", "src"));

function runtimeManifest(): Manifest {
  const manifest = JSON.parse(runtimeSources().get("package.json") ?? "{}") as Manifest;
  return { ...manifest, igsmith: { version: 1, role: "base" } };
}

/** The runtime is copied, unless `out` holds its source: there, as in igsmith's own repository, it is a written package. */
function runtimeContent(settings: Settings): Content | undefined {
  const directory = join(settings.out, "runtime");
  const present = ownManifest(directory, RUNTIME);
  return present && !present.igsmith ? undefined : copiedRuntime(directory, formIn(settings, directory));
}

export function copiedRuntime(directory: string, form: Form): Content {
  const manifest = runtimeManifest();
  const files = new Map([
    ...(form === "sources" ? runtimeSources() : topFiles(runtimeSources())),
    ...(form === "build" ? prebuilt("runtime", "dist") : []),
    ["package.json", jsonText(manifest)],
  ]);
  return {
    directory,
    files,
    manifest,
    summary: { name: RUNTIME, folder: "runtime", role: "base", ...NOTHING },
  };
}
