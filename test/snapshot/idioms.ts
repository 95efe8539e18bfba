// Ways of writing that national guides and their editors have, and that HL7's own guides do not show.
import { CORE, extension, profile, urlOf } from "../support/definitions.js";
import { childOf, logical, profiled, slicedBy, types } from "./support.js";

const byUrl = { ...slicedBy("value", "url"), min: 0 };
const coreExtension = (id: string) => ({ type: [{ code: "Extension", profile: [`${CORE}/${id}`] }] });
const toPatient = { code: "Reference", targetProfile: [`${CORE}/Patient`] };

export const idioms = [
  profile("Person", "Patient", {
    identifier: slicedBy("pattern", "$this"),
    "identifier:local": { ...profiled("Identifier", "Gone"), patternIdentifier: { use: "usual" } },
    "identifier:local.assigner": profiled("Reference", "Pointer"),
    "identifier:local.assigner.identifier.system": { min: 1 },
    name: slicedBy("pattern", "$this"),
    "name:official": { min: 1, ...profiled("HumanName", "Name"), patternHumanName: { use: "official" } },
    "name:official.family.extension": byUrl,
    "name:official.family.extension:own": { min: 1 },
    "name:birth": { ...profiled("HumanName", "Name"), patternHumanName: { use: "maiden" } },
    "name:birth.given": { max: "0" },
    "name:birth.given.extension:kind": { max: "1" },
    "address.line.extension:street": coreExtension("iso21090-ADXP-streetName"),
    "address.line.extension:street.value[x]": { maxLength: 40 },
    "contact.name": profiled("HumanName", "Gone"),
    "contact.name.family.extension:own": { mustSupport: true },
  }),
  profile(
    "Citizen",
    "Patient",
    {
      "name:official": profiled("HumanName", "FullName"),
      "name:official.family.extension:own.valueString": { maxLength: 9 },
    },
    childOf("Person"),
  ),
  profile(
    "Name",
    "HumanName",
    {
      "family.extension:own": coreExtension("humanname-own-name"),
      "given.extension": { min: 1 },
      "given.extension:kind": { min: 1, ...coreExtension("iso21090-EN-qualifier") },
    },
    { abstract: true },
  ),
  profile("FullName", "HumanName", { given: { min: 1 } }, childOf("Name")),
  profile("Pointer", "Reference", { "extension:role": profiled("Extension", "Role") }),
  extension("Role", {
    "value[x]": slicedBy("type", "$this", "closed"),
    "value[x]:valueCode": { path: "Extension.valueCode", ...types("code") },
  }),
  extension("MainRole", { "value[x]:valueCode": { min: 1, patternCode: "main" } }, childOf("Role")),
  profile("Intake", "MedicationStatement", {
    "medication[x]": slicedBy("type", "$this", "closed"),
    "medication[x]:medicationCodeableConcept": {
      ...types("CodeableConcept"),
      binding: { strength: "example" },
    },
    "medication[x]:medicationCodeableConcept.coding.extension:role": profiled("Extension", "Role"),
    "medication[x]:medicationReference": types("Reference"),
    subject: {
      type: [
        { ...toPatient, profile: [urlOf("Pointer")] },
        { code: "Reference", targetProfile: [urlOf("Person")] },
      ],
    },
    "dosage.doseAndRate.dose[x]": types("SimpleQuantity"),
    "dosage.timing.repeat.bounds[x]:boundsDuration.code": { fixedString: "d" },
  }),
  profile("Measure", "Observation", {
    "value[x]": slicedBy("type", "$this"),
    "value[x]:valueQuantity": slicedBy("value", "unit"),
    "value[x]:valueQuantity/kg.unit": { fixedString: "kg" },
    "effective[x]": { patternDateTime: "2020" },
    category: slicedBy("pattern", "$this", "closed"),
    "category:lab": { patternCodeableConcept: { text: "lab" } },
    "category:@default.coding": { min: 1 },
    "note.extension": { max: "0" },
    "component.referenceRange.low": { min: 1 },
  }),
  profile("Envelope", "Bundle", {
    entry: slicedBy("profile", "resource"),
    "entry:person.resource": profiled("Resource", "Person", "Citizen"),
    "entry:intake.resource": profiled("MedicationStatement", "Intake"),
    "entry:intake.resource.status": { fixedCode: "active" },
    "entry:device.resource": { type: [{ code: "Resource", profile: [`${CORE}/Device`] }] },
  }),
  logical(
    "Befund",
    {
      Status: types("code"),
      Probe: types("Element"),
      "Probe.Art": types("Coding"),
      "Wert[x]": types("string", "Quantity"),
      Teil: { contentReference: "#Befund" },
    },
    { baseDefinition: `${CORE}/Element` },
  ),
];
