import { Parameters } from "@igsmith/r4/Parameters";
import * as uapi from "@uapi/models";
import {
  referenceTo,
  UapiCoverageEligibilityResponse,
  UapiMedicationRequest,
  UapiPatient,
} from "@uapi/models";

// The guide's own code systems are not bundled, so codes that are bound to them are placeholders.
const placeholder = (code: string) => ({ system: "https://example.org/codes", code });

export const patient = UapiPatient.builder()
  .setId("maya")
  .addIdentifier({
    use: "official",
    type: { coding: [{}] },
    system: "https://example.org/patients",
    value: "4711",
  })
  .addName({ family: "Stone", given: ["Maya"] })
  .addTelecomPhone({ value: "5550100123", use: "home" })
  .addTelecomEmail((email) => email.setValue("maya@example.org").setUse("work"))
  .setBirthDate("1980-04-02")
  .addAddress({ line: ["1 Main St"], city: "Fresno", state: "CA", postalCode: "93650" })
  .addCommunication({ language: { coding: [{ code: "en" }] }, preferred: true })
  .setGeneralPractitioner({ reference: "Practitioner/lee" })
  .setManagingOrganization({ reference: "Organization/clinic" })
  .build();

export const medicationRequest = UapiMedicationRequest.builder()
  .setMedicationCodeableConcept((medication) =>
    medication
      .addCodingCodingFromSystem1({ code: "product" })
      .addCodingCodingFromSystem2({ code: "regimen" }),
  )
  .setSubject(referenceTo(patient))
  .setRequester({ reference: "Practitioner/lee" })
  .setDosageInstruction((dosage) => dosage.addDoseAndRate({ doseQuantity: { value: 150, unit: "mg" } }))
  .setDispenseRequest((dispense) =>
    dispense
      .addDispenserInstruction({ text: "Keep cold" })
      .addDispenseQuantityDetail({ dispenseQuantity: { value: 2 }, dispenseUnit: "vial" }),
  )
  .build();

export const eligibilityResponse = UapiCoverageEligibilityResponse.builder()
  .setGpfShipmentMethod({ coding: [placeholder("upfront")] })
  .setStatusOutcome({ text: "Covered" })
  .setPriorAuthTAT("5 days")
  .setPredAuthTAT("10 days")
  .setPcpReferralRequired("Yes")
  .setPreReferralEffectiveDate("2025-01-01")
  .setPcpReferralOnFile("Yes")
  .setPcpReferralRecertificationDate("2026-01-01")
  .setSpendDownFrequency("Monthly")
  .setPeerToPeerAvailable("No")
  .setNoOfAppealsAllowed("2")
  .setAppealSubmissionDeadline("60 days")
  .setAdditionalDocumentsRequired("Chart notes")
  .setEstimatedAppealTAT("30 days")
  .setBillingInstructions("Bill the medical benefit")
  .setBenefitsSummary("Covered after the deductible")
  .setSpecialtyPharmacy({ text: "Valley Specialty" })
  .setStatus("active")
  .addPurpose("benefits")
  .setPatient(referenceTo(patient))
  .setCreated("2025-03-01")
  .setRequest({ reference: "CoverageEligibilityRequest/1" })
  .setOutcome("complete")
  .setInsurer({ reference: "Organization/payer" })
  .addInsurance((insurance) =>
    insurance.setCoverage({ reference: "Coverage/1" }).addItem((item) =>
      item
        .setProductOrService((product) =>
          product
            .setCodingProductService(placeholder("infusion"))
            .setCodingJcode(placeholder("j-code"))
            .setCodingPreDetermination(placeholder("predetermination")),
        )
        .addBenefit({ type: { coding: [{ code: "copay" }] }, allowedMoney: { value: 25, currency: "USD" } })
        .setAuthorizationSupporting({ coding: [{ code: "chart-notes" }] }),
    ),
  )
  .build();

export const quantityDetail = uapi.DispenseQuantityDetail.builder()
  .setDispenseQuantity({ value: 2 })
  .setDispenseUnit("vial")
  .build();
export const instruction = uapi.DispenserInstruction.builder()
  .setValueAnnotation({ text: "Keep cold" })
  .build();
export const shipment = uapi.GpfShipmentMethod.builder()
  .setValueCodeableConcept({ coding: [placeholder("upfront")] })
  .build();
