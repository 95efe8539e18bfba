export { CORE_ID, CORE_STRUCTURES, CORE_VERSION, corePackage } from "./core.js";
export { decodeText } from "./decode-text.js";
export { readExamples } from "./examples.js";
export type { Definition, DefinitionKind, DefinitionKinds, FhirPackage, Library } from "./library.js";
export { type LoadedLibrary, loadLibrary, type LoadOptions } from "./load-library.js";
export { locate, type Locator, locator } from "./locate.js";
export { type Lock, type LockedPackage, readLock, serializeLock } from "./lock.js";
export type { Position } from "./position.js";
export { parseResource, readResource } from "./read-resource.js";
