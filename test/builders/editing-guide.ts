import { CANONICAL, extension, profile, urlOf } from "../support/definitions.js";
import { definitions as basics } from "./guide.js";

export const UCUM = "http://unitsofmeasure.org";
export const TAG = { system: "urn:tags", code: "test" };

const by = (type: string, path: string, rules = "open") => ({
  slicing: { discriminator: [{ type, path }], rules },
});
const uses = (name: string, more: object) => ({
  type: [{ code: "Extension", profile: [urlOf(name)] }],
  ...more,
});
const versioned = (name: string) => `${urlOf(name)}|1.2.0`;
const withOwnSlice = (
  name: string,
  more: Record<string, object> = {},
  slice: object = { min: 1 },
  rules = "open",
) =>
  profile(name, "Patient", {
    ...more,
    "meta.profile": { ...slice, ...by("value", "$this", rules) },
    "meta.profile:own": { ...slice, max: "1", patternCanonical: versioned(name) },
  });

/** The builders' guide, with what reading, editing and sending need besides. */
export const definitions = [
  ...basics,
  profile("Pack", "MedicationRequest", {
    "extension:flag": uses("Flag", { min: 1, max: "1" }),
    "identifier.use": { patternCode: "official" },
    priority: { fixedCode: "routine" },
    "dosageInstruction.extension:flag": uses("Flag", { max: "1" }),
    "dosageInstruction.extension:paint": uses("Paint", { max: "*" }),
    "dispenseRequest.quantity.system": { patternUri: UCUM },
  }),
  extension("Sex", {
    "value[x]": {
      type: [{ code: "code" }],
      binding: { strength: "required", valueSet: `${CANONICAL}/ValueSet/elsewhere` },
    },
  }),
  profile("Odd", "Patient", {
    "extension:all": uses("Flag", { max: "*" }),
    "extension:DNRFlag": uses("Note", { max: "*" }),
    "extension:sex": uses("Sex", { max: "1" }),
  }),

  withOwnSlice("MetaOptional"),
  withOwnSlice("MetaRequired", { meta: { min: 1 } }),
  withOwnSlice("MetaClosed", {}, {}, "closed"),
  profile("MetaBare", "Patient", { meta: { min: 1 }, "meta.profile": { min: 1 } }),
  profile("MetaFixed", "Patient", {
    meta: { min: 1 },
    "meta.profile": { min: 1, max: "1", fixedCanonical: versioned("MetaFixed") },
  }),
  profile("MetaInherited", "Patient", {}, { baseDefinition: urlOf("MetaFixed") }),
  profile("MetaTagged", "Patient", {
    "meta.tag": { min: 1, ...by("value", "$this") },
    "meta.tag:test": { min: 1, max: "1", patternCoding: TAG },
  }),
  profile("MetaNone", "Patient", { meta: { max: "0" } }),
  profile("MetaSourced", "Patient", { meta: { min: 1 }, "meta.source": { min: 1 } }),

  profile("Parcel", "Bundle", {
    type: { fixedCode: "collection" },
    entry: { min: 1, ...by("type", "resource") },
    "entry.fullUrl": { min: 1 },
    "entry:reading": { min: 1, max: "1" },
    "entry:reading.resource": { min: 1, type: [{ code: "Observation", profile: [urlOf("Reading")] }] },
  }),
  profile("Labelled", "Basic", {
    code: { patternCodeableConcept: { coding: [{ system: "urn:labels" }] } },
    "code.coding.display": { fixedString: "Label" },
  }),
  profile("invalidEntriesOf", "Basic", {}),
];
