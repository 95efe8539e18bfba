import * as il from "@il-core/models";
import * as samples from "../samples/il-core-targets.js";
import { address } from "../samples/il-core.js";
import { eachTwice, missing, remove, set, simpleExtension, twice, type Suite } from "../vocabulary.js";

const wrongTarget = (path: string) => set(path, { reference: "Basic/1" }, "reference-type");
const foreignCode = { coding: [{ system: "https://example.org/codes", code: "1" }] };
const notUcum = (path: string) => set(`${path}.system`, "https://example.org/units", `il-obs-ucum ${path}`);

const nameCases = ["name:Hebrew[0]", "name:English[1]", "name:Arabic[2]"]
  .flatMap((name) => [
    twice(`${name}.extension:language[0]`),
    twice(`${name}.extension:dataAbsentReason[1]`),
    set(`${name}.family`, 1, "json-type"),
  ])
  .concat(twice("name[3].extension:dataAbsentReason[0]"));

/** Each kind of qualification, in the sample's order, with the rule for its number. */
const qualifications = Object.entries({
  "moh-temp-practitioner-license": "identifier-dash",
  "moh-practitioner-license": "identifier-dash",
  "moh-expertise": undefined,
  "moh-instructor": "identifier-digits",
  "moh-nurse-temp-permit": "identifier-digits",
  "moh-nurse-registration-certificate": "identifier-digits",
  "moh-nurse-advanced-course": "identifier-dash",
  "molsa-practitioner-sw-license": undefined,
}).flatMap(([slice, rule], index) => {
  const path = `qualification:${slice}[${index}]`;
  return [
    twice(`${path}.extension:practice[0]`),
    remove(`${path}.identifier[0].value`, "required"),
    ...(rule ? [set(`${path}.identifier[0].value`, "A1", rule)] : []),
  ];
});