export const outcome = uapi.StatusOutcome.builder().setValueCodeableConcept({ text: "Covered" }).build();
export const pharmacy = uapi.SpecialtyPharmacy.builder().setValueCodeableConcept({ text: "Valley" }).build();
export const documents = uapi.AdditionalDocumentsRequired.builder().setValueString("Chart notes").build();
export const deadline = uapi.AppealSubmissionDeadline.builder().setValueString("60 days").build();
export const summary = uapi.BenefitsSummary.builder().setValueString("Covered").build();
export const billing = uapi.BillingInstructions.builder().setValueString("Bill the medical benefit").build();
export const appealTime = uapi.EstimatedAppealTAT.builder().setValueString("30 days").build();
export const appeals = uapi.NoOfAppealsAllowed.builder().setValueString("2").build();
export const referralOnFile = uapi.PcpReferralOnFile.builder().setValueString("Yes").build();
export const recertification = uapi.PcpReferralRecertificationDate.builder().setValueString("2026").build();
export const referralRequired = uapi.PcpReferralRequired.builder().setValueString("Yes").build();
export const peerToPeer = uapi.PeerToPeerAvailable.builder().setValueString("No").build();
export const referralStart = uapi.PreReferralEffectiveDate.builder().setValueString("2025-01-01").build();
export const predeterminationTime = uapi.PredAuthTAT.builder().setValueString("10 days").build();
export const authorizationTime = uapi.PriorAuthTAT.builder().setValueString("5 days").build();
export const spendDown = uapi.SpendDownFrequency.builder().setValueString("Monthly").build();
export const planYear = uapi.PlanYear.builder().setValueString("2025").build();
export const referenceNumber = uapi.ReferenceNumber.builder().setValueString("r-1").build();
export const timestamp = uapi.MessageTimestamp.builder().setValueDateTime("2025-03-01").build();
export const contactMethod = uapi.PreferredContactMethod.builder()
  .setValueCodeableConcept({ text: "Phone" })
  .build();
export const contactTime = uapi.PreferredContactTime.builder()
  .setValueCodeableConcept({ text: "Morning" })
  .build();

export const practitioner = uapi.UapiPractitioner.builder()
  .setPreferredContactMethod({ text: "Phone" })
  .setPreferredContactTime({ text: "Morning" })
  .addIdentifier({ use: "official", system: "https://example.org/staff", value: "7" })
  .addName({ family: "Lee" })
  .build();

export const organization = uapi.UapiOrganization.builder()
  .addIdentifier({ system: "https://vendor.example", value: "CLINIC-7" })
  .setType({ text: "Practice" })
  .setName("Valley Clinic")
  .addTelecom({ system: "phone", value: "5550100200" })
  .build();

export const coverage = uapi.UapiCoverage.builder()
  .setPlanYear("2025")
  .setReferenceNumber("r-1")
  .setStatus("active")
  .setType({ text: "Medical" })
  .setSubscriber(referenceTo(patient))
  .setBeneficiary(referenceTo(patient))
  .addPayor({ reference: "Organization/payer" })
  .addClass({
    type: { coding: [{ system: "http://terminology.hl7.org/CodeSystem/coverage-class", code: "plan" }] },
    value: "Gold",
  })
  .build();

const at = (path: string) => `https://vendor.example/fhir/${path}`;

export const header = uapi.UapiMessageHeader.builder()
  .setId("ask")
  .setTimestamp("2025-03-01")
  .setEventCoding({ code: "query-message" })
  .setSender({ identifier: { use: "usual", system: "https://vendor.example", value: "CLINIC-7" } })
  .setSource({ name: "Vendor", endpoint: "https://vendor.example" })
  .setFocus({ reference: "Parameters/p" })
  .build();

const parameters = Parameters.builder()
  .setId("p")
  .addParameter({
    name: "requester-patient",
    valueReference: { reference: "Patient/maya", identifier: { value: "4711" } },
  })
  .build();

export const query = uapi.UapiBundleQuery.builder()
  .setEntryMessageheader({ fullUrl: at("MessageHeader/ask"), resource: header })
  .setEntryParameters({ fullUrl: at("Parameters/p"), resource: parameters })
  .addEntryPatient({ fullUrl: at("Patient/maya"), resource: patient })
  .build();

export const searchResult = uapi.UapiBundleSearchResult.builder()
  .setId("found")
  .addLinkSelf({ url: "CoverageEligibilityResponse?status=active" })
  .build();

const found = Parameters.builder(parameters)
  .addParameter({ name: "search-result", valueReference: { reference: "Bundle/found" } })
  .build();

export const response = uapi.UapiBundleQueryResponse.builder()
  .setEntryMessageheader({ fullUrl: at("MessageHeader/ask"), resource: header })
  .setEntryParameters({ fullUrl: at("Parameters/p"), resource: found })
  .addEntryPatient({ fullUrl: at("Patient/maya"), resource: patient })
  .addEntryQueryResult({ fullUrl: at("Bundle/found"), resource: searchResult })
  .build();
