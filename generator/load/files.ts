import { readdirSync, readFileSync, realpathSync, type Stats, statSync } from "node:fs";
import { join } from "node:path";
import { compareText } from "../common/json.js";
import { InputError, messageOf } from "../errors.js";
import { LIMITS, mebibytes } from "./limits.js";

/** A file of a folder or an archive. */
export interface SourceFile {
  /** From the root of the folder or archive, with forward slashes. */
  readonly path: string;
  /** Names it in messages. */
  readonly name: string;
  /** The user named this very file, so it must be FHIR. */
  readonly isNamed?: boolean;
  /** Changes when a file on disk does. */
  readonly stamp?: string;
  read(): Uint8Array;
}

const CAUSES: Record<string, string> = {
  ENOENT: "No such file or folder.",
  EISDIR: "Expected a file, but this is a folder.",
  ENOTDIR: "Expected a folder, but found a file.",
  EACCES: "Permission to read it is denied.",
};

function reading<Result>(file: string, read: () => Result): Result {
  try {
    return read();
  } catch (cause) {
    const reason = CAUSES[(cause as NodeJS.ErrnoException).code ?? ""] ?? messageOf(cause);
    throw new InputError(reason, { file }, { cause });
  }
}

export function readBytes(path: string, name = path, limit: number = LIMITS.fileBytes): Buffer {
  return reading(name, () => {
    if (statSync(path).size > limit)
      throw new Error(`The file is larger than the limit of ${mebibytes(limit)}.`);
    return readFileSync(path);
  });
}

/** Follows links. Undefined when nothing is there, as for a broken link. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Whether a file or folder of this name is never part of a guide. */
export function isHidden(name: string): boolean {
  return name.startsWith(".") || name === "node_modules" || name === "__MACOSX";
}

/** The names in a folder that are not hidden, sorted. */
export function namesIn(folder: string, name = folder): string[] {
  return reading(name, () => readdirSync(folder))
    .filter((entry) => !isHidden(entry))
    .sort(compareText);
}

/** The files of a folder at any depth. Links are followed, each folder once. `skipped` names top-level folders to leave out. */
export function listFolder(folder: string, name = folder, skipped?: RegExp): SourceFile[] {
  const files: SourceFile[] = [];
  const visited = new Set<string>();

  function visit(parts: string[]): void {
    const real = reading(join(name, ...parts), () => realpathSync.native(join(folder, ...parts)));
    if (visited.has(real)) return;
    visited.add(real);
    if (parts.length > LIMITS.folderDepth) {
      throw new InputError(`Folders are nested past the limit of ${LIMITS.folderDepth} levels.`, {
        file: name,
      });
    }
    for (const entry of namesIn(real, join(name, ...parts))) {
      const location = join(real, entry);
      const stats = statOf(location);
      const shown = join(name, ...parts, entry);
      if (stats?.isDirectory() && !(parts.length === 0 && skipped?.test(entry))) visit([...parts, entry]);
      if (stats?.isFile())
        files.push({
          path: [...parts, entry].join("/"),
          name: shown,
          stamp: `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`,
          read: () => readBytes(location, shown),
        });
      if (files.length > LIMITS.files) {
        throw new InputError(`The folder holds more than the limit of ${LIMITS.files} files.`, {
          file: name,
        });
      }
    }
  }

  visit([]);
  return files;
}

/** The files below a folder, with paths from there. */
export function below(files: readonly SourceFile[], prefix: string): SourceFile[] {
  return files.flatMap((file) =>
    file.path.startsWith(prefix) ? { ...file, path: file.path.slice(prefix.length) } : [],
  );
}
