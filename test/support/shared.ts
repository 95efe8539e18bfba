import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const repository = fileURLToPath(new URL("../..", import.meta.url));

/** A path in the reference material that sits beside the repository. */
export const shared = (...parts: string[]): string => join(repository, "..", "shared", ...parts);

/** Suites that read the reference material use `describe.skipIf(!hasShared)`. */
export const hasShared = existsSync(shared("guides"));

if (!hasShared && process.env.IGSMITH_REQUIRE_SHARED) {
  throw new Error(`IGSMITH_REQUIRE_SHARED is set, but ${shared()} is missing.`);
}
