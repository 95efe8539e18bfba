import { spawnSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll } from "vitest";
import { repository } from "./shared.js";

const folders: string[] = [];
afterAll(() => folders.splice(0).forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** A new folder outside the repository, with these files. Objects are written as JSON. */
export function folderWith(files: Record<string, unknown> = {}): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "igsmith-")));
  folders.push(folder);
  writeFiles(folder, files);
  return folder;
}

export function writeFiles(folder: string, files: Record<string, unknown>): void {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    const isRaw = typeof content === "string" || content instanceof Uint8Array;
    writeFileSync(join(folder, path), isRaw ? content : JSON.stringify(content, undefined, 2));
  }
}

/** Every file below a folder, with its text. */
export function contentsOf(folder: string): Record<string, string> {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  const paths = entries.map((entry) => join(entry.parentPath, entry.name)).sort();
  return Object.fromEntries(paths.map((path) => [path.slice(folder.length + 1), readFileSync(path, "utf8")]));
}

export const cliPath = join(repository, "dist/generator/cli/main.js");

/** Runs the built command line, by default with an empty home so that no package cache is read. */
export function igsmith(
  args: string[],
  { home = folderWith(), ...options }: { cwd?: string; home?: string; input?: string | Uint8Array } = {},
) {
  const env = { ...process.env, HOME: home, USERPROFILE: home };
  return spawnSync(process.execPath, [cliPath, ...args], {
    cwd: home,
    env,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    ...options,
  });
}

function link(app: string, name: string, target: string): void {
  const path = join(app, "node_modules", name);
  rmSync(path, { force: true });
  mkdirSync(dirname(path), { recursive: true });
  symlinkSync(target, path, "junction");
}

/** Does what `npm install @types/fhir` does, without a registry. */
export function linkTypes(app: string): void {
  link(app, "@types/fhir", join(repository, "node_modules/@types/fhir"));
}

/** Does what `npm install` does for `"workspaces": ["<out>/*"]`, without a registry. */
export function linkWorkspaces(app: string, out = "fhir"): void {
  linkTypes(app);
  for (const entry of readdirSync(join(app, out), { withFileTypes: true }).filter((item) =>
    item.isDirectory(),
  )) {
    const folder = join(app, out, entry.name);
    link(app, JSON.parse(readFileSync(join(folder, "package.json"), "utf8")).name, folder);
  }
}

/** The compiler's errors for some files of an app, under the strictest settings; empty if there are none. */
export function typeErrors(
  app: string,
  include: string[],
  compiler: "typescript" | "typescript-next" = "typescript-next",
): string {
  const compilerOptions = {
    ...{
      target: "ES2022",
      lib: ["ES2023", "DOM"],
      module: "NodeNext",
      types: [],
      noEmit: true,
      skipLibCheck: true,
    },
    ...{ strict: true, exactOptionalPropertyTypes: true, noUncheckedIndexedAccess: true },
  };
  writeFiles(app, { "tsconfig.check.json": { compilerOptions, include } });
  const tsc = join(repository, "node_modules", compiler, "bin/tsc");
  const { stdout, stderr, status } = spawnSync(process.execPath, [tsc, "-p", "tsconfig.check.json"], {
    cwd: app,
    encoding: "utf8",
  });
  return status === 0 ? "" : stdout + stderr || `tsc ended with ${status}`;
}

/** Links workspaces that were not built, by pointing them at their sources. */
export function linkSources(app: string): void {
  for (const folder of readdirSync(join(app, "fhir")).map((name) => join(app, "fhir", name))) {
    const manifest = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const exports = existsSync(join(folder, "src/generated"))
      ? { "./*": "./src/generated/*.ts" }
      : { ".": "./src/index.ts", "./*": "./src/*/index.ts" };
    writeFiles(folder, { "package.json": { ...manifest, exports } });
  }
  linkWorkspaces(app);
}
