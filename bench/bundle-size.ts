import { gzipSync } from "node:zlib";
import { build } from "esbuild";

export const BUDGET = 25 * 1024;

export const ONE_PROFILE =
  'import { ILCorePatient } from "@il-core/models"; globalThis.used = [ILCorePatient.builder, ILCorePatient.is];';
export const ONLY_GUARDS =
  'import { ILCorePatient } from "@il-core/models/guards-only"; globalThis.used = ILCorePatient.validate;';
export const ONLY_TYPES =
  'import type { ILCorePatient } from "@il-core/models"; export type Patient = ILCorePatient;';

/** A module as a browser gets it, minified. `folder` is where its imports resolve. */
export async function browserBundle(contents: string, folder: string): Promise<string> {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: folder, loader: "ts" },
    bundle: true,
    minify: true,
    format: "esm",
    platform: "browser",
    write: false,
    logLevel: "silent",
  });
  return outputFiles[0]?.text.trim() ?? "";
}

export function gzippedSize(text: string): number {
  return text === "" ? 0 : gzipSync(text, { level: 9 }).length;
}
