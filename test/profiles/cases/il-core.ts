import * as il from "@il-core/models";
import { eachTwice, missing, remove, set, simpleExtension, twice, type Suite } from "../vocabulary.js";
import * as samples from "../samples/il-core.js";
import { targetSuites } from "./il-core-targets.js";

const names = ["name:Hebrew[0]", "name:English[1]", "name:Arabic[2]", "name[3]"];

export const suites: Suite[] = [
  {
    profile: il.ILCorePatient,
    sample: samples.patient,
    cases: [
      twice("extension:hmo[0]"),
      set(
        "extension:hmo[0].valueCodeableConcept.coding[0].code",
        "999",
        "binding extension[0].valueCodeableConcept",
      ),
      missing("extension:parentName[1].extension:given[0]"),
      set("extension:parentName[1].extension[1].valueCode", "SIS", "binding"),
      twice("extension:birthPlace[2]"),
      remove("extension:birthPlace[2].valueAddress.country", "required"),
      set("extension:immigration[3].extension[1].valueDate", "August 1995", "format"),
      twice("extension:birthSex[4]"),
      remove("identifier", "required"),
      ...eachTwice("identifier", ["il-id", "prisoner-id"]),
      set("identifier:il-id[0].value", "000000019", "il-id-chk"),
      set("identifier:il-id[0].value", "18", "il-id-chk"),
      set("identifier:prisoner-id[1].value", "123456789", "il-prison-num"),
      remove("identifier:enc-il-id[2].value", "required"),
      remove("identifier:entry-permit[3].value", "required"),
      {
        ...set("identifier:ppn[4].type", { text: "Visa" }, "pattern"),
        options: {
          memberOf: ({ code }, valueSet) =>
            valueSet.includes("passport") ? code.includes("passport") : undefined,
        },
      },
      ...names.flatMap((name, index) => [
        set(name, { extension: samples.patient.name[index]?.extension, text: "Noa" }, "il-patient-name"),
        twice(`${name}.extension:dataAbsentReason[${index < 3 ? 1 : 0}]`),
      ]),
      ...names.slice(0, 3).map((name) => twice(`${name}.extension:language[0]`)),
      twice("telecom[0].extension:purpose[0]"),
      remove("telecom[0].value", "required"),
      remove("gender", "required"),
      remove("birthDate", "required"),
      twice("address[0].extension:geolocation[0]"),
      set("contact:parent[0].relationship[1]", { text: "Neighbour" }, "pattern"),
      twice("contact:parent[0].extension:purpose[0]"),
      twice("contact[1].extension:purpose[0]"),
    ],
    undecidable: ["identifier:ppn[4]"],
  },
  {
    profile: il.ILCorePatient,
    sample: il.ILCorePatient.builder()
      .setIdentifierPnaId({ value: "900000001" })
      .setIdentifierEncPnaId({ value: "5be0c3a1" })
      .addName({ family: "Haddad" })
      .setGender("male")
      .setBirthDate("1975-02-11")
      .build(),
    cases: eachTwice("identifier", ["pna-id", "enc-pna-id"]),
  },
  ...targetSuites,
  {
    profile: il.ILCoreAddress,
    sample: samples.address,
    cases: [
      twice("extension:geolocation[0]"),
      set("extension:statArea[1].valueIdentifier", "613", "json-type"),
      ...eachTwice("_line[0].extension", [
        "streetName",
        "houseNumber",
        "buildingNumberSuffix",
        "unitId",
        "postBox",
      ]),
      twice("_city.extension:cityCode[0]"),
    ],
  },
  {
    profile: il.ILCoreAllergyIntolerance,
    sample: samples.allergy,
    cases: [
      twice("extension:AllergyIntoleranceEnd[0]"),
      remove("code", "required"),
      set("code", { text: "Peanut" }, "element-sct"),
      remove("code.coding[0].code", "required", "element-sct code"),
      set("patient.reference", "Group/1", "reference-type patient"),
      twice("reaction[0].extension:duration[0]"),
      set("reaction[0].manifestation[0]", { text: "Hives" }, "element-sct"),
    ],
  },
  {
    profile: il.ILCoreMedicationRequest,
    sample: samples.medicationRequest,
    cases: [
      ...eachTwice("extension", ["recorded", "narcotic"]),
      set(
        "category:il-core[0].coding[1]",
        { system: "https://example.org/wards", code: "a" },
        "fixed category[0].coding[1].system",
      ),
      twice("medicationCodeableConcept.extension:medication-form[0]"),
      twice("supportingInformation:bodyWeight[0]"),
      remove("requester", "required"),
    ],
  },
  {
    profile: il.ILCoreMedicationRequest,
    sample: il.ILCoreMedicationRequest.builder(samples.medicationRequest)
      .addReasonReference((reason) => reason.addProcedureReference({ reference: "Procedure/knee" }))
      .addSupportingInformation({ reference: "Observation/elsewhere" })
      .build(),
    cases: [
      set(
        "reasonReference[0].extension:procedureReference[0].valueReference",
        { reference: "Patient/noa" },
        "reference-type",
      ),
    ],
    undecidable: ["supportingInformation:bodyWeight[1]"],
  },
  {
    profile: il.ILCoreDosage,
    sample: samples.dosage,
    cases: [
      set("doseAndRate[0].doseQuantity.comparator", "<", "prohibited", "sqty-1 doseAndRate[0].doseQuantity"),
    ],
  },
  {
    profile: il.ILCoreClaimResponse,
    sample: samples.claimResponse,
    cases: [
      remove("insurer", "required"),
      set("outcome", "approved", "binding"),
      set("insurance[0].coverage", { reference: "Contract/1" }, "reference-type"),
    ],
  },
  {
    profile: il.ILCoreCoverageEligibilityRequest,
    sample: samples.eligibilityRequest,
    cases: [remove("purpose", "required"), set("insurer", { reference: "Patient/noa" }, "reference-type")],
  },
  {
    profile: il.AdminParentName,
    sample: samples.parentName,
    cases: [missing("extension:given[0]"), ...eachTwice("extension", ["given", "role", "official"])],
  },
  {
    profile: il.AllergyIntoleranceEnd,
    sample: samples.allergyEnd,
    cases: eachTwice("extension", ["endDate", "reasonEnded"]),
  },
  {
    profile: il.PatientImmigration,
    sample: samples.immigration,
    cases: eachTwice("extension", ["origin", "destination", "date", "status"]),
  },
  simpleExtension(il.CityCode, samples.cityCode),
  simpleExtension(il.IsraelHMO, samples.hmo),
  simpleExtension(il.MedicationDoseForm, samples.doseForm),
  simpleExtension(il.ILCoreMedicationRecordedTime, samples.recordedTime),
  simpleExtension(il.ILCoreMedictionRequestProcedureReasonReference, samples.procedureReason),
  simpleExtension(il.ILCoreNarcoticMedication, samples.narcotic),
  simpleExtension(il.ReactionDuration, samples.reactionDuration),
  simpleExtension(il.StatisticalArea, samples.statisticalArea),
];
