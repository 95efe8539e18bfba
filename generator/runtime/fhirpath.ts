// What compiled FHIRPath expressions call.
export * from "../../packages/runtime/src/fhirpath/index.js";
