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

/** The version of igsmith itself. */
export function ownVersion(): string {
  return (JSON.parse(readFileSync(installed("package.json"), "utf8")) as { version: string }).version;
}
