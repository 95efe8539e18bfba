// The profiles that IL Core's Patient, MedicationRequest and the other three refer to.
import * as il from "@il-core/models";
import { statisticalArea } from "./il-core.js";
import { concept, core, parsed, to } from "./common.js";

const moh = (system: string, code: string) => concept(`http://fhir.health.gov.il/cs/${system}`, code);
const id = (system: string, value: string) => ({
  system: system.includes("/") ? system : `http://fhir.health.gov.il/identifier/${system}`,
  value,
});
const hl7 = (system: string, code: string) =>
  concept(`http://terminology.hl7.org/CodeSystem/${system}`, code);
const snomed = (code: string) => concept("http://snomed.info/sct", code);
const subject = to("Patient/noa");
const doctors = "http://practitioners.health.gov.il/Practitioners";
const nurses = "http://practitioners.health.gov.il/Nurses";
const passport = { type: hl7("v2-0203", "PPN"), ...id("http://hl7.org/fhir/sid/passport-FRA", "19AB12345") };
const masked = { url: core("data-absent-reason"), valueCode: "masked" };
const name = [
  ...["he", "en", "ar"].map((valueCode) => ({
    extension: [{ url: core("language"), valueCode }, masked],
    family: "Katz",
  })),
  { extension: [masked], family: "Cohen" },
];
const relativeDate = {
  extension: [
    {
      url: core("relative-date"),
      extension: [
        { url: "event", valueCodeableConcept: { text: "Admission" } },
        { url: "relationship", valueCode: "after" },
        { url: "offset", valueDuration: { value: 2, system: "http://unitsofmeasure.org", code: "d" } },
      ],
    },
  ],
};

export const carePlan = parsed(il.ILCoreCarePlan, { status: "active", intent: "plan", subject });
export const careTeam = parsed(il.ILCoreCareTeam, { subject });
export const communicationRequest = parsed(il.ILCoreCommunicationRequest, { status: "active", subject });
export const device = parsed(il.ILCoreDevice, { patient: subject });
export const group = parsed(il.ILCoreGroup, { type: "person", actual: true, member: [{ entity: subject }] });
export const recommendation = parsed(il.ILCoreImmunizationRecommendation, {
  patient: subject,
  date: "2025-03-01",
  recommendation: [{ vaccineCode: [{ text: "Influenza" }], forecastStatus: { text: "Due" } }],
});

export const condition = parsed(il.ILCoreCondition, {
  category: [hl7("condition-category", "encounter-diagnosis")],
  code: snomed("22253000"),
  subject,
  recorder: { extension: [{ url: core("alternate-reference"), valueReference: to("Device/monitor") }] },
});

export const coverage = parsed(il.ILCoreCoverage, {
  status: "active",
  beneficiary: subject,
  payor: [to("Organization/maccabi")],
  class: [{ type: hl7("coverage-class", "plan"), value: "Basic" }],
});

export const payingEntity = il.EncounterPayingEntity.builder()
  .setValueCodeableConcept(moh("paying-entity-moh", "103"))
  .build();
export const movement = il.MovementSequenceNumber.builder().setValueString("2").build();
export const visitorType = il.EncounterVisitorType.builder()
  .setValueCodeableConcept(moh("patient-visitor-type-moh", "1"))
  .build();
export const practice = il.QualificationPractice.builder()
  .setValueCodeableConcept(moh("practitioner-profession-moh", "1"))
  .build();

export const encounter = parsed(il.ILCoreEncounter, {
  extension: [
    { url: core("encounter-modeOfArrival"), valueCoding: moh("patient-mode-of-arrival-moh", "10").coding[0] },
    movement,
    payingEntity,
  ],
  status: "finished",
  class: hl7("v3-ActCode", "AMB").coding[0],
  type: [{ text: "Video call", ...snomed("185316007") }],
  subject: { ...subject, extension: [visitorType] },
  participant: [{ type: [hl7("v3-ParticipationType", "PPRF")], individual: to("Practitioner/katz") }],
  reasonCode: [moh("patient-visit-reason-moh", "0")],
});

export const location = parsed(il.ILCoreLocation, {
  name: "Clinic",
  mode: "instance",
  address: { extension: [statisticalArea], city: "Haifa" },
});

export const medication = parsed(il.ILCoreMedication, {
  extension: [{ url: il.ILCoreNarcoticMedication.url, valueBoolean: true }],
  code: { text: "Morphine" },
});

