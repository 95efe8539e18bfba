// A clinic asks a payer to authorize home nursing, and the payer answers.
// Run with: npx tsx examples/pas-authorization.ts
import {
  entriesOf,
  PASBeneficiary,
  PASClaim,
  PASClaimResponse,
  PASClaimResponseBase,
  PASCoverage,
  PASInsurer,
  PASRequestBundle,
  PASRequestor,
  PASResponseBundle,
  referenceTo,
  validate,
} from "@davinci-pas/models";
import type { CodeableConcept } from "fhir/r4.js";

const concept = (system: string, code: string): CodeableConcept => ({ coding: [{ system, code }] });
const hl7 = (system: string, code: string): CodeableConcept =>
  concept(`http://terminology.hl7.org/CodeSystem/${system}`, code);
const x12 = (list: number, code: string): CodeableConcept =>
  concept(`https://codesystem.x12.org/005010/${list}`, code);
const member = { system: "https://payer.example/members", value: "M-1042" };

const patient = PASBeneficiary.builder()
  .setIdentifierMemberIdentifier(member)
  .addName({ family: "Stone", given: ["Maya"] })
  .setGender("female")
  .setBirthDate("1950-04-02")
  .build();
const clinic = PASRequestor.builder()
  .addIdentifierNPI({ value: "1234567893" })
  .setActive(true)
  .setName("Valley Clinic")
  .build();
const payer = PASInsurer.builder()
  .addIdentifierNPI({ value: "1245319599" })
  .setActive(true)
  .setName("Northern Health Plan")
  .build();
const coverage = PASCoverage.builder()
  .addIdentifier({ ...member, type: hl7("v2-0203", "MB") })
  .setSubscriber(referenceTo(patient))
  .setBeneficiary(referenceTo(patient))
  .setRelationship(hl7("subscriber-relationship", "self"))
  .addPayor(referenceTo(payer))
  .build();

// The clinic asks. This Bundle is what it would post to Claim/$submit.
const claim = PASClaim.builder()
  .addIdentifier({ system: "https://clinic.example/requests", value: "R-17" })
  .setType({ coding: [{ system: "http://terminology.hl7.org/CodeSystem/claim-type", code: "professional" }] })
  .setPatient(referenceTo(patient))
  .setCreated("2025-03-01")
  .setInsurer(referenceTo(payer))
  .setProvider(referenceTo(clinic))
  .setPriority(hl7("processpriority", "normal"))
  .addInsurance({ sequence: 1, coverage: referenceTo(coverage) })
  .addItem((item) =>
    item
      .setSequence(1)
      .setRequestType(x12(1525, "HS"))
      .setCertificationType(x12(1322, "I"))
      .setCategory(x12(1365, "42"))
      .setProductOrService(concept("http://www.cms.gov/Medicare/Coding/HCPCSReleaseCodeSets", "G0299"))
      .setLocationCodeableConcept(
        concept("https://www.cms.gov/Medicare/Coding/place-of-service-codes/Place_of_Service_Code_Set", "12"),
      ),
  )
  .build();

// The builder gives each entry a fullUrl, and points each reference at its entry.
export const request = PASRequestBundle.builder()
  .setIdentifier({ system: "https://clinic.example/transactions", value: "T-1" })
  .setTimestamp("2025-03-01T09:30:00Z")
  .addEntryClaim({ resource: claim })
  .addEntry({ resource: patient })
  .addEntry({ resource: clinic })
  .addEntry({ resource: payer })
  .addEntry({ resource: coverage })
  .build();

// The payer reads the request, and certifies each item.
const received = PASRequestBundle.parse(JSON.parse(JSON.stringify(request)));
const [asked] = entriesOf(received, PASClaim);
if (!asked) throw new Error("The Bundle holds only an update.");

let decision = PASClaimResponse.builder()
  .setType(asked.type)
  .setPatient(asked.patient)
  .setCreated("2025-03-01")
  .setInsurer(asked.insurer)
  .setRequest({ identifier: asked.identifier[0] })
  .setOutcome("complete");
for (const { sequence } of asked.item) {
  decision = decision.addItem((item) =>
    item
      .setItemSequence(sequence)
      .setPreAuthPeriod({ start: "2025-03-01", end: "2025-03-31" })
      .addAdjudication((result) =>
        result.setReviewAction({ code: x12(306, "A1"), number: `AUTH-${sequence}` }),
      ),
  );
}

export const response = PASResponseBundle.builder()
  .setIdentifier(received.identifier)
  .setTimestamp("2025-03-01T09:30:02Z")
  .setEntryClaimResponse({ resource: decision.build() })
  .addAll(
    "entry",
    received.entry.filter(({ resource }) => resource.resourceType !== "Claim"),
  )
  .build();

// The clinic reads the answer.
for (const answer of entriesOf(response, PASClaimResponse)) {
  for (const { number } of PASClaimResponseBase.slices.itemAdjudicationReviewAction.value(answer)) {
    console.log(`Authorized as ${number}`);
  }
}
console.log(`Valid: ${validate(request).valid && validate(response).valid}`);
