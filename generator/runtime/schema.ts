// The rules from which `jsonSchema()` writes its schemas.
export type * from "../../packages/runtime/src/schema/rules.js";
