import { readFileSync } from "node:fs";
import { urlOf } from "../common/canonical.js";
import { lazy } from "../common/lazy.js";
import { installed } from "../installation.js";
import { DEFAULT_VERSION } from "../versions/index.js";
import { openPack } from "./cores/open-pack.js";
import type { CorePackage, Library } from "./library.js";

export const { id: CORE_ID, version: CORE_VERSION } = DEFAULT_VERSION.core;
export const CORE_STRUCTURES = "http://hl7.org/fhir/StructureDefinition/";

/** The core of the default version, which scripts/pack-r4.ts packs. A run's own core is `Library.core`. */
export const corePackage: () => CorePackage = lazy(() =>
  openPack(readFileSync(installed("dist", `${DEFAULT_VERSION.slug}.pack`)), DEFAULT_VERSION),
);

/** A library that holds nothing but a core. */
export function libraryOfCore(core: CorePackage): Library {
  return {
    core,
    guides: [],
    packages: [],
    warnings: [],
    resolve: (kind, canonical) => core.find(kind, urlOf(canonical)).at(-1),
  };
}
