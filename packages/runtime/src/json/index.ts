// JSON text that keeps the digits of decimals.
export { decimal } from "./decimal.js";
export { fromJson, toJson } from "./json-text.js";
