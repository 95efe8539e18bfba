import { readFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { installed } from "../../installation.js";
import type { Files } from "../disk/files.js";

/** A workspace's sources with its README, its build, its guards in their compact form, or a core's aliases. */
export type Part = "src" | "dist" | "compact" | "aliases";

export interface BuildInfo {
  /** Changes with any change to igsmith's code or templates. */
  readonly id: string;
}

/** Where scripts/prebuild.ts puts what is the same for everyone: the runtime, R4 and the written helpers. */
export function prebuiltPath(name: string, part: Part): string {
  return installed("dist", "prebuilt", `${name}.${part}.json.gz`);
}

export const BUILD_INFO = installed("dist", "prebuilt", "build.json");

export function buildInfo(): BuildInfo {
  return JSON.parse(readFileSync(BUILD_INFO, "utf8")) as BuildInfo;
}

export function prebuilt<Item = string>(name: string, part: Part): Map<string, Item> {
  return unpackPart(readFileSync(prebuiltPath(name, part)));
}

export function packPart(items: ReadonlyMap<string, unknown>): Buffer {
  return gzipSync(JSON.stringify([...items]));
}

export function unpackPart<Item>(bytes: Uint8Array): Map<string, Item> {
  return new Map(JSON.parse(gunzipSync(bytes).toString("utf8")) as [string, Item][]);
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
