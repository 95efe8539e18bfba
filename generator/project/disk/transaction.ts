import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { InputError, messageOf } from "../../errors.js";

/** New text by absolute path; `undefined` deletes the file. */
export type Changes = Map<string, string | undefined>;

/**
 * Makes all the changes, or none. Each text is written beside its place first, so that only renames are
 * left to fail, and those are undone.
 */
export function commit(changes: Changes): void {
  const undo: (() => void)[] = [];
  const folders = new Set<string>();
  const aside = (path: string, kind: string): string => `${path}.igsmith-${kind}`;
  const makeFolder = (folder: string): void => {
    if (folders.has(folder)) return;
    folders.add(folder);
    if (existsSync(folder)) return;
    makeFolder(dirname(folder));
    mkdirSync(folder);
    undo.push(() => rmdirSync(folder));
  };
  const move = (from: string, to: string): void => {
    renameSync(from, to);
    undo.push(() => renameSync(to, from));
  };

  let current = "";
  const replaced: string[] = [];
  try {
    for (const [path, text] of changes) {
      if (text === undefined) continue;
      makeFolder(dirname((current = path)));
      undo.push(() => rmSync(aside(path, "new"), { force: true }));
      writeFileSync(aside(path, "new"), text);
    }
    // Deletions go first: where letter case does not count, a file may be leaving a name that another takes.
    for (const [path, text] of [...changes].sort(
      ([, a], [, b]) => Number(a !== undefined) - Number(b !== undefined),
    )) {
      const found = lstatSync((current = path), { throwIfNoEntry: false });
      if (found?.isDirectory()) throw new Error("a folder is in its place");
      if (found) {
        move(path, aside(path, "old"));
        replaced.push(path);
      }
      if (text !== undefined) move(aside(path, "new"), path);
    }
  } catch (error) {
    for (const step of undo.reverse()) attempt(step);
    throw new InputError(
      `It cannot be written, so nothing was changed: ${messageOf(error)}`,
      { file: current },
      { cause: error },
    );
  }
  for (const path of replaced) {
    rmSync(aside(path, "old"), { force: true });
    if (changes.get(path) === undefined) removeEmptyFolders(dirname(path));
  }
}

/**
 * Tidies a folder after a commit that was killed: a file that was moved aside goes back unless its
 * replacement is there, and texts that were not yet in place are dropped. The next commit does the rest.
 */
export function recover(folder: string): void {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    const [, original, kind] = /^(.+)\.igsmith-(old|new)$/.exec(path) ?? [];
    if (entry.isDirectory()) {
      if (entry.name !== "node_modules" && entry.name !== ".git") recover(path);
    } else if (original !== undefined) {
      if (kind === "old" && !existsSync(original)) renameSync(path, original);
      else rmSync(path);
    }
  }
}

/** Whether the step went through. */
export function attempt(step: () => void): boolean {
  try {
    step();
    return true;
  } catch {
    return false;
  }
}

function removeEmptyFolders(folder: string): void {
  if (attempt(() => rmdirSync(folder))) removeEmptyFolders(dirname(folder));
}