export const targetSuites: Suite[] = [
  { profile: il.ILCoreCarePlan, sample: samples.carePlan, cases: [wrongTarget("subject")] },
  { profile: il.ILCoreCareTeam, sample: samples.careTeam, cases: [wrongTarget("subject")] },
  {
    profile: il.ILCoreCommunicationRequest,
    sample: samples.communicationRequest,
    cases: [wrongTarget("subject")],
  },
  { profile: il.ILCoreDevice, sample: samples.device, cases: [wrongTarget("patient")] },
  {
    profile: il.ILCoreGroup,
    sample: samples.group,
    cases: [remove("member[0].entity", "required", "ele-1 member[0]")],
  },
  {
    profile: il.ILCoreImmunizationRecommendation,
    sample: samples.recommendation,
    cases: [wrongTarget("patient")],
  },
  {
    profile: il.ILCoreCondition,
    sample: samples.condition,
    cases: [
      missing("category:ilcore[0]", "required category"),
      set("code", { text: "Pain" }, "il-condition-sct"),
      twice("recorder.extension:alternate-reference[0]"),
    ],
  },
  { profile: il.ILCoreCoverage, sample: samples.coverage, cases: [twice("class:insurance-policy[0]")] },
  {
    profile: il.ILCoreEncounter,
    sample: samples.encounter,
    cases: [
      ...eachTwice("extension", ["modeOfArrival", "movement-number"]),
      set("extension:paying-entity[2].valueCodeableConcept", "103", "json-type"),
      remove("subject", "required"),
      twice("subject.extension:visitor-type[0]"),
      remove("participant:primary-performer[0].individual", "required"),
    ],
    undecidable: [
      "type:virtual-encounters[0]",
      "type:doctor-to-doctor-consultation[0]",
      "reasonCode:moh-reason-code[0]",
    ],
  },
  {
    profile: il.ILCoreLocation,
    sample: samples.location,
    cases: [
      remove("name", "required"),
      set("address.extension:statArea[0].valueIdentifier", "613", "json-type"),
      set("address.extension:geolocation[1]", address.extension?.[0], "slice-max address.extension"),
      remove("address", "il-location-mode $this", "il-location-address $this"),
    ],
  },
  {
    profile: il.ILCoreMedication,
    sample: samples.medication,
    cases: [twice("extension:narcotic[0]"), remove("code", "required")],
  },
  {
    profile: il.ILCoreObservation,
    sample: samples.measurement,
    cases: ["", "component[0]."].flatMap((holder) =>
      ["valueQuantity", "referenceRange[0].low", "referenceRange[0].high"].map((path) =>
        notUcum(holder + path),
      ),
    ),
  },
  {
    profile: il.ILCoreObservation,
    sample: samples.finding,
    cases: ["", "component[0]."].map((holder) =>
      set(`${holder}valueCodeableConcept`, foreignCode, "il-obs-value-cc"),
    ),
  },
  {
    profile: il.ILCoreObservation,
    sample: samples.notPerformed,
    cases: [
      twice("dataAbsentReason.coding:not-performed-reason[0]"),
      set("dataAbsentReason.coding[1].code", "unknown", "il-obs-not-performed dataAbsentReason"),
    ],
  },
  {
    profile: il.ILCoreOrganization,
    sample: samples.organization,
    cases: [
      ...eachTwice("identifier", [
        "moh-inst-symbol",
        "legal-entity",
        "moe-inst",
        "moh-hospital-department",
        "paying-entity-moh",
      ]),
      remove("identifier", "il-organization-identifier $this"),
      set("identifier:legal-entity[1].value", "5001", "nine-digits-chk"),
      set("identifier:moh-hospital-department[3].value", "01101", "il-organization-hosp-dept"),
      set("identifier:paying-entity-moh[4].value", "999", "binding"),
    ],
    undecidable: ["type:moh-institute-type[0]", "type:moh-department-type[1]"],
  },
  {
    profile: il.ILCorePractitioner,
    sample: samples.practitioner,
    cases: [
      remove("identifier", "required"),
      remove("name", "required"),
      ...eachTwice("identifier", [
        "prac-lic",
        "nurse-lic",
        "molsa-sw-lic",
        "il-id",
        "pna-id",
        "enc-pna-id",
        "enc-il-id",
      ]),
      set("identifier:prac-lic[0].value", "12345", "identifier-dash"),
      set("identifier:nurse-lic[1].value", "2-3456", "identifier-digits"),
      set("identifier:il-id[3].value", "000000019", "il-id-chk"),
      ...nameCases,
      ...qualifications,
      set(
        "qualification:moh-expertise[2].identifier:moh-practitioner-expertise[0].value",
        "4-56",
        "identifier-digits",
      ),
      set("qualification:moh-expertise[2].identifier:moh-nurse-expertise[1].value", "456", "identifier-dash"),
      set(
        "qualification:moh-practitioner-license[1].extension[0].valueCodeableConcept",
        foreignCode,
        "binding",
      ),
    ],
    undecidable: ["identifier:ppn[7]", "identifier:enc-ppn[8]"],
  },
  {
    profile: il.ILCorePractitionerRole,
    sample: samples.role,
    cases: [remove("telecom[0].value", "required")],
  },
  {
    profile: il.ILCoreProcedure,
    sample: samples.procedure,
    cases: [
      set("code", { text: "Surgery" }, "il-procedure-sct"),
      twice("_performedDateTime.extension:relative-date[0]"),
    ],
  },
  {
    profile: il.ILCoreRelatedPerson,
    sample: samples.relatedPerson,
    cases: [
      set("extension:parentName[0].extension[1].valueCode", "SIS", "binding"),
      ...eachTwice("identifier", ["il-id", "pna-id", "enc-pna-id"]),
      set("identifier:il-id[0].value", "000000019", "il-id-chk"),
      remove("identifier:enc-il-id[3].value", "required"),
      set("relationship[0]", foreignCode, "binding"),
      ...nameCases,
    ],
    undecidable: ["identifier:ppn[4]"],
  },
  {
    profile: il.ILCoreServiceRequest,
    sample: samples.serviceRequest,
    cases: [remove("category", "required"), twice("_occurrenceDateTime.extension:relative-date[0]")],
    undecidable: ["category:il-core[0]"],
  },
  simpleExtension(il.EncounterPayingEntity, samples.payingEntity),
  simpleExtension(il.MovementSequenceNumber, samples.movement),
  simpleExtension(il.EncounterVisitorType, samples.visitorType),
  simpleExtension(il.QualificationPractice, samples.practice),
];
