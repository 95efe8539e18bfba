import type { FhirVersion } from "./fhir-version.js";

export const R4B: FhirVersion = {
  name: "R4B",
  slug: "r4b",
  core: { id: "hl7.fhir.r4b.core", version: "4.3.0" },
  furtherProperties: [],
  closeTo: "R4",
};
