import { randomUUID } from "node:crypto";
import { mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { isObject, textOf } from "../../common/json.js";
import { type SourceFile, statOf } from "../files.js";
import { isSameId, isWellFormed, type Requirement } from "./versions.js";

/** The cache that SUSHI and the HL7 validator share: https://confluence.hl7.org/display/FHIR/FHIR+Package+Cache */
export function defaultCacheDir(): string {
  return join(homedir(), ".fhir", "packages");
}

/** igsmith names the folder in lower case. Another tool may have spelled the id as a guide did. */
export function cacheFolder(cacheDir: string, { id, version }: Requirement): string {
  const usual = `${id.toLowerCase().replace("/", "$")}#${version}`;
  if (statOf(join(cacheDir, usual))) return join(cacheDir, usual);
  const other = foldersOf(cacheDir, id).find((name) => name.endsWith(`#${version}`));
  return join(cacheDir, other ?? usual);
}

function foldersOf(cacheDir: string, id: string): string[] {
  const names = statOf(cacheDir)?.isDirectory() ? readdirSync(cacheDir).sort() : [];
  return names.filter((name) => isSameId(name.replace(/#.*/, ""), id.replace("/", "$")));
}

export function isCached(cacheDir: string, exact: Requirement): boolean {
  return (
    isWellFormed(exact) && statOf(join(cacheFolder(cacheDir, exact), "package", "package.json")) !== undefined
  );
}

/** The versions of a package in the cache, as its folders name them. */
export function cachedVersions(cacheDir: string, id: string): string[] {
  const versions = new Set(foldersOf(cacheDir, id).flatMap((name) => name.split("#")[1] ?? []));
  return [...versions].filter((version) => isCached(cacheDir, { id, version }));
}

/**
 * Puts a package's files, by their paths from its manifest, into the cache. The folder is made under another
 * name and then renamed, so that no tool ever sees half a package.
 */
export function writeToCache(cacheDir: string, exact: Requirement, files: readonly SourceFile[]): void {
  const target = cacheFolder(cacheDir, exact);
  const staging = join(cacheDir, `.igsmith-${randomUUID()}`);
  const fresh = join(staging, "new");
  try {
    for (const file of files) {
      const path = join(fresh, "package", file.path);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, file.read());
    }
    if (!files.some(({ path }) => path === ".index.json")) {
      writeFileSync(join(fresh, "package", ".index.json"), JSON.stringify(standardIndex(files)));
    }
    if (statOf(target)) renameSync(target, join(staging, "old"));
    renameSync(fresh, target);
  } catch (error) {
    // Another process may have got there first, which is as good.
    if (!isCached(cacheDir, exact)) throw error;
  } finally {
    if (statOf(staging)) rmSync(staging, { recursive: true, force: true });
  }
}

/** The cache's rules ask whoever unpacks a package to see that it has an index. */
function standardIndex(files: readonly SourceFile[]): unknown {
  const keys = [
    "resourceType",
    "id",
    "url",
    "version",
    "kind",
    "type",
    "supplements",
    "content",
    "derivation",
  ];
  const entries = files.flatMap((file) => {
    const json = /^[^/]+\.json$/.test(file.path) ? jsonOrUndefined(() => file.read()) : undefined;
    if (!isObject(json) || !textOf(json.resourceType)) return [];
    return { filename: file.path, ...Object.fromEntries(keys.map((key) => [key, textOf(json[key])])) };
  });
  return { "index-version": 2, files: entries };
}

export function jsonOrUndefined(read: () => Uint8Array): unknown {
  try {
    return JSON.parse(new TextDecoder().decode(read()));
  } catch {
    return undefined;
  }
}
