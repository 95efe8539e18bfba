import { createReadStream } from "node:fs";
import { basename } from "node:path";
import { InputError } from "../errors.js";
import { listFolder, statOf } from "../load/files.js";
import type { Chunks } from "./byte-streams.js";

export const STANDARD_INPUT = "<stdin>";

/** Large enough to make a message to a worker worth its cost, and small enough to stay in the cache. */
const CHUNK_BYTES = 256 * 1024;

export interface InputFile {
  readonly name: string;
  /** The user named this very file, so it must be FHIR. */
  readonly isNamed: boolean;
  /** What its extension says that it holds. */
  readonly form: "document" | "lines" | undefined;
  /** Undefined for a pipe. */
  readonly size: number | undefined;
  open(): Chunks;
}

/** The files that one argument stands for, in order. Throws an `InputError` if it cannot be read. */
export function filesAt(path: string): InputFile[] {
  if (path === "-")
    return [
      { name: STANDARD_INPUT, isNamed: true, form: undefined, size: undefined, open: () => process.stdin },
    ];
  const stats = statOf(path);
  if (!stats) throw new InputError("No such file or folder.", { file: path });
  if (!stats.isDirectory()) return [fileAt(path, true)];
  return listFolder(path)
    .filter(({ name }) => formOf(name) && basename(name) !== "package.json")
    .map(({ name }) => fileAt(name, false));
}

function fileAt(name: string, isNamed: boolean): InputFile {
  const stats = statOf(name);
  const size = stats?.isFile() ? stats.size : undefined;
  // A stream allocates its whole buffer, however small the file.
  const highWaterMark = Math.min(CHUNK_BYTES, (size ?? CHUNK_BYTES) + 4096);
  return { name, isNamed, form: formOf(name), size, open: () => createReadStream(name, { highWaterMark }) };
}

function formOf(name: string): InputFile["form"] {
  if (/\.(ndjson|jsonl)(\.gz)?$/i.test(name)) return "lines";
  return /\.(json|xml)(\.gz)?$/i.test(name) ? "document" : undefined;
}
