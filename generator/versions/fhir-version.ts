/** A version of FHIR, as flags, options and stored files spell it. */
export type FhirVersionName = "R4" | "R4B" | "R5";

/** All that differs between the versions of FHIR and that their core packages do not say. */
export interface FhirVersion {
  readonly name: FhirVersionName;
  /** Stands for it in names such as `@igsmith/r4` and `fhir/r4`. */
  readonly slug: string;
  /** The package that holds the specification's definitions. */
  readonly core: { readonly id: string; readonly version: string };
  /** The properties of the core's StructureDefinitions that igsmith reads, besides those of every version. */
  readonly furtherProperties: readonly string[];
  /** Ends the ids of the editions of HL7's shared packages that suit it, as in `hl7.terminology.r4`. */
  readonly packageSuffix: string;
  /** The packages that hold what earlier cores held. They are used wherever the user has supplied them. */
  readonly companions: readonly string[];
  /** The elements for which `@types/fhir` refuses valid values, so that generated types do not extend it there. */
  readonly mistypedElements: readonly string[];
  /** A version that is so like this one that most guides for either can be read as the other. */
  readonly closeTo?: FhirVersionName;
  /** The codes of the code systems that the core's required bindings need and its package lacks, by URL. */
  readonly missingCodeSystems: Readonly<Record<string, string>>;
  /** Whether the core's own profiles were built when a rule on `valueQuantity` excluded the other types of `value[x]`. */
  readonly coreNarrowsChoices: boolean;
  /** Whether the core's snapshots give the `id` of a datatype the type `id`, where Element has `string`. */
  readonly restrictsDatatypeIds: boolean;
  /** By primitive type: the runtime's check of its form, where that is not the one named after the type. */
  readonly formats: Readonly<Record<string, string>>;
  /** By type: the runtime's check of what the specification says of it in prose alone. */
  readonly proseRules: Readonly<Record<string, string>>;
  /** The runtime's rules for references between the entries of a Bundle, which know the types of resource. */
  readonly entries: "entries" | "r4bEntries" | "r5Entries";
  /** By the id of one of HL7's extensions: the elements on which it may stand besides those that it names. */
  readonly laterContexts: Readonly<Record<string, string>>;
  /**
   * By the same id: a context invariant as the core has it, and where the extension may stand besides. With nothing
   * more, the invariant no longer holds.
   */
  readonly laterContextInvariants: Readonly<Record<string, readonly [published: string, besides?: string]>>;
  /**
   * By id, HL7's modifier extensions that the core lacks, with the resources that they are for. Without its
   * definition, such a one is not checked, where any other modifier is refused.
   */
  readonly missingModifiers: Readonly<Record<string, string>>;
  readonly fhirPath: FhirPathDialect;
}

/** How the invariants of one version are read. */
export interface FhirPathDialect {
  /** They include those of earlier versions, since guides copy invariants. */
  readonly corrections: readonly Correction[];
  /** The names that are a choice somewhere in the core. Under an item of unknown type, only these have variants. */
  readonly choiceNames: string;
  /** Whether `as` filters a collection, and takes `String` or `DateTime` for the FHIR primitive of that name. */
  readonly isAsLoose: boolean;
  /** Whether `+ 0.1 's'` moves a time. Otherwise the fraction is dropped, as that of a minute or a day is. */
  readonly addsFractionsOfSeconds: boolean;
}

/** What is checked in the place of an expression that is published with a fault. */
export interface Correction {
  /** The keys under which it is published. */
  readonly key: RegExp;
  readonly published: string;
  readonly corrected: string;
}
