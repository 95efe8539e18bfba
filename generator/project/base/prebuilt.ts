import { readFileSync } from "node:fs";
import { brotliCompressSync, brotliDecompressSync, constants } from "node:zlib";
import { installed } from "../../installation.js";
import type { Files } from "../disk/files.js";

/** A workspace's sources with its README, its build, its guards in their compact form, or a core's aliases. */
export type Part = "src" | "dist" | "compact" | "aliases";

export interface BuildInfo {
  /** Changes with any change to igsmith's code or templates. */
  readonly id: string;
}

/** Where scripts/prebuild.ts puts what is the same for everyone: the runtime, R4 and the written helpers. */
export function prebuiltPath(name: string, part: Part): string {
  return installed("dist", "prebuilt", `${name}.${part}.br`);
}

export const BUILD_INFO = installed("dist", "prebuilt", "build.json");

export function buildInfo(): BuildInfo {
  return JSON.parse(readFileSync(BUILD_INFO, "utf8")) as BuildInfo;
}

export function prebuilt<Item = string>(name: string, part: Part): Map<string, Item> {
  return unpackPart(readFileSync(prebuiltPath(name, part)));
}

/** A part starts with its unpacked size. With room for all of it, no chunks need be joined. */
const SIZE_BYTES = 4;

interface Entry {
  readonly key: string;
  /** The length of a text, or else the item itself. */
  readonly bytes?: number;
  readonly item?: unknown;
}

/** A line of JSON says where each text ends. Texts stay outside it, as JSON takes several times as long to read. */
export function packPart(items: ReadonlyMap<string, unknown>): Buffer {
  const texts: Buffer[] = [];
  const entries = [...items].map(([key, item]): Entry => {
    if (typeof item !== "string") return { key, item };
    texts.push(Buffer.from(item));
    return { key, bytes: Buffer.byteLength(item) };
  });
  const all = Buffer.concat([Buffer.from(`${JSON.stringify(entries)}\n`), ...texts]);
  const size = Buffer.alloc(SIZE_BYTES);
  size.writeUInt32LE(all.length);
  // Generated files repeat one another, which only a wide window sees.
  const params = { [constants.BROTLI_PARAM_QUALITY]: 6, [constants.BROTLI_PARAM_LGWIN]: 24 };
  return Buffer.concat([size, brotliCompressSync(all, { params })]);
}

export function unpackPart<Item>(packed: Buffer): Map<string, Item> {
  const all = brotliDecompressSync(packed.subarray(SIZE_BYTES), {
    chunkSize: packed.readUInt32LE() + constants.Z_MIN_CHUNK,
  });
  let end = all.indexOf("\n") + 1;
  return new Map(
    (JSON.parse(all.toString("utf8", 0, end)) as Entry[]).map(({ key, item, bytes }) => [
      key,
      (bytes === undefined ? item : all.toString("utf8", end, (end += bytes))) as Item,
    ]),
  );
}

/**
 * What a prebuilt workspace gets: its build or its sources, never both, since the declarations alone are
 * most of either. `kept` leaves an earlier build as it is.
 */
export type Form = "build" | "sources" | "kept";

/** The files that lie beside src/ and dist/. */
export function topFiles(files: Files): Files {
  return new Map([...files].filter(([path]) => !path.includes("/")));
}
