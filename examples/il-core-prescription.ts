// An IL Core prescription with its patient, prescriber and encounter, as one transaction.
// Run with: npx tsx examples/il-core-prescription.ts
import {
  composeBundle,
  ILCoreEncounter,
  ILCoreMedicationRequest,
  ILCoreMedicationRequestCategory,
  ILCorePatient,
  ILCorePractitioner,
  referenceTo,
  validate,
} from "@il-core/models";

const patient = ILCorePatient.builder()
  .setIdentifierIlId({ value: "000000018" })
  .addNameHebrew({ family: "לוי", given: ["נועה"] })
  .setGender("female")
  .setBirthDate("1980-04-02")
  .build();

const prescriber = ILCorePractitioner.builder()
  .setIdentifierPracLic({ value: "1-12345" })
  .addNameHebrew({ family: "כץ", given: ["דנה"] })
  .build();

const visit = ILCoreEncounter.builder()
  .setStatus("finished")
  .setClass({ system: "http://terminology.hl7.org/CodeSystem/v3-ActCode", code: "AMB" })
  .setSubject(referenceTo(patient))
  .addParticipantPrimaryPerformer({ individual: referenceTo(prescriber) })
  .build();

const prescription = ILCoreMedicationRequest.builder()
  .setStatus("active")
  .setIntent("order")
  .addCategoryIlCore({ coding: [ILCoreMedicationRequestCategory["community-hmo"]] })
  .setMedicationCodeableConcept({ text: "Amoxicillin 500 mg" })
  .setSubject(referenceTo(patient))
  .setEncounter(referenceTo(visit))
  .setRequester(referenceTo(prescriber))
  .addDosageInstruction({ text: "One capsule three times a day, for a week" })
  .build();

// Each resource gets a fullUrl and a request, and each reference points at its entry.
export const transaction = composeBundle([prescription, patient, prescriber, visit], { type: "transaction" });

console.log(transaction.entry.map(({ request }) => `${request.method} ${request.url}`).join("\n"));
console.log(`Valid: ${validate(transaction).valid}`);
