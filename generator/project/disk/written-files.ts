import { join, posix } from "node:path";
import { hashOf, jsonText, readIfPresent, type Files } from "./files.js";
import type { Changes } from "./transaction.js";

export const WRITTEN_FILES = ".igsmith/files.json";

/** What igsmith wrote in a workspace. It deletes nothing that is not listed here. */
export interface WrittenFiles {
  readonly version: 1;
  /** Hashes by path. */
  readonly files: Readonly<Record<string, string>>;
  /** For a dependency: the URLs of the definitions that it holds. */
  readonly definitions?: readonly string[] | undefined;
  /** In the first guide's record: the inputs and the result of the run, so that a repeat can be skipped. */
  readonly run?: { readonly fingerprint: string; readonly result: unknown } | undefined;
}

/** A record that cannot be read is as good as none: every file is then compared and written afresh. */
export function readWrittenFiles(directory: string): WrittenFiles | undefined {
  try {
    const record = JSON.parse(
      readIfPresent(join(directory, WRITTEN_FILES))?.toString("utf8") ?? "null",
    ) as WrittenFiles | null;
    return record?.version === 1 && typeof record.files === "object" ? record : undefined;
  } catch {
    return undefined;
  }
}

export function isWrittenFilesList(path: string): boolean {
  return path.replaceAll("\\", "/").endsWith(`/${WRITTEN_FILES}`);
}

/** Whether every file in a workspace's record is still as it was written. */
export function isIntact(directory: string): boolean {
  const files = readWrittenFiles(directory)?.files;
  return (
    files !== undefined &&
    Object.entries(files).every(([path, hash]) => hashOf(readIfPresent(join(directory, path)) ?? "") === hash)
  );
}

function isInside(path: string): boolean {
  return !path.includes("\\") && !/^(\/|\.\.(\/|$))/.test(posix.normalize(path));
}

/**
 * The changes that make a workspace hold `files`. `keeps` says which of its earlier files stay although
 * this run did not make them.
 */
export function changesFor(
  directory: string,
  files: Files,
  notes: Pick<WrittenFiles, "definitions" | "run"> = {},
  keeps: (path: string) => boolean = () => false,
): Changes {
  const changes: Changes = new Map();
  const hashes: Record<string, string> = {};
  const write = (path: string, text: string): void => {
    if (!isInside(path)) throw new Error(`${path} lies outside its workspace`);
    if (readIfPresent(join(directory, path))?.toString("utf8") !== text)
      changes.set(join(directory, path), text);
  };
  for (const [path, hash] of Object.entries(readWrittenFiles(directory)?.files ?? {})) {
    if (files.has(path) || !isInside(path)) continue;
    const present = readIfPresent(join(directory, path));
    if (present && keeps(path)) hashes[path] = hash;
    // Outside the generated folders, a file that someone has changed is theirs.
    else if (present && (/^(dist|src\/generated)\//.test(path) || hashOf(present) === hash))
      changes.set(join(directory, path), undefined);
  }
  for (const [path, text] of files) {
    write(path, text);
    hashes[path] = hashOf(text);
  }
  const sorted = Object.fromEntries(Object.entries(hashes).sort(([a], [b]) => (a < b ? -1 : 1)));
  if (files.size > 0) write(WRITTEN_FILES, jsonText({ version: 1, ...notes, files: sorted }));
  else changes.set(join(directory, WRITTEN_FILES), undefined);
  return changes;
}
