// A practice asks Genentech how a patient's enrollment stands, and reads the answer.
// Run with: npx tsx examples/uapi-status.ts
import { MessageHeader } from "@igsmith/r4/MessageHeader";
import { Parameters } from "@igsmith/r4/Parameters";
import {
  referenceTo,
  UapiBundleQueryResponse,
  UapiBundleSearchResult,
  UapiCoverageEligibilityResponse,
  UapiPatient,
  validate,
} from "@uapi/models";
import { composeQuery, EVENT_SYSTEM, readQuery, readResponse } from "@uapi/models/messaging";

const practice = { system: "https://vendor.example", value: "CLINIC-7" };
const patient = UapiPatient.builder()
  .addIdentifier({ use: "official", system: "https://vendor.example/patients", value: "1042" })
  .addName({ family: "Stone", given: ["Maya"] })
  .addTelecomPhone({ value: "5550100123", use: "home" })
  .setBirthDate("1980-04-02")
  .addAddress({ line: ["1 Main St"], city: "Fresno", state: "CA", postalCode: "93650" })
  .setManagingOrganization({ identifier: practice })
  .build();

// The practice asks. `send(query, { baseUrl })` would post this to the server.
export const query = composeQuery({
  source: { name: "Vendor", endpoint: "https://vendor.example" },
  sender: practice,
  patient,
  serviceRequests: ["gpf"],
});

// This part stands in for the server.
const asked = readQuery(query);
const status = UapiCoverageEligibilityResponse.builder()
  .setId("1")
  .setStatusOutcome({ text: "Approved" })
  .setStatus("active")
  .addPurpose("benefits")
  .setPatient({ identifier: asked.patientIdentifier })
  .setCreated("2025-03-01")
  .setRequest({ display: "Patient Foundation enrollment" })
  .setOutcome("complete")
  .setInsurer({ display: "Patient Foundation" })
  .build();
const found = UapiBundleSearchResult.builder()
  .addLinkSelf({ url: "CoverageEligibilityResponse?status=active" })
  .addEntry({ resource: status, search: { mode: "match" } })
  .build();
const parameters = Parameters.builder()
  .addParameter({ name: "requester-patient", valueReference: referenceTo(patient) })
  .addParameter({ name: "search-result", valueReference: referenceTo(found) })
  .build();
const header = MessageHeader.builder()
  .setEventCoding({ system: EVENT_SYSTEM, code: "query-response" })
  .setSource({ name: "Server", endpoint: "https://server.example/fhir" })
  .setResponse({ identifier: asked.header.id ?? "unknown", code: "ok" })
  .addFocus(referenceTo(parameters))
  .build();
export const answer = UapiBundleQueryResponse.builder()
  .setEntryMessageheader({ resource: header })
  .setEntryParameters({ resource: parameters })
  .addEntryPatient({ resource: patient })
  .addEntryQueryResult({ resource: found })
  .build();

// The practice reads the answer.
const read = readResponse(answer);
for (const eligibility of read.kind === "result" ? read.eligibility : []) {
  console.log(`Outcome: ${UapiCoverageEligibilityResponse.slices.statusOutcome.value(eligibility)?.text}`);
}
console.log(`Valid: ${validate(query).valid && validate(answer).valid}`);
