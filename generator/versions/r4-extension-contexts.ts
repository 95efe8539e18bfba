import type { FhirVersion } from "./fhir-version.js";

/**
 * Where R4's extensions may stand besides the contexts that 4.0.1 gives them. The specification itself uses
 * them there, or HL7's extension pack (hl7.fhir.uv.extensions.r4 5.3.0), which the HL7 validator loads, has allowed it since.
 */
export const LATER_CONTEXTS: FhirVersion["laterContexts"] = {
  "capabilitystatement-expectation": "Element",
  "capabilitystatement-prohibited": "Element",
  "coding-sctdescid":
    "CodeSystem.concept.designation CodeSystem.concept.display ValueSet.expansion.contains.designation ValueSet.expansion.contains.display",
  "condition-assertedDate": "AllergyIntolerance",
  "contactpoint-area": "ContactPoint.value",
  "contactpoint-country": "ContactPoint.value",
  "contactpoint-extension": "ContactPoint.value",
  "contactpoint-local": "ContactPoint.value",
  "cqf-citation": "Resource",
  "cqf-qualityOfEvidence": "PlanDefinition.action",
  "cqf-strengthOfRecommendation": "PlanDefinition.action",
  "elementdefinition-bindingName": "OperationDefinition.parameter.binding",
  "event-basedOn":
    "ChargeItem ClinicalImpression Composition Consent Coverage EpisodeOfCare ExplanationOfBenefit FamilyMemberHistory ImmunizationEvaluation MedicationStatement PaymentNotice PaymentReconciliation",
  "event-location": "DocumentReference MedicationAdministration MedicationDispense",
  "event-performerFunction": "DocumentReference.author",
  "event-statusReason": "DocumentReference",
  "goal-relationship": "PlanDefinition.goal",
  language: "markdown string",
  "patient-birthTime": "Person.birthDate Practitioner.birthDate RelatedPerson.birthDate",
  "patient-citizenship": "Person RelatedPerson",
  "patient-disability": "Person Practitioner RelatedPerson",
  "patient-interpreterRequired": "Encounter Practitioner RelatedPerson",
  "patient-nationality": "Person RelatedPerson",
  "patient-preferenceType": "RelatedPerson.communication.preferred",
  "patient-proficiency": "Practitioner.communication RelatedPerson.communication",
  "procedure-approachBodyStructure": "Specimen.collection",
  "questionnaire-baseType": "ElementDefinition",
  "questionnaire-choiceOrientation": "ElementDefinition",
  "questionnaire-constraint": "ElementDefinition",
  "questionnaire-displayCategory": "ElementDefinition",
  "questionnaire-hidden": "ElementDefinition",
  "questionnaire-itemControl": "ElementDefinition",
  "questionnaire-referenceFilter": "ElementDefinition",
  "questionnaire-referenceProfile": "ElementDefinition",
  "questionnaire-referenceResource": "ElementDefinition",
  "questionnaire-signatureRequired": "ElementDefinition",
  "questionnaire-sliderStepValue": "ElementDefinition",
  "questionnaire-supportLink": "ElementDefinition",
  "questionnaire-unit": "ElementDefinition",
  "questionnaire-unitOption": "ElementDefinition",
  "questionnaire-unitValueSet": "ElementDefinition",
  "questionnaire-usageMode": "ElementDefinition",
  regex: "ElementDefinition.type",
  replaces: "ObservationDefinition SpecimenDefinition",
  "request-doNotPerform": "Task",
  "request-insurance": "CarePlan",
  "request-relevantHistory": "CarePlan",
  "request-replaces": "SupplyRequest Task",
  "resource-approvalDate": "Group",
  "resource-effectivePeriod": "Group",
  "resource-lastReviewDate": "Group",
  "structuredefinition-fhir-type": "ElementDefinition.type",
  "structuredefinition-normative-version": "Element",
  "valueset-supplement": "ValueSet.compose.exclude ValueSet.compose.include",
  variable:
    "ActivityDefinition Measure Measure.group Measure.group.population PlanDefinition PlanDefinition.action RequestGroup RequestGroup.action",
  "workflow-episodeOfCare":
    "Appointment ChargeItem Composition Consent DetectedIssue DocumentReference EnrollmentRequest EnrollmentResponse FamilyMemberHistory Flag Goal ImagingStudy Immunization ImmunizationEvaluation ImmunizationRecommendation Invoice List MeasureReport MedicationAdministration MedicationDispense MedicationRequest MedicationStatement MolecularSequence RequestGroup ResearchSubject RiskAssessment SupplyDelivery SupplyRequest VisionPrescription",
  "workflow-relatedArtifact": "ConceptMap Observation.component",
  "workflow-researchStudy": "DocumentReference ServiceRequest",
  "workflow-supportingInfo": "DocumentReference Encounter",
};

const onElement = (...codes: string[]): string =>
  `%resource is StructureDefinition and type.exists(${codes.map((code) => `code = '${code}'`).join(" or ")})`;

/**
 * For the context invariants of R4 that the extension pack has changed: R4's, and where the pack allows the
 * extension besides. With nothing more, the pack has dropped the invariant.
 */
export const LATER_INVARIANTS: FhirVersion["laterContextInvariants"] = {
  "questionnaire-choiceOrientation": ["type='choice' or type='open-choice'", onElement("Coding")],
  "questionnaire-displayCategory": ["type!='display'"],
  "questionnaire-maxOccurs": [
    "type!='display' and (repeats=true or %extension.valueInteger=1)",
    "type!='display' or repeats=false or (repeats.empty() and required.empty())",
  ],
  "questionnaire-minOccurs": [
    "type!='display' and (required=true or %extension.valueInteger=0)",
    "type!='display' and required.exists() and required.hasValue().not()",
  ],
  "questionnaire-referenceFilter": ["type='reference'", onElement("Reference")],
  "questionnaire-referenceProfile": ["type='reference'", onElement("Reference")],
  "questionnaire-referenceResource": ["type='reference'", onElement("Reference")],
  "questionnaire-sliderStepValue": ["type='integer'", onElement("integer")],
  "questionnaire-unit": ["type='integer' or type='decimal'", onElement("integer", "decimal")],
  "questionnaire-unitOption": ["type='quantity'", onElement("Quantity")],
  "questionnaire-unitValueSet": ["type='quantity'", onElement("Quantity")],
};
