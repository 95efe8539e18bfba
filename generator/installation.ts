import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const here = dirname(fileURLToPath(import.meta.url));

// This file runs from generator/ in tests and from dist/generator/ once built.
const root = existsSync(join(here, "..", "templates")) ? join(here, "..") : join(here, "..", "..");

/** The path of a file that ships with igsmith. */
export function installed(...parts: string[]): string {
  return join(root, ...parts);
}

/**
 * A file of a package of which igsmith ships only the part that it uses: see scripts/vendor.ts. The repository
 * has the whole package, and so needs no build first.
 */
export function vendored(path: string): string {
  const copy = installed("dist", "vendor", path);
  return existsSync(copy) ? copy : installed("node_modules", path);
}

/** The version of igsmith itself. */
export function ownVersion(): string {
  return (JSON.parse(readFileSync(installed("package.json"), "utf8")) as { version: string }).version;
}
