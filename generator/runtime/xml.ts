// The mapping from XML to JSON, which the loader shares with generated packages.
export { type Types, typesFrom, type TypeTable } from "../../packages/runtime/src/type-table.js";
export * from "../../packages/runtime/src/xml/tree.js";
export { type FaultKind, xmlToJson } from "../../packages/runtime/src/xml/xml-to-json.js";
