import {
  absentReason,
  MissingDataError,
  SpecialtyRxPatient,
  SpecialtyRxPrescription,
} from "@specialty-rx/models";
import { AllergyIntolerance } from "@igsmith/r4/AllergyIntolerance";

const patient = SpecialtyRxPatient.builder()
  .addName((name) => name.setFamily("Levi").setAbsent("given"))
  .setAbsent("birthDate", "asked-declined")
  .setAbsent("gender")
  .draft();
console.log("birthDate:", absentReason(patient, "birthDate"));
console.log("gender:", patient.gender);

const prescription = SpecialtyRxPrescription.builder()
  .setAbsent("medicationCodeableConcept", { text: "The blue inhaler" })
  .draft();
console.log("medication:", JSON.stringify(prescription.medicationCodeableConcept));

try {
  AllergyIntolerance.builder().setAbsent("clinicalStatus");
} catch (error) {
  if (!(error instanceof MissingDataError)) throw error;
  console.log("clinicalStatus:", error.status, JSON.stringify(error.outcome));
}
