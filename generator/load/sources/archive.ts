import { createGunzip } from "node:zlib";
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
  const { Parser } = await import("tar");
  const files = new Map<string, SourceFile>();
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
    if (fault || !entry.type.endsWith("File") || !keep(path)) return void entry.resume();
    const chunks: Buffer[] = [];
    entry.on("end", () => {
      const content = Buffer.concat(chunks.splice(0));
      files.set(path, { path, name: `${name}/${path}`, read: () => content });
    });
    entry.on("data", (chunk) => chunks.push(chunk));
  }

  const parser = new Parser({ strict: true, onReadEntry });
  const damaged = (error: unknown): string =>
    `Not a readable .tgz archive, or cut short (${messageOf(error)}).`;
  parser.on("error", (error) => (fault ??= damaged(error)));
  try {
    // Unzipped here, a piece at a time, so that the size limit holds before the memory is spent.
    for await (const chunk of createGunzip({ chunkSize: firstOnly ? 1 << 16 : 1 << 20 }).end(
      bytes,
    ) as AsyncIterable<Buffer>) {
      if (unpacked === 0 && isGzip(chunk)) fault ??= "The archive is compressed twice.";
      unpacked += chunk.length;
      if (unpacked > limits.unpackedBytes) {
        fault ??= `The archive unpacks to more than the limit of ${mebibytes(limits.unpackedBytes)}.`;
      }
      if (fault) break;
      parser.write(chunk);
      if (firstOnly && files.size > 0) return [...files.values()];
    }
    parser.end();
  } catch (error) {
    fault ??= damaged(error);
  }
  if (fault) throw new InputError(fault, { file: name });
  return [...files.values()].sort((a, b) => compareText(a.path, b.path));
}
