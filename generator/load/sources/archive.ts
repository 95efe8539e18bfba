import { closeSync, createReadStream, mkdirSync, openSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pipeline } from "node:stream";
import { createGunzip, type Gunzip } from "node:zlib";
import type { ReadEntry } from "tar";
import { compareText } from "../../common/json.js";
import { InputError, messageOf } from "../../errors.js";
import type { SourceFile } from "../files.js";
import { LIMITS, mebibytes } from "../limits.js";

export interface ArchiveOptions {
  /** Which files to hold in memory. All by default. */
  readonly keep?: (path: string) => boolean;
  /** Stops at the first file that is kept. */
  readonly firstOnly?: boolean;
  readonly limits?: Record<keyof typeof LIMITS, number>;
}

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** The regular files of a .tgz, sorted by path. Links and devices are left out, and nothing is written. */
export async function readArchive(
  bytes: Uint8Array,
  name: string,
  options: ArchiveOptions = {},
): Promise<SourceFile[]> {
  const { keep = () => true, firstOnly = false, limits = LIMITS } = options;
  const files = new Map<string, SourceFile>();
  function open(path: string): Sink | undefined {
    if (!keep(path)) return undefined;
    const chunks: Buffer[] = [];
    return {
      write: (chunk) => chunks.push(chunk),
      end() {
        const content = Buffer.concat(chunks.splice(0));
        files.set(path, { path, name: `${name}/${path}`, read: () => content });
      },
    };
  }
  const tar = createGunzip({ chunkSize: firstOnly ? 1 << 16 : 1 << 20 }).end(bytes);
  await walk(tar, name, { open, limits, isDone: () => firstOnly && files.size > 0 });
  return firstOnly ? [...files.values()] : [...files.values()].sort((a, b) => compareText(a.path, b.path));
}

/** Writes the regular files of a .tgz below a folder, without holding any of them in memory. */
export async function unpackArchive(archive: string, name: string, folder: string): Promise<void> {
  const unfinished = new Set<number>();
  function open(path: string): Sink {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    const descriptor = openSync(join(folder, path), "w");
    unfinished.add(descriptor);
    return {
      write: (chunk) => writeFileSync(descriptor, chunk),
      end() {
        unfinished.delete(descriptor);
        closeSync(descriptor);
      },
    };
  }
  mkdirSync(folder, { recursive: true });
  // A failure of either stream reaches the loop that reads the last.
  const tar = pipeline(createReadStream(archive), createGunzip({ chunkSize: 1 << 16 }), () => undefined);
  try {
    await walk(tar, name, { open, limits: LIMITS, isDone: () => false });
  } finally {
    for (const descriptor of unfinished) closeSync(descriptor);
  }
}

/** Takes the content of one file. */
interface Sink {
  write(chunk: Buffer): void;
  end(): void;
}

interface Walk {
  /** Undefined passes the file over. */
  open(path: string): Sink | undefined;
  isDone(): boolean;
  readonly limits: Record<keyof typeof LIMITS, number>;
}

/** Goes through the files as they are unzipped, so that the limits hold before memory or disk is spent. */
async function walk(tar: Gunzip, name: string, { open, isDone, limits }: Walk): Promise<void> {
  // An error that comes while the parser is being loaded is kept by the stream for the loop below.
  tar.on("error", () => undefined);
  const { Parser } = await import("tar");
  let fault: string | undefined;
  let entries = 0;
  let unpacked = 0;

  function onReadEntry(entry: ReadEntry): void {
    const parts = entry.path.split(/[\\/]/).filter((part) => part !== "" && part !== ".");
    const path = parts.join("/");
    if (/^([\\/]|[a-z]:)/i.test(entry.path) || parts.includes("..")) {
      fault ??= `The entry ${JSON.stringify(entry.path)} points outside the archive.`;
    }
    if (++entries > limits.files) fault ??= `The archive holds more than the limit of ${limits.files} files.`;
    if (parts.length > limits.folderDepth + 1) {
      fault ??= `The archive's folders are nested past the limit of ${limits.folderDepth} levels.`;
    }
    if (entry.size > limits.fileBytes)
      fault ??= `${path} is larger than the limit of ${mebibytes(limits.fileBytes)}.`;
    const sink = !fault && entry.type.endsWith("File") && open(path);
    if (!sink) return void entry.resume();
    entry.on("end", sink.end);
    entry.on("data", sink.write);
  }

  const parser = new Parser({ strict: true, onReadEntry });
  const damaged = (error: unknown): string =>
    `Not a readable .tgz archive, or cut short (${messageOf(error)}).`;
  parser.on("error", (error) => (fault ??= damaged(error)));
  try {
    for await (const chunk of tar as AsyncIterable<Buffer>) {
      if (unpacked === 0 && isGzip(chunk)) fault ??= "The archive is compressed twice.";
      unpacked += chunk.length;
      if (unpacked > limits.unpackedBytes) {
        fault ??= `The archive unpacks to more than the limit of ${mebibytes(limits.unpackedBytes)}.`;
      }
      if (fault) break;
      parser.write(chunk);
      if (isDone()) return;
    }
    parser.end();
  } catch (error) {
    const isOfDisk = (error as NodeJS.ErrnoException).syscall !== undefined;
    fault ??= isOfDisk ? `It cannot be unpacked: ${messageOf(error)}` : damaged(error);
  }
  if (fault) throw new InputError(fault, { file: name });
}
