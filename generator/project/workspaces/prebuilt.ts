import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { installed } from "../../installation.js";
import type { Files } from "../disk/files.js";

/** The two workspaces that are the same for everyone. scripts/prebuild.ts makes them once, and they ship in dist/. */
export type Prebuilt = "runtime" | "r4";

export interface BuildInfo {
  /** Changes with any change to igsmith's code or templates. */
  readonly id: string;
  /** The exports of @igsmith/r4 that share a module, with that module. */
  readonly aliases: readonly (readonly [string, string])[];
}

export function prebuiltPath(name: Prebuilt, part: "src" | "dist"): string {
  return installed("dist", "prebuilt", `${name}.${part}.json.gz`);
}

export const BUILD_INFO = installed("dist", "prebuilt", "build.json");

export function buildInfo(): BuildInfo {
  return JSON.parse(readFileSync(BUILD_INFO, "utf8")) as BuildInfo;
}

export function prebuiltFiles(name: Prebuilt, withBuild: boolean): Files {
  const read = (part: "src" | "dist"): [string, string][] =>
    JSON.parse(gunzipSync(readFileSync(prebuiltPath(name, part))).toString("utf8")) as [string, string][];
  return new Map([...read("src"), ...(withBuild ? read("dist") : [])]);
}
