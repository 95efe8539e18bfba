import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { InputError, messageOf } from "../../errors.js";

/** Text by path. Paths have forward slashes. */
export type Files = Map<string, string>;

/** The way from a folder to a path, with forward slashes. */
export function pathFrom(folder: string, path: string): string {
  return relative(folder, path).replaceAll("\\", "/") || ".";
}

export function hashOf(content: string | Uint8Array): string {
  return createHash("sha256").update(content).digest("base64url").slice(0, 22);
}

/** Undefined if there is no such file. */
export function readIfPresent(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch (error) {
    if (["ENOENT", "ENOTDIR"].includes((error as NodeJS.ErrnoException).code ?? "")) return undefined;
    throw new InputError(`It cannot be read: ${messageOf(error)}`, { file: path }, { cause: error });
  }
}

export function readJsonIfPresent<Json>(path: string): Json | undefined {
  const text = readIfPresent(path)?.toString("utf8");
  try {
    return text === undefined ? undefined : (JSON.parse(text.replace(/^\uFEFF/, "")) as Json);
  } catch (error) {
    throw new InputError(`It is not valid JSON: ${messageOf(error)}`, { file: path }, { cause: error });
  }
}

export function jsonText(value: unknown): string {
  return `${JSON.stringify(value, undefined, 2)}\n`;
}

/** The files below a folder, in order, by their path from `root`. */
export function listFiles(
  root: string,
  folder: string,
  skips: (path: string) => boolean = () => false,
): string[] {
  if (!existsSync(join(root, folder))) return [];
  return readdirSync(join(root, folder), { withFileTypes: true })
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = `${folder}/${entry.name}`;
      return skips(path) ? [] : entry.isDirectory() ? listFiles(root, path, skips) : [path];
    });
}

/** The TypeScript that people wrote in a workspace, beside what is generated. */
export function writtenSources(directory: string): Files {
  const paths = listFiles(directory, "src", (path) => path === "src/generated").filter((path) =>
    /(?<!\.d|\.test|\.spec)\.ts$/.test(path),
  );
  return new Map(paths.map((path) => [path, readFileSync(join(directory, path), "utf8")]));
}
