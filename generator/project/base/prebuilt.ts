import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { installed } from "../../installation.js";
import type { Files } from "../disk/files.js";

/** What is the same for everyone: two workspaces, and the written helpers. scripts/prebuild.ts puts them in dist/. */
export type Prebuilt = "runtime" | "r4" | "helpers";

/** A workspace's sources with its README, its build, or its guards in their compact form. */
export type Part = "src" | "dist" | "compact";

export interface BuildInfo {
  /** Changes with any change to igsmith's code or templates. */
  readonly id: string;
  /** The exports of @igsmith/r4 that share a module, with that module. */
  readonly aliases: readonly (readonly [string, string])[];
}

export function prebuiltPath(name: Prebuilt, part: Part): string {
  return installed("dist", "prebuilt", `${name}.${part}.json.gz`);
}

export const BUILD_INFO = installed("dist", "prebuilt", "build.json");

export function buildInfo(): BuildInfo {
  return JSON.parse(readFileSync(BUILD_INFO, "utf8")) as BuildInfo;
}

export function prebuilt<Item = string>(name: Prebuilt, part: Part): Map<string, Item> {
  const text = gunzipSync(readFileSync(prebuiltPath(name, part))).toString("utf8");
  return new Map(JSON.parse(text) as [string, Item][]);
}

/**
 * What a prebuilt workspace gets: its build or its sources, never both, since the declarations alone are
 * most of either. `kept` leaves an earlier build as it is.
 */
export type Form = "build" | "sources" | "kept";

/** The files that lie beside src/ and dist/. */
export function topFiles(files: Files): Files {
  return new Map([...files].filter(([path]) => !path.includes("/")));
}
