import * as pas from "@davinci-pas/models";
import {
  PASClaim,
  PASClaimInquiry,
  PASDocumentReference,
  PASIdentifier,
  PASMetricData,
  PASQuantity,
  referenceTo,
} from "@davinci-pas/models";
import { hcpcs, x12 } from "./common.js";

const california = { coding: [{ system: "https://www.usps.com/", code: "CA" }] };
const atHome = {
  coding: [
    {
      system: "https://www.cms.gov/Medicare/Coding/place-of-service-codes/Place_of_Service_Code_Set",
      code: "12",
    },
  ],
};
const march = { start: "2025-03-01", end: "2025-03-31" };
const clinic = { reference: "Organization/clinic" };
const parties = { applicationSenderCode: "CLINIC", applicationReceiverCode: "PAYER" };
const homebound = { category: x12(1136, "75"), indicator: true };

export const identifier = PASIdentifier.builder()
  .setSubDepartment("Home care")
  .setJurisdiction(california)
  .setSystem("https://clinic.example.org/claims")
  .setValue("c-17")
  .build();

export const quantity = PASQuantity.builder().setValue(12).setUnit("visits").build();

export const document = PASDocumentReference.builder()
  .setId("note")
  .setStatus("current")
  .setType({ coding: [{ system: "http://loinc.org", code: "11506-3" }] })
  .addCategoryUscore({
    coding: [
      {
        system: "http://hl7.org/fhir/us/core/CodeSystem/us-core-documentreference-category",
        code: "clinical-note",
      },
    ],
  })
  .setSubject({ reference: "Patient/maya" })
  .addContent({ attachment: { contentType: "text/plain", data: "U3RhYmxlLg==" } })
  .build();

export const claim = PASClaim.builder()
  .setTransmissionIdentifiers(parties)
  .setLevelOfServiceType(x12(1338, "U"))
  .addConditionCode({ ...homebound, code: [x12(1321, "IH")] })
  .setHomeHealthCareInformation({ prognosis: x12(923, "3"), date: "2025-03-01" })
  .setAuthorizationNumber("A-100")
  .setAdministrationReferenceNumber("R-200")
  .setEncounter({ reference: "Encounter/visit" })
  .addIdentifier(identifier)
  .setType({ coding: [{ system: "http://terminology.hl7.org/CodeSystem/claim-type", code: "professional" }] })
  .setPatient({ reference: "Patient/maya" })
  .setCreated("2025-03-01")
  .setInsurer({ reference: "Organization/payer" })
  .setProvider(clinic)
  .setPriority({ text: "Normal" })
  .addCareTeamOverallClaimMember({ sequence: 1, provider: clinic })
  .addCareTeamItemClaimMember((member) => member.setSequence(2).setProvider(clinic))
  .setSupportingInfoPatientEvent({ sequence: 1, timingPeriod: march })
  .setSupportingInfoAdmissionDates({ sequence: 2, timingPeriod: march })
  .setSupportingInfoDischargeDates({ sequence: 3, timingDate: "2025-03-31" })
  .addSupportingInfoAdditionalInformation((info) =>
    info
      .setSequence(4)
      .setDocumentInformation({ reportTypeCode: x12(755, "PY") })
      .setValueReference(referenceTo(document)),
  )
  .addSupportingInfoMessageText({ sequence: 5, valueString: "Lives alone" })
  .addDiagnosis((diagnosis) =>
    diagnosis
      .setSequence(1)
      .setRecordedDate("2025-02-20")
      .setDiagnosisCodeableConcept({
        coding: [{ system: "http://hl7.org/fhir/sid/icd-10-cm", code: "J44.9" }],
      }),
  )
  .addInsurance({ sequence: 1, coverage: { reference: "Coverage/1" } })
  .setAccident({ date: "2025-02-19" })
  .addItem((item) =>
    item
      .addItemTraceNumber(identifier)
      .setAuthorizationNumber("A-101")
      .setAdministrationReferenceNumber("R-201")
      .setRequestType(x12(1525, "HS"))
      .setCertificationType(x12(1322, "I"))
      .setProductOrServiceCodeEnd(hcpcs("G0300"))
      .setEpsdtIndicator(false)
      .setNursingHomeResidentialStatus(x12(1345, "2"))
      .setNursingHomeLevelOfCare(x12(1337, "1"))
      .setRevenueUnitRateLimit(80)
      .setRequestedService({ reference: "ServiceRequest/nursing" })
      .setSequence(1)
      .setCategory(x12(1365, "42"))
      .setProductOrService(hcpcs("G0299"))
      .setServicedPeriod(march)
      .setLocationCodeableConcept(atHome)
      .setQuantity(quantity),
  )
  .build();

