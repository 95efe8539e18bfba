// The four PAS Bundles, and what they hold beside a Claim.
import * as pas from "@davinci-pas/models";
import {
  authorizedDetail,
  claim,
  identifier,
  inquiry,
  residence,
  rangeEnd,
  referenceNumber,
  authorization,
  traceNumber,
  transmission,
} from "./davinci-pas.js";
import { concept, hcpcs, parsed, to, x12 } from "./common.js";

const usCore = (id: string, rest: object) => ({
  url: `http://hl7.org/fhir/us/core/StructureDefinition/us-core-${id}`,
  ...rest,
});
const hl7 = (system: string, code: string) =>
  concept(`http://terminology.hl7.org/CodeSystem/${system}`, code);
const subject = to("Patient/maya");
const npi = { system: "http://hl7.org/fhir/sid/us-npi", value: "1234567893" };

export const issueDate = pas.ItemPreAuthIssueDate.builder().setValueDate("2025-03-02").build();
export const period = pas.ItemPreAuthPeriod.builder().setValuePeriod({ end: "2025-03-31" }).build();
export const serviceDate = pas.ItemRequestedServiceDate.builder().setValueDateTime("2025-03-05").build();
export const followup = pas.ErrorFollowupAction.builder().setValueCodeableConcept(x12(889, "C")).build();
export const errorPath = pas.ErrorPath.builder().setValueString("Bundle.entry[0]").build();
export const errorElement = pas.ErrorElement.builder().setProcessNote(1).setError("2000E").build();
export const diagnosis = pas.CommunicatedDiagnosis.builder()
  .setValueCodeableConcept(concept("http://hl7.org/fhir/sid/icd-10-cm", "J44.9"))
  .build();
export const military = pas.MilitaryStatus.builder().setValueCodeableConcept(x12(584, "RU")).build();
export const patientStatus = pas.PatientStatus.builder()
  .setValueCodeableConcept(concept("https://example.org/patient-status", "30"))
  .build();
export const changed = pas.InfoChanged.builder().setValueCode("changed").build();
export const cancelled = pas.InfoCancelledFlag.builder().setValueBoolean(false).build();
export const lineNumber = pas.ServiceLineNumber.builder().setValuePositiveInt(1).build();
export const contentModifier = pas.ContentModifier.builder()
  .setValueCodeableConcept(concept("http://loinc.org", "18804-5"))
  .build();
export const calendar = pas.CalendarPattern.builder().setValueCodeableConcept(x12(678, "1")).build();
export const delivery = pas.DeliveryPattern.builder().setValueCodeableConcept(x12(679, "A")).build();
export const reviewAction = pas.ReviewAction.builder()
  .setCode(x12(306, "A1"))
  .setNumber("A-101")
  .setSecondSurgicalOpinionFlag(false)
  .addReasonCode(concept("https://codesystem.x12.org/external/886", "01"))
  .build();
export const provider = pas.ItemAuthorizedProvider.builder()
  .setProvider(to("Practitioner/lee"))
  .setProviderType(x12(98, "SJ"))
  .build();
export const timing = pas.PASTiming.builder()
  .setCalendarPattern(x12(678, "1"))
  .setDeliveryPattern(x12(679, "A"))
  .build();

const categories = (broad: string, detailed: string) => ({
  extension: [
    { url: "text", valueString: "As stated" },
    { url: "ombCategory", valueCoding: { system: "urn:oid:2.16.840.1.113883.6.238", code: broad } },
    { url: "detailed", valueCoding: { system: "urn:oid:2.16.840.1.113883.6.238", code: detailed } },
  ],
});
const person = {
  extension: [
    usCore("race", categories("2106-3", "2108-9")),
    usCore("ethnicity", categories("2135-2", "2148-5")),
    usCore("birthsex", { valueCode: "F" }),
    usCore("sex", { valueCode: "UNK" }),
    usCore("genderIdentity", { valueCodeableConcept: { text: "Woman" } }),
    usCore("tribal-affiliation", {
      extension: [
        { url: "tribalAffiliation", valueCodeableConcept: { text: "As stated" } },
        { url: "isEnrolled", valueBoolean: false },
      ],
    }),
  ],
  identifier: [{ type: hl7("v2-0203", "MB"), system: "https://payer.example/members", value: "m-1" }],
  name: [{ family: "Stone" }],
  gender: "female",
  birthDate: "1980-04-02",
};
export const beneficiary = parsed(pas.PASBeneficiary, person);
export const subscriber = parsed(pas.PASSubscriber, {
  ...person,
  extension: [...person.extension, military],
});

export const coverage = parsed(pas.PASCoverage, {
  status: "active",
  beneficiary: subject,
  relationship: { coding: [...x12(1069, "18").coding, ...hl7("subscriber-relationship", "self").coding] },
  payor: [to("Organization/payer")],
});

/** These identifiers and one that is in no slice, each with the extensions of a PAS identifier. */
const identifiers = (...sliced: object[]) =>
  [...sliced, { system: "https://example.org/ids", value: "1" }].map((each) => ({
    ...each,
    extension: identifier.extension,
  }));
