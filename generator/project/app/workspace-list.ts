// A monorepo's list of workspaces, which pnpm keeps in a file of its own and the others in package.json.
import { createRequire } from "node:module";
import { join, posix } from "node:path";
import picomatch from "picomatch";
import type { Document } from "yaml";
import { InputError } from "../../errors.js";
import { isObject } from "../../runtime/values.js";
import { readIfPresent, readJsonIfPresent } from "../disk/files.js";

export const PNPM_WORKSPACE = "pnpm-workspace.yaml";

function parseYaml(text: string, file: string): Document {
  // Loaded here, since most runs meet no YAML.
  const { parseDocument } = createRequire(import.meta.url)("yaml") as typeof import("yaml");
  const document = parseDocument(text);
  const [fault] = document.errors;
  if (fault) throw new InputError(`It is not valid YAML: ${fault.message}`, { file });
  return document;
}

function patternsIn(list: unknown): string[] {
  const patterns = isObject(list) ? list.packages : list;
  return Array.isArray(patterns) ? patterns.filter((pattern) => typeof pattern === "string") : [];
}

export function pnpmPatterns(root: string): string[] | undefined {
  const file = join(root, PNPM_WORKSPACE);
  const text = readIfPresent(file)?.toString("utf8");
  return text === undefined ? undefined : patternsIn(parseYaml(text, file).toJS());
}

export function manifestPatterns(root: string): string[] {
  return patternsIn(
    readJsonIfPresent<{ workspaces?: unknown } | null>(join(root, "package.json"))?.workspaces,
  );
}

export function workspacePatterns(root: string): string[] {
  return pnpmPatterns(root) ?? manifestPatterns(root);
}

/** Whether the patterns make a workspace of the folder at `path`. */
export function includes(patterns: readonly string[], path: string): boolean {
  const matches = (pattern: string): boolean =>
    picomatch.isMatch(path, posix.normalize(pattern).replace(/\/$/, ""));
  return (
    patterns.some((pattern) => !pattern.startsWith("!") && matches(pattern)) &&
    !patterns.some((pattern) => pattern.startsWith("!") && matches(pattern.slice(1)))
  );
}

/** The text of pnpm's file with one more pattern. Its comments and other settings stay. */
export function withPnpmPattern(root: string, pattern: string): string {
  const file = join(root, PNPM_WORKSPACE);
  const document = parseYaml(readIfPresent(file)?.toString("utf8") ?? "", file);
  if (document.get("packages")) document.addIn(["packages"], pattern);
  else document.set("packages", [pattern]);
  return document.toString({ lineWidth: 0 });
}
