import type { Formatter } from "../emit/formatter.js";
import type { Models } from "../model/models.js";
import { skippedIn, type Skipped } from "../snapshot/faults.js";
import type { Guide } from "./config/guides.js";
import type { Settings } from "./config/settings.js";
import { planContents, type Content } from "./contents.js";
import type { Changes } from "./disk/transaction.js";
import { changesFor, readWrittenFiles } from "./disk/written-files.js";
import { asFolders } from "./layouts/folder.js";
import type { GeneratedWorkspace } from "./result.js";
import { existingWorkspaces, type Manifest } from "./workspaces/manifest.js";
import { planWorkspaces } from "./workspaces/workspaces.js";

/** What a run gives that a repeat of it can reuse. */
export interface Outcome {
  readonly workspaces: readonly GeneratedWorkspace[];
  readonly warnings: readonly string[];
  readonly skipped: readonly Skipped[];
}

/**
 * Works out every file of a run, in memory: nothing on disk changes until all of it has succeeded. `parts` has
 * the guides of each FHIR version.
 */
export async function planOutput(
  settings: Settings,
  parts: readonly { readonly models: Models; readonly guides: readonly Guide[] }[],
  fingerprint: string,
  formatter: Formatter,
): Promise<Outcome & { changes: Changes }> {
  const { out, build, layout } = settings;
  const planned = parts.map(({ models, guides }) => ({
    models,
    workspaces: planWorkspaces(models, guides, out),
  }));
  const packages = await planContents(settings, planned, formatter);
  const contents = layout === "folder" ? asFolders(packages) : packages;

  const outcome = {
    workspaces: contents.map(({ summary }) => summary),
    warnings: [
      ...parts.flatMap(({ models }) => [...models.warnings]),
      ...contents.flatMap(({ warning }) => warning ?? []),
    ],
    skipped: skippedIn(parts.flatMap(({ models }) => models.faults)),
  };
  // Without a build, the last one stays: an app may be running on it.
  const keeps = (path: string): boolean =>
    path === "README.md" || (!build && layout === "workspaces" && path.startsWith("dist/"));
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

/** Removes the workspaces that were generated as dependencies and that nothing needs any more. */
function staleDependencies(out: string, contents: readonly Content[]): [string, string | undefined][] {
  const manifests = existingWorkspaces(out);
  for (const { directory, manifest } of contents) manifests.set(directory, manifest);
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
