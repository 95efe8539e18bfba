import type { FhirVersion } from "./fhir-version.js";
import { R4B } from "./r4b.js";
import { R5_CORRECTIONS } from "./r5-corrections.js";

const TERMINOLOGY = "http://terminology.hl7.org/CodeSystem";

export const R5: FhirVersion = {
  name: "R5",
  slug: "r5",
  core: { id: "hl7.fhir.r5.core", version: "5.0.0" },
  // Extensions say which types are interfaces, and which resources implement them.
  furtherProperties: ["extension"],
  packageSuffix: "r5",
  companions: ["hl7.fhir.uv.extensions.r5", "hl7.terminology.r5"],
  // It has only the names of colours, and only the types of resource that R5 no longer has.
  mistypedElements: [
    "DeviceMetric.color",
    "GraphDefinition.node.type",
    "OperationDefinition.resource",
    "SearchParameter.base",
    "SearchParameter.target",
  ],
  // As hl7.fhir.r5.expansions 5.0.0 lists them.
  missingCodeSystems: {
    [`${TERMINOLOGY}/allergyintolerance-clinical`]: "active inactive resolved",
    [`${TERMINOLOGY}/allergyintolerance-verification`]:
      "unconfirmed presumed confirmed refuted entered-in-error",
    [`${TERMINOLOGY}/applicability`]: "in-network out-of-network other",
    [`${TERMINOLOGY}/condition-clinical`]: "active recurrence relapse inactive remission resolved unknown",
    [`${TERMINOLOGY}/condition-ver-status`]:
      "unconfirmed provisional differential confirmed refuted entered-in-error",
    [`${TERMINOLOGY}/measure-improvement-notation`]: "increase decrease",
    [`${TERMINOLOGY}/research-subject-state`]: `candidate eligible follow-up ineligible not-registered off-study on-study
      on-study-intervention on-study-observation pending-on-study potential-candidate screening withdrawn`,
  },
  coreNarrowsChoices: false,
  restrictsDatatypeIds: true,
  formats: {
    ...R4B.formats,
    base64Binary: "checkR5Base64Binary",
    dateTime: "checkR5DateTime",
    decimal: "checkR5Decimal",
    instant: "checkR5Instant",
    time: "checkR5Time",
  },
  proseRules: { ...R4B.proseRules, Attachment: "checkR5AttachmentRules" },
  entries: "r5Entries",
  // Its extensions are all in the extensions pack. R5 itself uses these where later editions of that do not allow them.
  laterContexts: {
    "codesystem-concept-comments": "CodeSystem.concept",
    "cqf-qualityOfEvidence": "Attachment",
    "cqf-strengthOfRecommendation": "Attachment",
    "operationdefinition-allowed-type": "OperationDefinition.parameter",
    regex: "ElementDefinition.type",
  },
  laterContextInvariants: {},
  // As hl7.fhir.uv.extensions.r5 5.3.0 has them.
  missingModifiers: {
    "artifact-status": `ArtifactAssessment ClinicalUseDefinition ConditionDefinition DeviceDefinition Group Medication
      MedicationKnowledge ObservationDefinition SpecimenDefinition SubscriptionTopic Substance SubstanceDefinition`,
    "capabilitystatement-prohibited": "CapabilityStatement",
    "request-doNotPerform": "NutritionOrder Task",
  },
  fhirPath: {
    corrections: [...R4B.fhirPath.corrections, ...R5_CORRECTIONS],
    choiceNames: `abatement actor additive address age allowed amount answer artifact asNeeded author born bounds
      chargeItem citeAs collected concentration content cost coverage date deceased defaultValue
      definition detail diagnosis dose due duration effective endpoint entity event fastingStatus fixed
      generatedBy identified instance instances instantiates instruction item legallyBinding link location
      maxValue measureScore minValue minimumVolume module multipleBirth network occurence occurred
      occurrence offset onset pattern performed period presentation probability procedure product quantity
      rate reported sequence serviced source sourceScope start strength structureProfile subject substance
      substanceDefinition targetItem targetScope time timing topic used value versionAlgorithm when`,
    isAsLoose: false,
    addsFractionsOfSeconds: true,
  },
};
