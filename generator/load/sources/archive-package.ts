import { closeSync, openSync, readSync } from "node:fs";
import { hashOf } from "../../common/json.js";
import { type SourceFile, statOf } from "../files.js";
import { type CorePackage, DEFINITION_KINDS } from "../library.js";
import { findPackage, type Manifest, readManifest } from "../packages/manifest.js";
import { createPackage, type LoadedPackage } from "../packages/package.js";
import { memoPath, readMemo, saveBytes, saveMemo } from "../packages/saved-work.js";
import { readArchive } from "./archive.js";
import { type Definitions, type Entry, readDefinitions, resourceOf } from "./definitions.js";
import { definitionFilesFrom, isDefinitionFile, readPackage, resourceFilesOf } from "./read-package.js";

/** Below this size, reading the archive again is as fast as reading a saved index of it. */
const WORTH_A_MEMO = 100_000;

/** A .tgz, which is read again when its files are asked for so that it need not be held. */
export interface Archive {
  readonly name: string;
  readonly cacheDir: string;
  readonly core: CorePackage;
  read(): Uint8Array;
}

/** The index of an archive. A second file holds its resources, one after another. */
interface Memo {
  readonly manifest: Manifest;
  /** The archive's name at the time, with which file names start. */
  readonly name: string;
  readonly entries: (Entry & { readonly start: number; readonly length: number })[];
  readonly warnings: readonly string[];
  readonly globals: Definitions["globals"];
  readonly size: number;
}

/** Unzips only as much as it takes to reach the manifest. */
export async function manifestOfArchive({ name, cacheDir, read }: Archive): Promise<Manifest | undefined> {
  const bytes = read();
  const path = bytes.length >= WORTH_A_MEMO && memoPath(cacheDir, `manifest ${hashOf(bytes)}`);
  const saved = path && readMemo<Manifest>(path, "");
  if (saved) return saved;
  const keep = (entry: string): boolean => /^([^/]+\/)?(package\/)?package\.json$/.test(entry);
  const [file] = await readArchive(bytes, name, { keep, firstOnly: true });
  const manifest = file && readManifest(file);
  if (path && manifest) saveMemo(path, "", manifest);
  return manifest;
}

/** The package in an archive. Most of one is snapshots and narrative, so the rest is kept for the next run. */
export async function readArchivePackage({ name, cacheDir, core, read }: Archive): Promise<LoadedPackage> {
  const bytes = read();
  const open = (): Promise<SourceFile[]> => resourceFilesOf(read(), name);
  const path =
    bytes.length >= WORTH_A_MEMO &&
    memoPath(cacheDir, `archive ${hashOf(bytes)} ${DEFINITION_KINDS.join()} ${core.id}`);
  const saved = path && readMemo<Memo>(path, "");
  if (saved && statOf(`${path}.data`)?.size === saved.size) {
    const entries = saved.entries.map((entry) => {
      const file = name + entry.file.slice(saved.name.length);
      const content = {
        path: entry.path,
        name: file,
        read: () => readRange(`${path}.data`, entry.start, entry.length),
      };
      return { ...entry, file, content };
    });
    const warnings = saved.warnings.map((warning) => warning.replaceAll(`${saved.name}/`, () => `${name}/`));
    return createPackage(
      saved.manifest,
      { entries, globals: saved.globals, warnings },
      definitionFilesFrom(open),
    );
  }

  const files = await resourceFilesOf(bytes, name);
  const found = path && findPackage(files);
  if (!found) return readPackage(files, open, { tolerant: true, core });
  const definitions = readDefinitions(found.files.filter(isDefinitionFile), { tolerant: true, core });
  const { globals, warnings } = definitions;
  save(path, { manifest: found.manifest, name, globals, warnings }, definitions.entries);
  return createPackage(found.manifest, definitions, definitionFilesFrom(open));
}

function save(path: string, about: Omit<Memo, "entries" | "size">, all: readonly Entry[]): void {
  const texts: Buffer[] = [];
  let size = 0;
  const entries = all.map((entry) => {
    const { resource, content, core, ...indexed } = entry;
    const text = Buffer.from(JSON.stringify(resourceOf(entry)));
    texts.push(text);
    size += text.length;
    return { ...indexed, position: 0, start: size - text.length, length: text.length };
  });
  saveBytes(`${path}.data`, Buffer.concat(texts));
  saveMemo(path, "", { ...about, entries, size } satisfies Memo);
}

function readRange(path: string, start: number, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  const descriptor = openSync(path, "r");
  try {
    return bytes.subarray(0, readSync(descriptor, bytes, 0, length, start));
  } finally {
    closeSync(descriptor);
  }
}
