import { basename, join } from "node:path";
import { lazy } from "../common/lazy.js";
import type { Formatter } from "../emit/formatter.js";
import { Links, R4, RUNTIME } from "../emit/links.js";
import type { Models } from "../model/models.js";
import { skippedIn, type Skipped } from "../snapshot/faults.js";
import type { StructureKind } from "../model/types.js";
import type { Guide } from "./config/guides.js";
import type { Settings } from "./config/settings.js";
import { jsonText, writtenSources, type Files } from "./disk/files.js";
import type { Changes } from "./disk/transaction.js";
import { changesFor, readWrittenFiles, type WrittenFiles } from "./disk/written-files.js";
import type { GeneratedWorkspace } from "./result.js";
import { compile } from "./workspaces/compile.js";
import {
  manifestOf,
  ownManifest,
  readManifest,
  versionOf,
  type Manifest,
  type ManifestParts,
} from "./workspaces/manifest.js";
import { buildInfo, prebuiltFiles } from "./workspaces/prebuilt.js";
import { emitWorkspace, hasOwnReadme } from "./workspaces/workspace-files.js";
import { existingWorkspaces, planWorkspaces, type Workspace } from "./workspaces/workspaces.js";

/** What a run gives that a repeat of it can reuse. */
export interface Outcome {
  readonly workspaces: readonly GeneratedWorkspace[];
  readonly warnings: readonly string[];
  readonly skipped: readonly Skipped[];
}

interface Content {
  readonly directory: string;
  readonly files: Files;
  readonly summary: GeneratedWorkspace;
  readonly definitions?: WrittenFiles["definitions"];
}

const NOTHING = { profiles: 0, extensions: 0, logicalModels: 0, valueSets: 0, notChecked: [] };

/** Works out every file of a run, in memory: nothing on disk changes until all of it has succeeded. */
export async function planOutput(
  settings: Settings,
  models: Models,
  guides: readonly Guide[],
  fingerprint: string,
  formatter: Formatter,
): Promise<Outcome & { changes: Changes }> {
  const { out, build, onProgress } = settings;
  const workspaces = planWorkspaces(models, guides, out);
  const links = new Links(
    models,
    (fhirPackage) => (workspaces.find((workspace) => workspace.package === fhirPackage) as Workspace).name,
  );

  const runtime = runtimeContent(settings);
  const versions = new Map([
    [RUNTIME, runtime.version],
    ...[{ name: R4, directory: join(out, "r4") }, ...workspaces].map(
      ({ name, directory }) => [name, versionOf(ownManifest(directory, name))] as const,
    ),
  ]);
  const withManifest = (
    directory: string,
    files: Files,
    parts: Omit<ManifestParts, "needs">,
    imports: Iterable<string>,
  ): Files => {
    const needs = new Map([...imports].map((name) => [name, versions.get(name) ?? "0.0.0"]));
    if (hasOwnReadme(directory)) files.delete("README.md");
    return files.set("package.json", jsonText(manifestOf({ ...parts, needs }, readManifest(directory))));
  };

  const prebuiltR4 = lazy(() => prebuiltFiles("r4", build));
  const contents: Content[] = [];
  for (const workspace of workspaces) {
    const { name, directory, role, structures, package: source } = workspace;
    onProgress?.(`Generating ${name}`);
    const emitting = emitWorkspace(
      links,
      workspace,
      workspaces.map((other) => other.name),
      formatter,
    );
    // Something to do while the formatter catches up.
    prebuiltR4();
    const { sources, others, imports, valueSets, gaps } = await emitting;
    const written = writtenSources(directory);
    if (build) onProgress?.(`Building ${name}`);
    const files = new Map([
      ...sources,
      ...others,
      ...(build ? compile(new Map([...sources, ...written]), directory) : []),
    ]);
    const helpers = [...written.keys()].flatMap((path) => /^src\/([^/]+)\.ts$/.exec(path)?.[1] ?? []);
    const guide = `${source.id}@${source.version}`;
    const parts = {
      name,
      description: `Types, builders and guards for ${source.title ?? source.id}`,
      mark: { version: 1, role, guide } as const,
      subpaths: new Map(helpers.map((helper) => [helper, helper])),
    };
    const count = (...kinds: StructureKind[]): number =>
      structures.filter(({ kind }) => kinds.includes(kind)).length;
    const counts = {
      profiles: count("resource", "datatype", "primitive"),
      extensions: count("extension"),
      logicalModels: count("logical"),
    };
    contents.push({
      directory,
      files: withManifest(directory, files, parts, imports),
      summary: {
        name,
        folder: basename(directory),
        role,
        guide,
        ...counts,
        valueSets: valueSets.length,
        notChecked: gaps,
      },
      definitions: role === "dependency" ? structures.map(({ url }) => url) : undefined,
    });
  }

  const r4 = {
    name: R4,
    description: "Types, builders and guards for the resources, datatypes and extensions of FHIR R4",
    mark: { version: 1, role: "base" } as const,
    subpaths: new Map(buildInfo().aliases.map(([name, module]) => [name, `generated/${module}`])),
  };
  const r4Files = withManifest(join(out, "r4"), prebuiltR4(), r4, [RUNTIME]);
  contents.push({
    directory: join(out, "r4"),
    files: r4Files,
    summary: { name: R4, folder: "r4", role: "base", ...NOTHING },
  });
  if (runtime.content) contents.push(runtime.content);

  const outcome = {
    workspaces: contents.map(({ summary }) => summary),
    warnings: [...models.warnings],
    skipped: skippedIn(models.faults),
  };
  // Without a build, the last one stays: an app may be running on it.
  const keeps = (path: string): boolean => path === "README.md" || (!build && path.startsWith("dist/"));
  const changes = contents.flatMap(({ directory, files, definitions }, index) => [
    ...changesFor(
      directory,
      files,
      { definitions, run: index === 0 ? { fingerprint, result: withoutPaths(outcome) } : undefined },
      keeps,
    ),
  ]);
  return { ...outcome, changes: new Map([...staleDependencies(out, contents), ...changes]) };
}

