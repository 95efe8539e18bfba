import { existsSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import type { Bump } from "../diff/changes.js";
import { jsonText, readJsonIfPresent } from "../project/disk/files.js";
import type { Changes } from "../project/disk/transaction.js";
import type { GenerateResult } from "../project/result.js";
import type { Manifest } from "../project/workspaces/manifest.js";
import { existingWorkspaces } from "../project/workspaces/manifest.js";

const DEFAULT_CONFIG = {
  $schema: "https://unpkg.com/@changesets/config@3.1.1/schema.json",
  changelog: "@changesets/cli/changelog",
  commit: false,
  access: "restricted",
  baseBranch: "main",
  updateInternalDependencies: "patch",
};

/** Changesets keeps its folder at the root of the monorepo, which may lie above the config. */
function rootFrom(start: string): string {
  for (let folder = start; ; folder = dirname(folder)) {
    const has = (name: string): boolean => existsSync(join(folder, name));
    if (has(".changeset") || has("pnpm-workspace.yaml")) return folder;
    if (readJsonIfPresent<Manifest | null>(join(folder, "package.json"))?.workspaces) return folder;
    if (has(".git") || dirname(folder) === folder) return start;
  }
}

/** Adds a changeset, and a config for changesets where there is none. Gives the file, which is always a new one. */
export function addChangeset(changes: Changes, directory: string, title: string, text: string): string {
  const folder = join(rootFrom(directory), ".changeset");
  const config = join(folder, "config.json");
  if (!existsSync(config)) changes.set(config, jsonText(DEFAULT_CONFIG));
  const stem = join(
    folder,
    title
      .toLowerCase()
      .replace(/[^a-z\d]+/g, "-")
      .slice(0, 120),
  );
  let file = `${stem}.md`;
  for (let count = 2; existsSync(file); count++) file = `${stem}-${count}.md`;
  changes.set(file, text);
  return file;
}

/**
 * Adds the generated packages that must be released along with those in `bumps`: a dependency whose set of
 * definitions changes, and all that import a released one. Changesets would pass over a dependant whose
 * range still holds, though the rules that it checks have changed.
 */
export function withAffected(
  bumps: ReadonlyMap<string, Bump>,
  { out, workspaces }: GenerateResult,
  changes: Changes,
): Map<string, Bump> {
  const all = new Map(bumps);
  const existing = existingWorkspaces(out);
  const present = workspaces.flatMap(({ name, folder, role }) => {
    const directory = join(out, folder);
    const manifest = existing.get(directory);
    return manifest && role !== "base" ? [{ name, role, directory, manifest }] : [];
  });
  for (const { name, role, directory } of present) {
    if (role !== "dependency" || !changes.has(join(directory, "README.md"))) continue;
    const losesModule = [...changes].some(
      ([path, text]) => text === undefined && path.startsWith(directory + sep),
    );
    all.set(name, losesModule ? "major" : "minor");
  }
  for (const released of all.keys()) {
    for (const { name, manifest } of present)
      if (!all.has(name) && manifest.igsmith?.needs?.includes(released)) all.set(name, "patch");
  }
  return all;
}
