import type { FhirVersion } from "./fhir-version.js";
import { R4_CORRECTIONS } from "./r4-corrections.js";
import { LATER_CONTEXTS, LATER_INVARIANTS } from "./r4-extension-contexts.js";

/** A quantity's unit is a code of a system, as a Coding is. */
const QUANTITIES = ["Quantity", "Age", "Count", "Distance", "Duration"];

/** The resources whose codes, paths and expressions the HL7 validator follows, and guards do not. */
const DEFINITIONS = [
  ...["CapabilityStatement", "CodeSystem", "ConceptMap", "Measure", "OperationDefinition"],
  ...["SearchParameter", "StructureDefinition", "StructureMap", "ValueSet"],
];

export const R4: FhirVersion = {
  name: "R4",
  slug: "r4",
  core: { id: "hl7.fhir.r4.core", version: "4.0.1" },
  furtherProperties: [],
  packageSuffix: "r4",
  companions: [],
  mistypedElements: [],
  closeTo: "R4B",
  missingCodeSystems: {},
  coreNarrowsChoices: true,
  restrictsDatatypeIds: false,
  formats: { markdown: "checkString", url: "checkUri" },
  proseRules: {
    Attachment: "checkAttachmentRules",
    Bundle: "checkBundleRules",
    Coding: "checkCodingRules",
    Extension: "checkExtensionDefinition",
    Identifier: "checkIdentifierRules",
    ImplementationGuide: "checkGuideRules",
    Narrative: "checkNarrativeRules",
    Observation: "checkObservationRules",
    Reference: "checkReferenceRules",
    ...Object.fromEntries(QUANTITIES.map((type) => [type, "checkCodingRules"])),
    ...Object.fromEntries(DEFINITIONS.map((type) => [type, "noteDefinitionRules"])),
  },
  entries: "entries",
  laterContexts: LATER_CONTEXTS,
  laterContextInvariants: LATER_INVARIANTS,
  missingModifiers: {},
  fhirPath: {
    corrections: R4_CORRECTIONS,
    choiceNames: `abatement additive age allowed amount answer asNeeded author born bounds characteristic chargeItem
      code collected content created date deceased defaultValue definingSubstance definition detail
      diagnosis dose doseNumber due effective entity event example fastingStatus fixed identified
      indication item legallyBinding location manufacturer maxValue medication minValue minimumVolume
      module multipleBirth name occurred occurrence offset onset participantEffective pattern performed
      probability procedure product quantity rate reported scheduled seriesDoses serviced source start
      statusReason studyEffective subject substance target time timing topic used value when`,
    isAsLoose: true,
    addsFractionsOfSeconds: false,
  },
};
