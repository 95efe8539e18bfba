import { InputError } from "../errors.js";
import type { FhirVersion } from "./fhir-version.js";
import { R4 } from "./r4.js";
import { R4B } from "./r4b.js";
import { R5 } from "./r5.js";

export type { Correction, FhirPathDialect, FhirVersion, FhirVersionName } from "./fhir-version.js";

/** Oldest first. */
export const FHIR_VERSIONS: readonly FhirVersion[] = [R4, R4B, R5];

export const FHIR_VERSION_NAMES = FHIR_VERSIONS.map(({ name }) => name);

/** The version of whatever shows no sign of one. */
export const DEFAULT_VERSION = R4;

/** The version that a user named, in either case or by its number. Throws an `InputError` for any other. */
export function versionNamed(name: string): FhirVersion {
  const wanted = String(name).toLowerCase();
  const found = FHIR_VERSIONS.find(({ slug, core }) => wanted === slug || wanted === core.version);
  if (found) return found;
  throw new InputError(`"${name}" is not one of the FHIR versions ${FHIR_VERSION_NAMES.join(", ")}.`);
}

/** The version whose core package has this id. */
export function versionOfCore(id: string): FhirVersion | undefined {
  return FHIR_VERSIONS.find(({ core }) => core.id === id.toLowerCase());
}

/** The npm package of a version's own resources and datatypes. */
export function coreNameOf({ slug }: FhirVersion): string {
  return `@igsmith/${slug}`;
}
