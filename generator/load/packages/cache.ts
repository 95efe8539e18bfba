import { readdirSync, renameSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { isObject, textOf } from "../../common/json.js";
import { listFolder, type SourceFile, statOf } from "../files.js";
import { isBuild, isSameId, isWellFormed, type Requirement } from "./versions.js";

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
 * Renames a whole unpacked package into the cache, so that no tool ever sees half of one. What it replaces
 * is left beside `unpacked`. Returns the error if it cannot.
 */
export function moveToCache(cacheDir: string, exact: Requirement, unpacked: string): unknown {
  const target = cacheFolder(cacheDir, exact);
  const index = join(unpacked, "package", ".index.json");
  try {
    if (!statOf(index)) writeFileSync(index, JSON.stringify(standardIndex(listFolder(dirname(index)))));
    // Another process may have got there first and be reading its copy. A release is the same in both.
    if (!isBuild(exact.version) && isCached(cacheDir, exact)) return undefined;
    if (statOf(target)) renameSync(target, `${unpacked}.old`);
    renameSync(unpacked, target);
    return undefined;
  } catch (error) {
    return !isBuild(exact.version) && isCached(cacheDir, exact) ? undefined : error;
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
