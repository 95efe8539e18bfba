import { OperationOutcome } from "@igsmith/r4";
import {
  referenceTo,
  SpecialtyRxBundleError,
  SpecialtyRxBundleQuery,
  SpecialtyRxBundleQueryResponse,
  SpecialtyRxBundleQueryResponseUnsolicited,
  SpecialtyRxBundleSearchResult,
  SpecialtyRxMessageHeaderError,
  SpecialtyRxMessageHeaderQuery,
  SpecialtyRxMessageHeaderQueryResponse,
  SpecialtyRxMessageHeaderQueryResponseUnsolicited,
  SpecialtyRxOrganizationPharmacy,
  SpecialtyRxParametersQuery,
  SpecialtyRxParametersQueryResponse,
  SpecialtyRxParametersQueryResponseUnsolicited,
  SpecialtyRxPatient,
  SpecialtyRxPractitioner,
  SpecialtyRxPrescription,
  SpecialtyRxTaskSmartLaunch,
} from "@specialty-rx/models";

const server = "https://ehr.example.org/fhir";
const source = { endpoint: server };
const entry = <Resource extends { resourceType: string; id?: string | undefined }>(resource: Resource) => ({
  fullUrl: `${server}/${resource.resourceType}/${resource.id}`,
  resource,
});

export const patient = SpecialtyRxPatient.builder()
  .setId("maya")
  .setRace({
    ombCategory: [{ system: "urn:oid:2.16.840.1.113883.6.238", code: "2028-9" }],
    detailed: [{ system: "urn:oid:2.16.840.1.113883.6.238", code: "2036-2" }],
    text: "Filipino",
  })
  .setEthnicity({
    ombCategory: { system: "urn:oid:2.16.840.1.113883.6.238", code: "2135-2" },
    detailed: [{ system: "urn:oid:2.16.840.1.113883.6.238", code: "2148-5" }],
    text: "Mexican",
  })
  .setBirthsex("F")
  .addIdentifier({ system: "https://ehr.example.org/mrn", value: "4711" })
  .addName({ family: "Stone", given: ["Maya"] })
  .addTelecom({ system: "phone", value: "5550100123" })
  .setGender("female")
  .setBirthDate("1980-04-02")
  .setAddress({ line: ["1 Main St"], city: "Fresno", state: "CA", postalCode: "93650" })
  .build();

const patientAtPharmacy = SpecialtyRxPatient.builder(patient).setId("maya-at-pharmacy").build();

export const practitioner = SpecialtyRxPractitioner.builder()
  .setId("lee")
  .setIdentifierNPI({ value: "1234567893" })
  .addName({ family: "Lee", given: ["Sam"] })
  .addTelecom({ system: "pager", value: "5550100999" }) // goes after the slices, as the profile demands
  .addTelecomPhone({ value: "5550100200" })
  .addTelecomEmail({ value: "lee@example.org" })
  .addTelecomFax({ value: "5550100201" })
  .addAddress({ line: ["2 Oak Ave"], city: "Fresno", state: "CA", postalCode: "93650" })
  .build();

export const pharmacy = SpecialtyRxOrganizationPharmacy.builder()
  .setId("valley")
  .setIdentifierNPI({ value: "1245319599" })
  .setIdentifierCLIA({ value: "05D0000001" })
  .setIdentifierPharmacyNcpdpId({ value: "0512345" })
  .setActive(true)
  .setName("Valley Specialty")
  .addTelecom({ system: "phone", value: "5550100300" })
  .addAddress((address) =>
    address.addLine("3 Elm St").setCity("Fresno").setState("CA").setPostalCode("93650"),
  )
  .build();

export const prescription = SpecialtyRxPrescription.builder()
  .setId("rx")
  .setStatus("active")
  .setIntent("order")
  .setMedicationCodeableConcept({ text: "Adalimumab 40 mg pen" })
  .setSubject(referenceTo(patient))
  .setAuthoredOn("2025-03-01")
  .setRequester(referenceTo(practitioner))
  .addDosageInstruction({ text: "One pen every other week" })
  .setDispenseRequest((dispense) => dispense.setInitialFill({ quantity: { value: 2 } }))
  .build();

export const task = SpecialtyRxTaskSmartLaunch.builder()
  .setId("launch")
  .setIdentifierAppContext({ system: "https://pharmacy.example.org/contexts", value: "c-17" })
  .setStatus("requested")
  .setDescription("Answer the pharmacy's questions")
  .setFor(referenceTo(patient))
  .setAuthoredOn("2025-03-02")
  .setRequester((requester) => requester.setIdentifierPharmacyNcpdpId({ value: "0512345" }))
  .setOwner({ identifier: { value: "1234567893" } })
  .setReasonReference({ identifier: { value: "order-9" } })
  .setInputSmartClientId({ valueIdentifier: { value: "intake-app" } })
  .setInputSmartLaunchUrl({ valueUrl: "https://pharmacy.example.org/launch" })
  .build();

