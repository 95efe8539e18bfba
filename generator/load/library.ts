import type * as fhir from "fhir/r4.js";
import type { FhirVersion } from "../versions/index.js";
import type { ServerExpansions } from "./expansions.js";

/** The kinds of resource that igsmith reads from a guide. */
export interface DefinitionKinds {
  StructureDefinition: fhir.StructureDefinition;
  ValueSet: fhir.ValueSet;
  CodeSystem: fhir.CodeSystem;
  CapabilityStatement: fhir.CapabilityStatement;
  SearchParameter: fhir.SearchParameter;
  OperationDefinition: fhir.OperationDefinition;
  Questionnaire: fhir.Questionnaire;
}

export type DefinitionKind = keyof DefinitionKinds;

export const DEFINITION_KINDS: readonly DefinitionKind[] = [
  "StructureDefinition",
  "ValueSet",
  "CodeSystem",
  "CapabilityStatement",
  "SearchParameter",
  "OperationDefinition",
  "Questionnaire",
];

/** A conformance resource with its origin. One resource of one package is always the same object. */
export interface Definition<Kind extends DefinitionKind> {
  readonly resource: DefinitionKinds[Kind];
  readonly package: FhirPackage;
  /** Names the file in error messages. */
  readonly file: string;
}

export interface GlobalProfile {
  readonly type: string;
  readonly profile: string;
}

/** A guide, one of its dependencies, or the core. */
export interface FhirPackage {
  readonly id: string;
  readonly version: string;
  readonly title?: string | undefined;
  readonly canonical?: string | undefined;
  /** The resource type of each target profile that the package names but does not hold, by URL. */
  readonly referenceTargets?: Readonly<Record<string, string>> | undefined;
  /** The profiles that its ImplementationGuide holds every resource of a type to. */
  readonly globals?: readonly GlobalProfile[] | undefined;
  /** Slices that an earlier release allowed only once, as `url#id`, each with the name of a getter for all its items. */
  readonly formerlySingle?: Readonly<Record<string, string>> | undefined;
  /** The text of its NOTES.md, which goes into the generated README. */
  readonly notes?: string | undefined;
  /** Changes whenever the content does, Questionnaires apart, and holds no path or time. */
  readonly hash: string;
  /** The same for its Questionnaires, which the hash in a version 1 lock does not cover. */
  readonly questionnairesHash?: string | undefined;
  /** The direct dependencies that were needed and found, without the core. They may form cycles. */
  readonly dependencies: readonly FhirPackage[];
  /** The dependencies that its definitions needed and that were not found, as `id@version`. */
  readonly missingDependencies: readonly string[];
  /** Sorted by URL, then version. */
  list<Kind extends DefinitionKind>(kind: Kind): readonly Definition<Kind>[];
  /** This package's own definitions with that URL: more than one when versions sit side by side. */
  find<Kind extends DefinitionKind>(kind: Kind, url: string): readonly Definition<Kind>[];
}

/** The definitions of the specification itself. */
export interface CorePackage extends FhirPackage {
  readonly fhirVersion: FhirVersion;
}

export function isCorePackage(fhirPackage: FhirPackage): fhirPackage is CorePackage {
  return "fhirVersion" in fhirPackage;
}

/** Everything that was loaded for one FHIR version. All its packages are read as the version of its core. */
export interface Library {
  readonly core: CorePackage;
  /** The packages that the sources named, in their order. */
  readonly guides: readonly FhirPackage[];
  /** The guides and every dependency that was loaded, without the core. */
  readonly packages: readonly FhirPackage[];
  readonly warnings: readonly string[];
  /** What a terminology server has said of the value sets that cannot be expanded offline. */
  readonly expansions?: ServerExpansions | undefined;
  /**
   * Finds `url` or `url|version` as `from` sees it: in itself, in its dependencies from the nearest on,
   * then in the core.
   */
  resolve<Kind extends DefinitionKind>(
    kind: Kind,
    canonical: string,
    from: FhirPackage,
  ): Definition<Kind> | undefined;
}
