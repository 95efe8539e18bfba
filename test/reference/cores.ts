// Where the published files of each FHIR version are.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fhirPackage } from "../support/fhir-packages.js";
import { repository } from "../support/shared.js";

const R4_FILES = join(repository, "node_modules", "hl7.fhir.r4.examples");

/** `companions` hold the extensions and code systems that R4 has in its core. */
export const CORE_FILES = {
  R4: { definitions: R4_FILES, examples: R4_FILES, companions: [] },
  R5: {
    definitions: fhirPackage("hl7.fhir.r5.core"),
    examples: fhirPackage("hl7.fhir.r5.examples"),
    companions: [fhirPackage("hl7.fhir.uv.extensions.r5"), fhirPackage("hl7.terminology.r5")],
  },
};

export type Version = keyof typeof CORE_FILES;

/** A definition of the core as it was published. igsmith's own copy has no snapshot. */
export function publishedInCore(version: Version, kind: string, id: unknown): any {
  const file = join(CORE_FILES[version].definitions, `${kind}-${id}.json`);
  return existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : undefined;
}