const kilograms = (value: number) => ({ value, system: "http://unitsofmeasure.org", code: "kg" });
const measured = { code: { text: "Load" }, referenceRange: [{ low: kilograms(1), high: kilograms(9) }] };
const observed = (result: object, part = result) =>
  parsed(il.ILCoreObservation, {
    status: "final",
    subject,
    ...measured,
    ...result,
    component: [{ ...measured, ...part }],
  });
export const measurement = observed({ valueQuantity: kilograms(5) });
export const finding = observed({ valueCodeableConcept: snomed("22253000") });
export const notPerformed = observed(
  {
    dataAbsentReason: {
      coding: [
        ...moh("il-core-not-performed-reason", "not-performed-patient-reason").coding,
        ...hl7("data-absent-reason", "not-performed").coding,
      ],
    },
  },
  {},
);

export const organization = parsed(il.ILCoreOrganization, {
  identifier: [
    id("http://institutions.health.gov.il/Institutions", "01101"),
    id("legal-entity", "500000001"),
    id("moe-institute-symbol", "123456"),
    id("moh-hospital-department", "01101-10000"),
    id("http://fhir.health.gov.il/cs/paying-entity-moh", "103"),
  ],
  type: [moh("institution-type-moh", "99"), moh("department-type-moh", "10000")],
  name: "Clinic",
});

const qualification = (certificate: string, field: object, ...identifier: object[]) => ({
  extension: [{ url: il.QualificationPractice.url, valueCodeableConcept: field }],
  identifier,
  code: moh(`practitioner-certificate-type-${certificate === "SW" ? "molsa" : "moh"}`, certificate),
});
const profession = (code: string) => moh("practitioner-profession-moh", code);
const specialty = moh("practitioner-expertise-moh", "1");
const socialWork = { coding: [{ ...profession("45").coding[0], display: "עבודה סוציאלית" }] };

export const practitioner = parsed(il.ILCorePractitioner, {
  identifier: [
    id(doctors, "1-12345"),
    id(nurses, "23456"),
    id("molsa-socialworker-lic", "345"),
    id("il-national-id", "000000018"),
    id("pna-national-id", "900000001"),
    id("encrypted-pna-id-primary-moh", "5be0c3a1"),
    id("encrypted-id-primary-moh", "9f2c41d7"),
    passport,
    { ...passport, ...id("encrypted-passport-AFG", "77c1") },
  ],
  name,
  qualification: [
    qualification("1", profession("1"), id(doctors, "1-12345")),
    qualification("2", profession("1"), id(doctors, "1-12345")),
    qualification("5", specialty, id("practitioner-expertise", "456"), id("nurse-expertise", "4-56")),
    qualification("13", specialty, id("practitioner-instructor", "567")),
    qualification("102", profession("101"), id(nurses, "23456")),
    qualification("26", profession("101"), id(nurses, "23456")),
    qualification("110", moh("practitioner-advanced-course-moh", "5"), id("nurse-advanced-course", "5-67")),
    qualification("SW", socialWork, id("molsa-socialworker-lic", "345")),
  ],
});

export const role = parsed(il.ILCorePractitionerRole, {
  practitioner: to("Practitioner/katz"),
  telecom: [{ system: "phone", value: "03-5550100" }],
});

export const procedure = parsed(il.ILCoreProcedure, {
  status: "completed",
  code: snomed("387713003"),
  subject,
  performedDateTime: "2025-03-03",
  _performedDateTime: relativeDate,
});

export const relatedPerson = parsed(il.ILCoreRelatedPerson, {
  extension: [il.AdminParentName.builder().setGiven("Dana").setRole("MTH").build()],
  identifier: [
    id("il-national-id", "000000018"),
    id("pna-national-id", "900000001"),
    id("encrypted-pna-id-primary-moh", "5be0c3a1"),
    id("encrypted-id-primary-moh", "9f2c41d7"),
    passport,
  ],
  patient: subject,
  relationship: [hl7("v3-RoleCode", "MTH")],
  name,
});

export const serviceRequest = parsed(il.ILCoreServiceRequest, {
  status: "active",
  intent: "order",
  category: [snomed("387713003")],
  code: { text: "Knee surgery" },
  subject,
  occurrenceDateTime: "2025-03-03",
  _occurrenceDateTime: relativeDate,
});