export const taskFromNpi = SpecialtyRxTaskSmartLaunch.builder(task)
  .setRequester((requester) => requester.setIdentifierNPI({ value: "1245319599" }))
  .build();

export const searchResult = SpecialtyRxBundleSearchResult.builder()
  .setId("found")
  .addLinkSelf({ url: `${server}/MedicationRequest?patient=maya` })
  .addEntry({ ...entry(prescription), search: { mode: "match" } })
  .build();

export const queryParameters = SpecialtyRxParametersQuery.builder()
  .setId("query")
  .addParameterQueryString({ valueString: "MedicationRequest?status=active" })
  .setParameterRequesterPatient({ valueReference: referenceTo(patientAtPharmacy) })
  .setParameterResponderPatient({ valueReference: referenceTo(patient) })
  .setParameterPrescription({ valueReference: referenceTo(prescription) })
  .setParameterPharmacy({ valueReference: referenceTo(pharmacy) })
  .setParameterPrescriber({ valueReference: referenceTo(practitioner) })
  .build();

export const queryHeader = SpecialtyRxMessageHeaderQuery.builder()
  .setId("query")
  .setSource(source)
  .setFocus(referenceTo(queryParameters))
  .build();

export const query = SpecialtyRxBundleQuery.builder()
  .setEntryMessageheader(entry(queryHeader))
  .setEntryParameters(entry(queryParameters))
  .addEntryPatient(entry(patient))
  .addEntryPatient(entry(patientAtPharmacy))
  .addEntryMedicationrequest(entry(prescription))
  .addEntryPharmacy(entry(pharmacy))
  .addEntryPractitioner(entry(practitioner))
  .build();

export const responseParameters = SpecialtyRxParametersQueryResponse.builder()
  .setId("response")
  .setParameterRequesterPatient({ valueReference: referenceTo(patientAtPharmacy) })
  .setParameterResponderPatient({ valueReference: referenceTo(patient) })
  .addParameterSearchResult({ valueReference: referenceTo(searchResult) })
  .build();

export const responseHeader = SpecialtyRxMessageHeaderQueryResponse.builder()
  .setId("response")
  .setSource(source)
  .setFocus(referenceTo(responseParameters))
  .build();

export const response = SpecialtyRxBundleQueryResponse.builder()
  .setEntryMessageheader(entry(responseHeader))
  .setEntryParameters(entry(responseParameters))
  .addEntryPatient(entry(patient))
  .addEntryPatient(entry(patientAtPharmacy))
  .addEntryQueryResult(entry(searchResult))
  .build();

export const unsolicitedParameters = SpecialtyRxParametersQueryResponseUnsolicited.builder()
  .setId("unsolicited")
  .setParameterSourcePatient({ valueReference: referenceTo(patient) })
  .setParameterPrescription({ valueReference: referenceTo(prescription) })
  .setParameterPharmacy({ valueReference: referenceTo(pharmacy) })
  .setParameterPrescriber({ valueReference: referenceTo(practitioner) })
  .addParameterSearchResult({ valueReference: referenceTo(searchResult) })
  .build();

export const unsolicitedHeader = SpecialtyRxMessageHeaderQueryResponseUnsolicited.builder()
  .setId("unsolicited")
  .setSource(source)
  .setFocus(referenceTo(unsolicitedParameters))
  .build();

export const unsolicited = SpecialtyRxBundleQueryResponseUnsolicited.builder()
  .setEntryMessageheader(entry(unsolicitedHeader))
  .setEntryParameters(entry(unsolicitedParameters))
  .setEntryPatient(entry(patient))
  .addEntryMedicationrequest(entry(prescription))
  .addEntryPharmacy(entry(pharmacy))
  .addEntryPractitioner(entry(practitioner))
  .addEntryQueryResult(entry(searchResult))
  .build();

const outcome = OperationOutcome.builder()
  .setId("unknown-patient")
  .addIssue({ severity: "error", code: "not-found" })
  .build();

export const errorHeader = SpecialtyRxMessageHeaderError.builder()
  .setId("error")
  .setSource(source)
  .setFocus(referenceTo(outcome))
  .build();

export const error = SpecialtyRxBundleError.builder()
  .setEntryMessageheader(entry(errorHeader))
  .setEntryOperationoutcome(entry(outcome))
  .build();
