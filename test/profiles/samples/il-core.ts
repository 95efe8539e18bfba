import {
  AdminParentName,
  AllergyIntoleranceEnd,
  CityCode,
  ILCoreAddress,
  ILCoreAllergyIntolerance,
  ILCoreClaimResponse,
  ILCoreCoverageEligibilityRequest,
  ILCoreDosage,
  ILCoreMedicationRecordedTime,
  ILCoreMedicationRequest,
  ILCoreMedictionRequestProcedureReasonReference,
  ILCoreNarcoticMedication,
  ILCorePatient,
  IsraelHMO,
  MedicationDoseForm,
  PatientImmigration,
  ReactionDuration,
  referenceTo,
  StatisticalArea,
} from "@il-core/models";
import { Bodyweight } from "@igsmith/r4/Bodyweight";

const snomed = (code: string) => ({ coding: [{ system: "http://snomed.info/sct", code }] });
const country = (code: string) => ({ coding: [{ system: "urn:iso:std:iso:3166", code }] });
const telAviv = { system: "http://fhir.health.gov.il/cs/city-symbol", code: "5000" } as const;
const area = { system: "http://fhir.health.gov.il/identifier/cbs-statistical-area", value: "613" };
const purpose = { valueCodeableConcept: { text: "Appointment reminders" } };
const maccabi = { reference: "Organization/maccabi" };

export const address = ILCoreAddress.builder({
  line: ["Herzl 12A, flat 4"],
  _line: [
    {
      extension: [
        { url: "http://hl7.org/fhir/StructureDefinition/iso21090-ADXP-streetName", valueString: "Herzl" },
        { url: "http://hl7.org/fhir/StructureDefinition/iso21090-ADXP-houseNumber", valueString: "12" },
        {
          url: "http://hl7.org/fhir/StructureDefinition/iso21090-ADXP-buildingNumberSuffix",
          valueString: "A",
        },
        { url: "http://hl7.org/fhir/StructureDefinition/iso21090-ADXP-unitID", valueString: "4" },
        { url: "http://hl7.org/fhir/StructureDefinition/iso21090-ADXP-postBox", valueString: "350" },
      ],
    },
  ],
})
  .setGeolocation({ latitude: 32.06, longitude: 34.77 })
  .addStatArea(area)
  .setCity("Tel Aviv")
  .setCityCityCode({ coding: [telAviv] })
  .setCountry("ISR")
  .build();

export const patient = ILCorePatient.builder()
  .setId("noa")
  .setHmo({ coding: [{ system: "http://fhir.health.gov.il/cs/paying-entity-moh", code: "103" }] })
  .addParentName({ given: "Dana", role: "MTH", official: true })
  .setBirthPlace({ city: "Lyon", country: "FRA" })
  .addImmigration({ origin: country("FRA"), date: "1995-08-01" })
  .setBirthSex("F")
  .setIdentifierIlId({ value: "000000018" })
  .setIdentifierPrisonerId({ value: "A1234" })
  .addIdentifierEncIlId({ value: "9f2c41d7" })
  .addIdentifierEntryPermit({ value: "77120" })
  .addIdentifierPpn({ system: "http://hl7.org/fhir/sid/passport-FRA", value: "19AB12345" })
  .addNameHebrew((name) => name.setFamily("לוי").addGiven("נועה").setDataAbsentReason("masked"))
  .addNameEnglish((name) => name.setFamily("Levi").addGiven("Noa").setDataAbsentReason("masked"))
  .addNameArabic((name) => name.setFamily("ليفي").addGiven("نوعا").setDataAbsentReason("masked"))
  .addName((name) => name.setUse("maiden").setFamily("Cohen").setDataAbsentReason("masked"))
  .addTelecom((telecom) => telecom.setSystem("phone").setValue("03-5550100").setPurpose(purpose))
  .setGender("female")
  .setBirthDate("1980-04-02")
  .addAddress(address)
  .addContactParent((parent) => parent.setName({ given: ["Dana"] }).setPurpose(purpose))
  .addContact((contact) => contact.setName({ given: ["Avi"] }).setPurpose(purpose))
  .build();

