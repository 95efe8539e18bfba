import { createHash, randomUUID } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { isObject } from "../../common/json.js";
import { ownVersion } from "../../installation.js";
import { statOf } from "../files.js";
import { defaultCacheDir, jsonOrUndefined } from "./cache.js";

/** A file of igsmith's own beside the cached packages. It only saves work: losing it loses nothing. */
export function memoPath(cacheDir: string, key: string): string {
  // Other tools list the shared cache, and expect only packages in it.
  const folder =
    cacheDir === defaultCacheDir() ? join(cacheDir, "..", "igsmith") : join(cacheDir, ".igsmith");
  return join(folder, createHash("sha256").update(key).digest("hex"));
}

export function saveBytes(path: string, content: string | Uint8Array): void {
  const staging = `${path}.${randomUUID()}`;
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(staging, content, { mode: 0o600 });
    renameSync(staging, path);
  } catch {
    // A cache that cannot be written costs time and nothing else.
    if (statOf(staging)) rmSync(staging, { force: true });
  }
}

/** Saves a result with a fingerprint of what it was made from, where its path does not already say. */
export function saveMemo(path: string, fingerprint: string, value: unknown): void {
  saveBytes(path, JSON.stringify({ igsmith: ownVersion(), fingerprint, value }));
}

/** What `saveMemo` saved, if this version of igsmith saved it under the same fingerprint. */
export function readMemo<Value>(path: string, fingerprint: string): Value | undefined {
  const memo = jsonOrUndefined(() => readFileSync(path));
  const isFresh = isObject(memo) && memo.igsmith === ownVersion() && memo.fingerprint === fingerprint;
  return isFresh ? (memo.value as Value) : undefined;
}
