// What generated guards call, and what the generator needs in order to run them.
export * from "../../packages/runtime/src/guards/index.js";
export * from "../../packages/runtime/src/guards/package-validate.js";
export { placeOf, type Place, type ResourcePlace } from "../../packages/runtime/src/guards/place.js";
export { checkNesting } from "../../packages/runtime/src/guards/prose-rules/narrative.js";
export { checkHash } from "../../packages/runtime/src/guards/prose-rules/sha1.js";
export { Run } from "../../packages/runtime/src/guards/run.js";
export { UrlTable } from "../../packages/runtime/src/guards/url-table.js";
