export { CORE_ID, CORE_STRUCTURES, CORE_VERSION, corePackage } from "./core.js";
export { decodeText } from "./formats/decode-text.js";
export { readExamples } from "./sources/examples.js";
export type {
  CorePackage,
  Definition,
  DefinitionKind,
  DefinitionKinds,
  FhirPackage,
  Library,
} from "./library.js";
export { loadCore, loadLibraries, loadLibrary } from "./load-library.js";
export { lockOfAll } from "./cores/locked-versions.js";
export type { LoadedLibrary, LoadOptions } from "./session.js";
export { locate, type Locator, locator } from "./formats/locate.js";
export { type Lock, type LockedPackage, readLock, serializeLock } from "./packages/lock.js";
export type { Position } from "./formats/position.js";
export { parseResource } from "./formats/read-resource.js";
export { readResource, type ReadResourceOptions } from "./read-resource-file.js";