export const inquiry = PASClaimInquiry.builder()
  .setTransmissionIdentifiers(parties)
  .setLevelOfServiceType(x12(1338, "U"))
  .addConditionCode((condition) =>
    condition.setCategory(x12(1136, "75")).setIndicator(true).addCode(x12(1321, "IH")),
  )
  .setHomeHealthCareInformation({ prognosis: x12(923, "3"), date: "2025-03-01" })
  .setAuthorizationNumber("A-100")
  .setAdministrationReferenceNumber("R-200")
  .setCertificationType(x12(1322, "I"))
  .setIdentifier((id) => id.setValue("q-18").setSubDepartment("Home care"))
  .setType(claim.type)
  .setPatient(claim.patient)
  .setCreated("2025-03-05")
  .setInsurer(claim.insurer)
  .setProvider(claim.provider)
  .setPriority(claim.priority)
  .addCareTeamOverallClaimMember({ sequence: 1, provider: clinic })
  .addCareTeamItemClaimMember({ sequence: 2, provider: clinic })
  .setSupportingInfoPatientEvent((event) => event.setSequence(1).setTimingPeriod(march))
  .setSupportingInfoAdmissionDates({ sequence: 2, timingPeriod: march })
  .setSupportingInfoDischargeDates({ sequence: 3, timingDate: "2025-03-31" })
  .addInsurance(claim.insurance[0])
  .setAccident({ date: "2025-02-19" })
  .addItem((item) =>
    item
      .addItemTraceNumber({ value: "t-1" })
      .setAuthorizationNumber("A-101")
      .setAdministrationReferenceNumber("R-201")
      .setRequestType(x12(1525, "HS"))
      .setCertificationType(x12(1322, "I"))
      .setProductOrServiceCodeEnd(hcpcs("G0300"))
      .setCertIssueDate({ valueDate: "2025-03-02" })
      .setCertExpirationDate({ valueDate: "2025-03-31" })
      .setCertEffectiveDate({ valuePeriod: march })
      .setReviewActionCode(x12(306, "A1"))
      .setSequence(1)
      .setProductOrService(hcpcs("G0299"))
      .setServicedPeriod(march),
  )
  .build();

export const metrics = PASMetricData.builder()
  .setSource("provider-src")
  .setProviderId({ value: "1234567893" })
  .setGroupId({ value: "1245319599" })
  .setPayerId({ system: "https://example.org/payers", value: "acme" })
  .addExchange({ type: "initial", method: "fhir", requestTime: "2025-03-01T09:30:00Z", httpResponse: "200" })
  .addItemDetail((detail) => detail.setItem(hcpcs("G0299")).addAaaCodes({ loopID: "2000E", aaaCode: "33" }))
  .build();

export const authorizedDetail = pas.ItemAuthorizedDetail.builder()
  .setProductOrServiceCode(hcpcs("G0299"))
  .setProductOrServiceCodeEnd(hcpcs("G0300"))
  .setModifier(hcpcs("GY"))
  .setUnitPrice({ value: 80, currency: "USD" })
  .setQuantity({ value: 12 })
  .setEpsdtIndicator(false)
  .setNursingHomeLevelOfCare(x12(1337, "1"))
  .setRevenue({ coding: [{ system: "https://www.nubc.org/CodeSystem/RevenueCodes", code: "0551" }] })
  .setRevenueUnitRateLimit(80)
  .setAuthorizedService({ reference: "ServiceRequest/nursing" })
  .build();

export const documentInformation = pas.DocumentInformation.builder()
  .setReportTypeCode(x12(755, "PY"))
  .setTransmissionMethod(x12(756, "EL"))
  .setControlNumber("d-1")
  .setDescription("Progress note")
  .build();

export const transmission = pas.TransmissionIdentifiers.builder()
  .setApplicationSenderCode("CLINIC")
  .setApplicationReceiverCode("PAYER")
  .setInterchangeSenderID("S-1")
  .setInterchangeReceiverID("R-1")
  .build();

export const condition = pas.ConditionCode.builder()
  .setCategory(x12(1136, "75"))
  .setIndicator(true)
  .addCode(x12(1321, "IH"))
  .build();
export const homeCare = pas.HomeHealthCareInformation.builder()
  .setPrognosis(x12(923, "3"))
  .setDate("2025-03-01")
  .build();
export const effective = pas.CertificationEffectiveDate.builder().setValuePeriod(march).build();
export const expiration = pas.CertificationExpirationDate.builder().setValuePeriod(march).build();
export const issued = pas.CertificationIssueDate.builder().setValuePeriod(march).build();
export const recorded = pas.DiagnosisRecordedDate.builder().setValueDate("2025-02-20").build();
export const referenceNumber = pas.AdministrationReferenceNumber.builder().setValueString("R-200").build();
export const authorization = pas.AuthorizationNumber.builder().setValueString("A-100").build();
export const scope = pas.CareTeamClaimScope.builder().setValueBoolean(true).build();
export const certification = pas.CertificationType.builder().setValueCodeableConcept(x12(1322, "I")).build();
export const epsdt = pas.EPSDTIndicator.builder().setValueBoolean(false).build();
export const jurisdiction = pas.IdentifierJurisdiction.builder().setValueCodeableConcept(california).build();
export const subDepartment = pas.IdentifierSubDepartment.builder().setValueString("Home care").build();
export const traceNumber = pas.ItemTraceNumber.builder().setValueIdentifier(identifier).build();
export const serviceLevel = pas.LevelOfServiceCode.builder().setValueCodeableConcept(x12(1338, "U")).build();
export const careLevel = pas.NursingHomeLevelOfCare.builder().setValueCodeableConcept(x12(1337, "1")).build();
export const residence = pas.NursingHomeResidentialStatus.builder()
  .setValueCodeableConcept(x12(1345, "2"))
  .build();
export const rangeEnd = pas.ProductOrServiceCodeEnd.builder().setValueCodeableConcept(hcpcs("G0300")).build();
export const service = pas.RequestedService.builder()
  .setValueReference({ reference: "DeviceRequest/1" })
  .build();
export const rateLimit = pas.RevenueUnitRateLimit.builder().setValueDecimal(80.5).build();
export const review = pas.ReviewActionCode.builder().setValueCodeableConcept(x12(306, "A1")).build();
export const requestType = pas.ServiceItemRequestType.builder()
  .setValueCodeableConcept(x12(1525, "HS"))
  .build();