/** Warnings name files, and output holds no path of the machine. */
function withoutPaths({ workspaces, warnings, skipped }: Outcome): Outcome {
  const shortened = (text: string): string => text.replace(/(^|\. )(?:[A-Z]:)?[\\/][^:]*[\\/]/g, "$1");
  return {
    workspaces,
    warnings: warnings.map(shortened),
    skipped: skipped.map(({ url, reason }) => ({ url, reason: shortened(reason) })),
  };
}

/** The runtime is copied, unless `out` holds its source: there, as in igsmith's own repository, it is a written package. */
function runtimeContent({ out, build }: Settings): { version: string; content?: Content } {
  const directory = join(out, "runtime");
  const present = ownManifest(directory, RUNTIME);
  if (present && !present.igsmith) return { version: versionOf(present) };
  const files = prebuiltFiles("runtime", build);
  const manifest: Manifest = {
    ...(JSON.parse(files.get("package.json") ?? "{}") as Manifest),
    igsmith: { version: 1, role: "base" },
  };
  files.set("package.json", jsonText(manifest));
  return {
    version: versionOf(manifest),
    content: { directory, files, summary: { name: RUNTIME, folder: "runtime", role: "base", ...NOTHING } },
  };
}

/** Removes the workspaces that were generated as dependencies and that nothing needs any more. */
function staleDependencies(out: string, contents: readonly Content[]): [string, string | undefined][] {
  const manifests = existingWorkspaces(out);
  for (const { directory, files } of contents)
    manifests.set(directory, JSON.parse(files.get("package.json") ?? "{}") as Manifest);
  const isSpare = (directory: string, { igsmith }: Manifest): boolean =>
    igsmith?.role === "dependency" && !contents.some((content) => content.directory === directory);
  const needed = new Set(
    [...manifests]
      .filter(([directory, manifest]) => !isSpare(directory, manifest))
      .map(([, manifest]) => manifest),
  );
  for (const { dependencies = {} } of needed) {
    for (const manifest of manifests.values())
      if (Object.hasOwn(dependencies, manifest.name ?? "")) needed.add(manifest);
  }
  return [...manifests].flatMap(([directory, manifest]) =>
    needed.has(manifest) || !readWrittenFiles(directory) ? [] : [...changesFor(directory, new Map())],
  );
}
