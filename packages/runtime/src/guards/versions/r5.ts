// What R5 adds to R4's checks, or makes stricter: https://hl7.org/fhir/R5/datatypes.html#primitive
import { digitsOf, loadDigits, textIn } from "../../digits.js";
import type { JsonObject } from "../../json.js";
import type { Format } from "../definition.js";
import { wrongType } from "../elements.js";
import { checkBase64Binary, checkDateTime, checkDecimal, checkInstant, checkTime } from "../primitives.js";
import { checkAttachmentRules } from "../prose-rules/datatypes.js";
import { entriesOf, oneOfNames, type Entries } from "../references/entries.js";
import type { Run } from "../run.js";

const isR5Resource: Entries["isResourceType"] = /* @__PURE__ */ oneOfNames(
  "Account ActivityDefinition ActorDefinition AdministrableProductDefinition AdverseEvent AllergyIntolerance Appointment AppointmentResponse ArtifactAssessment AuditEvent Basic Binary BiologicallyDerivedProduct BiologicallyDerivedProductDispense BodyStructure Bundle CapabilityStatement CarePlan CareTeam ChargeItem ChargeItemDefinition Citation Claim ClaimResponse ClinicalImpression ClinicalUseDefinition CodeSystem Communication CommunicationRequest CompartmentDefinition Composition ConceptMap Condition ConditionDefinition Consent Contract Coverage CoverageEligibilityRequest CoverageEligibilityResponse DetectedIssue Device DeviceAssociation DeviceDefinition DeviceDispense DeviceMetric DeviceRequest DeviceUsage DiagnosticReport DocumentReference Encounter EncounterHistory Endpoint EnrollmentRequest EnrollmentResponse EpisodeOfCare EventDefinition Evidence EvidenceReport EvidenceVariable ExampleScenario ExplanationOfBenefit FamilyMemberHistory Flag FormularyItem GenomicStudy Goal GraphDefinition Group GuidanceResponse HealthcareService ImagingSelection ImagingStudy Immunization ImmunizationEvaluation ImmunizationRecommendation ImplementationGuide Ingredient InsurancePlan InventoryItem InventoryReport Invoice Library Linkage List Location ManufacturedItemDefinition Measure MeasureReport Medication MedicationAdministration MedicationDispense MedicationKnowledge MedicationRequest MedicationStatement MedicinalProductDefinition MessageDefinition MessageHeader MolecularSequence NamingSystem NutritionIntake NutritionOrder NutritionProduct Observation ObservationDefinition OperationDefinition OperationOutcome Organization OrganizationAffiliation PackagedProductDefinition Parameters Patient PaymentNotice PaymentReconciliation Permission Person PlanDefinition Practitioner PractitionerRole Procedure Provenance Questionnaire QuestionnaireResponse RegulatedAuthorization RelatedPerson RequestOrchestration Requirements ResearchStudy ResearchSubject RiskAssessment Schedule SearchParameter ServiceRequest Slot Specimen SpecimenDefinition StructureDefinition StructureMap Subscription SubscriptionStatus SubscriptionTopic Substance SubstanceDefinition SubstanceNucleicAcid SubstancePolymer SubstanceProtein SubstanceReferenceInformation SubstanceSourceMaterial SupplyDelivery SupplyRequest Task TerminologyCapabilities TestPlan TestReport TestScript Transport ValueSet VerificationResult VisionPrescription",
);

export const r5Entries: Entries = /* @__PURE__ */ entriesOf(isR5Resource, { readsUuidAsUrn: false });

const WHOLE = /^(?:0|[-+]?[1-9]\d{0,18})$/;
const BELOW_NANOSECONDS = /\.\d{10}/;
const MANY_DIGITS = /^-?\d{19}|\.\d{18}|[eE][-+]?\d{10}/;
/** Finds every number that `MANY_DIGITS` does, in the text of a whole resource. */
const MANY_DIGITS_IN_JSON = /\d{18}|[eE][-+]?\d{10}/;
const WHITE_SPACE = /\s/;

function isInteger64(text: string): boolean {
  return WHOLE.test(text) && (text.length < 19 || BigInt.asIntN(64, BigInt(text)) === BigInt(text));
}

/** JSON has it as a string, since a number could lose digits. */
export const checkInteger64: Format = (run, key, value, index) => {
  if (typeof value !== "string") wrongType(run, "a whole number as a string", value, key, index);
  else if (!isInteger64(value))
    run.error("value", "format", "Expected a whole number that fits in 64 bits.", key, index);
};

/** For `checkLimit`. A value of the wrong form has been reported, and counts as within any limit. */
export function compareInteger64(value: string, limit: string): number {
  return isInteger64(value) ? Number(BigInt(value) - BigInt(limit)) : 0;
}

function checkFraction(run: Run, key: string, value: unknown, index: number | undefined): void {
  if (typeof value === "string" && value.length > 18 && BELOW_NANOSECONDS.test(value))
    run.error("value", "format", "Expected at most 9 decimal places in the seconds.", key, index);
}

export const checkR5DateTime: Format = (run, key, value, index) => {
  checkDateTime(run, key, value, index);
  checkFraction(run, key, value, index);
};

export const checkR5Instant: Format = (run, key, value, index) => {
  checkInstant(run, key, value, index);
  checkFraction(run, key, value, index);
};

export const checkR5Time: Format = (run, key, value, index) => {
  checkTime(run, key, value, index);
  checkFraction(run, key, value, index);
};

export const checkR5Base64Binary: Format = (run, key, value, index) => {
  if (typeof value === "string" && WHITE_SPACE.test(value))
    run.error("value", "format", "Expected base64 with no white space.", key, index);
  else checkBase64Binary(run, key, value, index);
};

/** The limits are on the text. Where that is gone, the number may have had a shorter one, with an exponent. */
export const checkR5Decimal: Format = (run, key, value, index) => {
  if (!Number.isFinite(value)) return checkDecimal(run, key, value, index);
  loadDigits(run.place, MANY_DIGITS_IN_JSON);
  const written = textIn(digitsOf(run.frame.node), key, index ?? 0, value);
  const isShort = (Math.abs(value as number) >= 1 && Math.abs(value as number) < 1e18) || value === 0;
  if (written === undefined ? isShort || !MANY_DIGITS.test(String(value)) : !MANY_DIGITS.test(written))
    return;
  const message =
    "Expected at most 18 digits before the point and 17 after it. Round it, or use an exponent.";
  run[written === undefined ? "warn" : "error"]("value", "format", message, key, index);
};

/** Its `size` is an integer64. */
export function checkR5AttachmentRules(run: Run, { data, size, hash }: JsonObject): void {
  const bytes = typeof size === "string" && isInteger64(size) ? Number(size) : undefined;
  if (bytes !== undefined && bytes < 0)
    run.error("value", "attachment-size", "A size cannot be negative.", "size");
  else checkAttachmentRules(run, { data, size: bytes, hash });
}
