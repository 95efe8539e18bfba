// R4's package is built with igsmith. That of another version is built when it is first needed, and cached.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Formatter } from "../../emit/formatter.js";
import type { CorePackage } from "../../load/library.js";
import { defaultCacheDir } from "../../load/packages/cache.js";
import { memoPath, readMemo, saveBytes, saveMemo } from "../../load/packages/saved-work.js";
import { coreNameOf, DEFAULT_VERSION } from "../../versions/index.js";
import { hashOf, readIfPresent } from "../disk/files.js";
import { inTurn } from "../disk/run-lock.js";
import type { Core } from "./core-files.js";
import { buildInfo, prebuiltPath, unpackPart, type Part } from "./prebuilt.js";

type Parts = ReadonlyMap<Part, Buffer>;

export async function builtCore(
  core: CorePackage,
  formatter: Formatter,
  onProgress?: (message: string) => void,
): Promise<Core> {
  const { fhirVersion } = core;
  const name = coreNameOf(fhirVersion);
  if (fhirVersion === DEFAULT_VERSION)
    return coreFrom(name, (part) => readFileSync(prebuiltPath(fhirVersion.slug, part)));

  const folder = memoPath(defaultCacheDir(), `built core ${buildInfo().id} ${core.hash}`);
  async function build(): Promise<Parts> {
    onProgress?.(`Building ${name}, which is done once`);
    const parts = await (await import("./build-core.js")).buildCore(core, formatter);
    for (const [part, bytes] of parts) saveBytes(join(folder, part), bytes);
    saveMemo(
      join(folder, "hashes"),
      "",
      [...parts].map(([part, bytes]) => [part, hashOf(bytes)]),
    );
    return parts;
  }
  // A run that had to wait finds what the other has built.
  const parts =
    savedIn(folder) ?? (await inTurn({ out: folder, onProgress }, async () => savedIn(folder) ?? build()));
  return coreFrom(name, (part) => parts.get(part) as Buffer);
}

/** Undefined unless every part is there, as it was saved. */
function savedIn(folder: string): Parts | undefined {
  const hashes = readMemo<[Part, string][]>(join(folder, "hashes"), "");
  const parts = new Map<Part, Buffer>();
  for (const [part, hash] of hashes ?? []) {
    const bytes = readIfPresent(join(folder, part));
    if (!bytes || hashOf(bytes) !== hash) return undefined;
    parts.set(part, bytes);
  }
  return hashes && parts;
}

function coreFrom(name: string, read: (part: Part) => Buffer): Core {
  return {
    name,
    sources: unpackPart(read("src")),
    build: () => unpackPart(read("dist")),
    compactGuards: () => unpackPart(read("compact")),
    aliases: [...unpackPart<string>(read("aliases"))],
  };
}