export const allergy = ILCoreAllergyIntolerance.builder()
  .setAllergyIntoleranceEnd({ endDate: "2020-06-01", reasonEnded: { text: "Outgrown" } })
  .setClinicalStatus({
    coding: [
      { system: "http://terminology.hl7.org/CodeSystem/allergyintolerance-clinical", code: "resolved" },
    ],
  })
  .setCode({ coding: [{ system: "http://snomed.info/sct", code: "762952008" }] })
  .setPatient(referenceTo(patient))
  .addReaction((reaction) =>
    reaction
      .addManifestation(snomed("126485001"))
      .setDuration({ value: 2, system: "http://unitsofmeasure.org", code: "h" }),
  )
  .build();

export const dosage = ILCoreDosage.builder()
  .setText("One tablet at night")
  .addDoseAndRate((dose) => dose.setDoseQuantity({ value: 1, unit: "tablet" }))
  .build();

const weight = Bodyweight.builder()
  .setId("weight")
  .setStatus("final")
  .setSubject(referenceTo(patient))
  .setEffectiveDateTime("2025-03-01")
  .setValueQuantity({ value: 61, unit: "kg", code: "kg" })
  .build();

export const medicationRequest = ILCoreMedicationRequest.builder()
  .setRecorded("2025-03-01T09:30:00+02:00")
  .setNarcotic(true)
  .setStatus("active")
  .setIntent("order")
  .addCategoryIlCore({ coding: [{ code: "community-hmo" }] })
  .setMedicationCodeableConcept((medication) =>
    medication.setText("Morphine").setMedicationForm(snomed("421026006")),
  )
  .setSubject(referenceTo(patient))
  .addContained(weight)
  .setSupportingInformationBodyWeight(referenceTo(weight, { contained: true }))
  .setRequester({ reference: "Practitioner/katz" })
  .addDosageInstruction(dosage)
  .build();

export const claimResponse = ILCoreClaimResponse.builder()
  .setStatus("active")
  .setType({ coding: [{ system: "http://terminology.hl7.org/CodeSystem/claim-type", code: "professional" }] })
  .setUse("preauthorization")
  .setPatient(referenceTo(patient))
  .setCreated("2025-03-02")
  .setInsurer(maccabi)
  .setOutcome("complete")
  .addInsurance({ sequence: 1, focal: true, coverage: { reference: "Coverage/basic" } })
  .build();

export const eligibilityRequest = ILCoreCoverageEligibilityRequest.builder()
  .setStatus("active")
  .addPurpose("benefits")
  .setPatient(referenceTo(patient))
  .setCreated("2025-03-01")
  .setInsurer(maccabi)
  .addItem((item) => item.addDiagnosis({ diagnosisReference: { reference: "Condition/pain" } }))
  .build();

export const parentName = AdminParentName.builder().setGiven("Dana").setRole("MTH").setOfficial(true).build();
export const allergyEnd = AllergyIntoleranceEnd.builder()
  .setEndDate("2020-06-01")
  .setReasonEnded({ text: "Outgrown" })
  .build();
export const immigration = PatientImmigration.builder()
  .setOrigin(country("FRA"))
  .setDestination(country("ISR"))
  .setDate("1995-08-01")
  .setStatus({ coding: [{ system: "http://loinc.org", code: "LA29189-0" }] })
  .build();
export const cityCode = CityCode.builder()
  .setValueCodeableConcept({ coding: [telAviv] })
  .build();
export const hmo = IsraelHMO.builder()
  .setValueCodeableConcept({
    coding: [{ system: "http://fhir.health.gov.il/cs/paying-entity-moh", code: "101" }],
  })
  .build();
export const doseForm = MedicationDoseForm.builder().setValueCodeableConcept(snomed("421026006")).build();
export const recordedTime = ILCoreMedicationRecordedTime.builder().setValueDateTime("2025-03-01").build();
export const procedureReason = ILCoreMedictionRequestProcedureReasonReference.builder()
  .setValueReference({ reference: "Procedure/knee" })
  .build();
export const narcotic = ILCoreNarcoticMedication.builder().setValueBoolean(false).build();
export const reactionDuration = ReactionDuration.builder()
  .setValueDuration({ value: 2, system: "http://unitsofmeasure.org", code: "h" })
  .build();
export const statisticalArea = StatisticalArea.builder().setValueIdentifier(area).build();