const organization = {
  identifier: identifiers(
    npi,
    { system: "urn:oid:2.16.840.1.113883.4.7", value: "12D4567890" },
    { system: "urn:oid:2.16.840.1.113883.6.300", value: "12345" },
    { system: "http://terminology.hl7.org/NamingSystem/USEIN", value: "123456789" },
  ),
  active: true,
  name: "Valley Health",
};
export const anyOrganization = parsed(pas.PASOrganization, organization);
export const insurer = parsed(pas.PASInsurer, organization);
export const requestor = parsed(pas.PASRequestor, organization);
export const practitioner = parsed(pas.PASPractitioner, {
  identifier: identifiers(npi),
  name: [{ family: "Lee" }],
});
export const role = parsed(pas.PASPractitionerRole, { practitioner: to("Practitioner/lee") });

export const encounter = parsed(pas.PASEncounter, {
  extension: [patientStatus, residence],
  status: "planned",
  class: hl7("v3-ActCode", "IMP").coding[0],
  type: [x12(1315, "2")],
  subject,
});

const order = { status: "active", intent: "order" };
export const serviceRequest = parsed(pas.PASServiceRequest, {
  extension: [rangeEnd],
  ...order,
  code: hcpcs("G0299"),
  subject,
});
export const deviceRequest = parsed(pas.PASDeviceRequest, {
  ...order,
  codeCodeableConcept: hcpcs("E0424"),
  subject,
});
export const nutritionOrder = parsed(pas.PASNutritionOrder, {
  ...order,
  patient: subject,
  dateTime: "2025-03-01",
  enteralFormula: { baseFormulaType: hcpcs("B4150") },
});
export const medicationRequest = parsed(pas.PASMedicationRequest, {
  extension: [
    usCore("medication-adherence", {
      extension: [
        { url: "medicationAdherence", valueCodeableConcept: { text: "As prescribed" } },
        { url: "dateAsserted", valueDateTime: "2025-03-01" },
        { url: "informationSource", valueCodeableConcept: { text: "Patient" } },
      ],
    }),
  ],
  ...order,
  category: [hl7("medicationrequest-category", "community")],
  medicationCodeableConcept: { text: "Tiotropium" },
  subject,
  requester: to("Practitioner/lee"),
});
export const communicationRequest = parsed(pas.PASCommunicationRequest, {
  status: "active",
  payload: [{ extension: [lineNumber, diagnosis, contentModifier], contentString: "11506-3" }],
});

const marked = <Part extends { extension?: readonly object[] | undefined }>(part: Part) => ({
  ...part,
  extension: [...(part.extension ?? []), changed],
  modifierExtension: [cancelled],
});
export const update = parsed(pas.PASClaimUpdate, {
  ...claim,
  meta: { profile: [pas.PASClaimUpdate.url] },
  related: [{ claim: to("Claim/earlier"), relationship: hl7("ex-relatedclaimrelationship", "prior") }],
  supportingInfo: [...(claim.supportingInfo ?? []), { sequence: 6, category: { text: "Other" } }].map(marked),
  item: claim.item.map(marked),
});

const answer = {
  extension: [transmission],
  status: "active",
  type: claim.type,
  use: "preauthorization",
  patient: subject,
  created: "2025-03-02",
  insurer: claim.insurer,
  outcome: "complete",
  item: [
    {
      extension: [
        issueDate,
        period,
        authorization,
        referenceNumber,
        serviceDate,
        authorizedDetail,
        traceNumber,
        provider,
      ],
      itemSequence: 1,
      adjudication: [{ extension: [reviewAction], category: hl7("adjudication", "submitted") }],
    },
  ],
  error: [{ extension: [followup, errorElement, errorPath], code: x12(901, "33") }],
};
const withDiagnosis = {
  ...answer,
  item: answer.item.map((item) => ({ ...item, extension: [...item.extension, diagnosis] })),
};
export const anyResponse = parsed(pas.PASClaimResponseBase, answer);
export const response = parsed(pas.PASClaimResponse, withDiagnosis);
export const inquiryResponse = parsed(pas.PASClaimInquiryResponse, withDiagnosis);

const holding = (resource: { resourceType: string }) => ({
  identifier: { value: "b-1" },
  type: "collection",
  timestamp: "2025-03-01T09:30:00Z",
  entry: [
    { fullUrl: `https://clinic.example.org/${resource.resourceType}/1`, resource: { ...resource, id: "1" } },
    { fullUrl: "https://clinic.example.org/Patient/maya", resource: { ...beneficiary, id: "maya" } },
  ],
});
export const requestBundle = parsed(pas.PASRequestBundle, holding(claim));
export const inquiryBundle = parsed(pas.PASInquiryRequestBundle, holding(inquiry));
export const responseBundle = parsed(pas.PASResponseBundle, holding(response));
export const inquiryResponseBundle = parsed(pas.PASInquiryResponseBundle, holding(inquiryResponse));
