import type { FhirVersion } from "./fhir-version.js";

export const R5: FhirVersion = {
  name: "R5",
  slug: "r5",
  core: { id: "hl7.fhir.r5.core", version: "5.0.0" },
  // Extensions say which types are interfaces, and which resources implement them.
  furtherProperties: ["extension"],
};
