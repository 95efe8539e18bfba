// The client for terminology servers, and `validateAsync`, which generated packages have too.
export * from "../../packages/runtime/src/terminology/index.js";
