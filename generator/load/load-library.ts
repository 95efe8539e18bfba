import { basename, resolve } from "node:path";
import { InputError } from "../errors.js";
import { isGzip } from "./archive.js";
import { corePackage } from "./core.js";
import { linkDependencies } from "./dependencies.js";
import { listFolder, readBytes, type SourceFile, statOf } from "./files.js";
import type { FhirPackage, Library } from "./library.js";
import { packagesIn } from "./local-packages.js";
import { type Lock, lockOf } from "./lock.js";
import type { LoadedPackage } from "./package.js";
import { readLoose, readPackage, resourceFilesOf } from "./read-package.js";
import { resolveAmong, visibleFrom } from "./resolve.js";
import { createSupplier } from "./supplier.js";

export interface LoadOptions {
  readonly sources: readonly string[];
  readonly packagesDirs?: readonly string[] | undefined;
  readonly registry?: string | undefined;
  readonly offline?: boolean | undefined;
  readonly cwd?: string | undefined;
  readonly cacheDir?: string | undefined;
  readonly lock?: Lock | undefined;
  readonly allowEmpty?: boolean | undefined;
  readonly allLocalDependencies?: boolean | undefined;
  readonly onProgress?: ((message: string) => void) | undefined;
}

export interface LoadedLibrary extends Library {
  readonly lock: Lock;
  readonly watchPaths: string[];
  guideOf(source: string): FhirPackage;
}

export async function loadLibrary(options: LoadOptions): Promise<LoadedLibrary> {
  const { sources, cwd = process.cwd() } = options;
  const warnings: string[] = [];
  const bySource = new Map<string, LoadedPackage>();
  const loose: SourceFile[] = [];
  for (const source of sources) {
    const path = resolve(cwd, source);
    if (statOf(path)?.isDirectory()) {
      bySource.set(source, readPackage(listFolder(path, source)));
      continue;
    }
    const bytes = readBytes(path, source);
    if (isGzip(bytes))
      bySource.set(source, readPackage(await resourceFilesOf(bytes, source), { tolerant: true }));
    else loose.push({ path: basename(path), name: source, read: () => bytes });
  }
  const together = readLoose(loose, { named: !options.allowEmpty, tolerant: options.allowEmpty ?? false });
  const guideOf = (source: string): LoadedPackage => bySource.get(source) ?? together;
  for (const source of sources) {
    if (guideOf(source).isEmpty && !options.allowEmpty)
      throw new InputError("No definitions found.", { file: source });
  }
  const guides = [...new Set(sources.map(guideOf))];
  const supplier = createSupplier(
    guides,
    packagesIn(options.packagesDirs ?? [], cwd, (message) => warnings.push(message)),
  );
  warnings.push(...(await linkDependencies(guides, supplier, options.allLocalDependencies ?? false)));
  const packages = [...new Set(guides.flatMap((guide) => visibleFrom(guide, guides)))];
  return {
    core: corePackage(),
    guides,
    packages,
    warnings,
    resolve: (kind, canonical, from) => resolveAmong(kind, canonical, visibleFrom<FhirPackage>(from, guides)),
    lock: lockOf(packages.map(({ id, version, hash }) => ({ id, version, hash }))),
    watchPaths: sources.map((source) => resolve(cwd, source)),
    guideOf,
  };
}
