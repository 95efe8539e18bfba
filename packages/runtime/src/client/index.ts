export type { MissingCapability } from "./check.js";
export { defineCapabilities, type Capabilities } from "./define.js";
export { FhirError, InvalidResultError } from "./errors.js";
export { includedIn, targetOf } from "./included.js";
export type * from "./methods.js";
export type * from "./options.js";
export type * from "./search-types.js";
export type { CapabilityTable, Expectation } from "./table.js";
