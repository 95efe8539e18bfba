import type { FhirVersion } from "./fhir-version.js";

export const R4: FhirVersion = {
  name: "R4",
  slug: "r4",
  core: { id: "hl7.fhir.r4.core", version: "4.0.1" },
  furtherProperties: [],
  closeTo: "R4B",
};
