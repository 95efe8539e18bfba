import { mkdirSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { messageOf } from "../../errors.js";
import { statOf } from "../files.js";
import { FetchError } from "./http.js";

const PREFIX = ".igsmith-";
const ABANDONED_AFTER_MS = 24 * 60 * 60 * 1000;

/** A folder in which to download and unpack one package. */
export interface Staging {
  readonly folder: string;
  /** Why it could not be made in the package cache, from where a rename would publish the package. */
  readonly failure?: unknown;
}

export function createStaging(cacheDir: string): Staging {
  try {
    mkdirSync(cacheDir, { recursive: true });
    removeAbandoned(cacheDir);
    return { folder: mkdtempSync(join(cacheDir, PREFIX)) };
  } catch (failure) {
    try {
      return { folder: mkdtempSync(join(tmpdir(), "igsmith-")), failure };
    } catch (error) {
      throw new FetchError(`there is no folder to download it to (${messageOf(error)})`, "refused");
    }
  }
}

export function removeStaging({ folder }: Staging): void {
  rmSync(folder, { recursive: true, force: true });
}

const inUse: Staging[] = [];

/** For a package that the cache would not take: its definitions are read from here as they are needed. */
export function removeStagingAtExit(staging: Staging): void {
  if (inUse.push(staging) === 1) process.once("exit", () => inUse.forEach(removeStaging));
}

/** A run that is killed during a download leaves its folder behind. */
function removeAbandoned(cacheDir: string): void {
  for (const name of readdirSync(cacheDir).filter((entry) => entry.startsWith(PREFIX))) {
    const folder = join(cacheDir, name);
    if (Date.now() - (statOf(folder)?.mtimeMs ?? Infinity) > ABANDONED_AFTER_MS) removeStaging({ folder });
  }
}
