/** A version of FHIR, as flags, options and stored files spell it. */
export type FhirVersionName = "R4" | "R4B" | "R5";

/** All that differs between the versions of FHIR and that their core packages do not say. */
export interface FhirVersion {
  readonly name: FhirVersionName;
  /** Stands for it in names such as `@igsmith/r4`, `fhir/r4` and `hl7.terminology.r4`. */
  readonly slug: string;
  /** The package that holds the specification's definitions. */
  readonly core: { readonly id: string; readonly version: string };
  /** The properties of the core's StructureDefinitions that igsmith reads, besides those of every version. */
  readonly furtherProperties: readonly string[];
  /** A version that is so like this one that most guides for either can be read as the other. */
  readonly closeTo?: FhirVersionName;
}
