// The tables that generated clients are made of.
export { INTERACTIONS } from "../../packages/runtime/src/client/interactions.js";
export { jsonTypeOf } from "../../packages/runtime/src/client/parameters.js";
export {
  includeName,
  type Expectation,
  type OperationLevel,
  type SearchKind,
} from "../../packages/runtime/src/client/table.js";
