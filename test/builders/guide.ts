import { CANONICAL, CORE, extension, profile, urlOf, valueSet } from "../support/definitions.js";

export const LOINC = "http://loinc.org";
export const CATEGORY = "http://terminology.hl7.org/CodeSystem/observation-category";
export const COLORS = `${CANONICAL}/CodeSystem/colors`;
export const vitalSigns = { coding: [{ system: CATEGORY, code: "vital-signs" }] };

const by = (path: string, more: object = {}) => ({
  slicing: { discriminator: [{ type: "value", path }], rules: "open", ...more },
});
const uses = (name: string, more: object = {}) => ({
  type: [{ code: "Extension", profile: [urlOf(name)] }],
  max: "1",
  ...more,
});
const only = (...codes: string[]) => ({ type: codes.map((code) => ({ code })) });
const bound = (name: string, strength = "required") => ({
  binding: { strength, valueSet: `${CANONICAL}/ValueSet/${name}` },
});

/** A guide with one of each thing that a builder has to handle. */
export const definitions = [
  valueSet("Colors", {
    include: [{ system: COLORS, concept: [{ code: "red", display: "Red" }, { code: "dark-blue" }] }],
  }),
  valueSet("Methods", {
    include: [{ system: COLORS, concept: [{ code: "sight" }, { code: "unknown", display: "Unknown" }] }],
  }),
  extension("Flag", { extension: { max: "0" }, "value[x]": { min: 1, ...only("boolean") } }),
  extension("Note", { "value[x]": { min: 1, ...only("string", "Annotation") } }),
  extension("Paint", {
    "extension:color": { min: 1, max: "1" },
    "extension:color.url": { fixedUri: "color" },
    "extension:color.value[x]": { min: 1, ...only("Coding"), ...bound("Colors") },
    "extension:applied-on": { max: "*" },
    "extension:applied-on.url": { fixedUri: "applied-on" },
    "extension:applied-on.value[x]": only("date"),
    "value[x]": { max: "0" },
  }),
  profile("Badge", "Identifier", {
    "": { patternIdentifier: { system: "urn:badge" } },
    system: { min: 1 },
    value: { min: 1 },
  }),
  profile("Person", "Patient", {
    "extension:flag": uses("Flag"),
    "extension:note": uses("Note", { max: "*" }),
    "extension:paint": uses("Paint"),
    "extension:gender": uses("Unseen"),
    identifier: by("$this"),
    "identifier:badge": { max: "1", type: [{ code: "Identifier", profile: [urlOf("Badge")] }] },
    name: { min: 1, max: "1", mustSupport: true, short: "The one name" },
    "name.family": { min: 1 },
    telecom: by("system", { ordered: true }),
    "telecom:phone": { max: "*" },
    "telecom:phone.system": { min: 1, fixedCode: "phone" },
    "telecom:email": { max: "1" },
    "telecom:email.system": { min: 1, fixedCode: "email" },
    birthDate: { min: 1 },
    "birthDate.extension:estimated": uses("Flag"),
    photo: { max: "0" },
    "contact.address.extension:flag": uses("Flag"),
  }),
  profile("StrictPerson", "Patient", {}, { baseDefinition: urlOf("Person") }),
  profile("Reading", "Observation", {
    status: { fixedCode: "final" },
    category: { min: 1, ...by("$this") },
    "category:vital": { min: 1, max: "1", patternCodeableConcept: vitalSigns },
    "code.coding": by("system"),
    "code.coding:loinc": { min: 1, max: "1" },
    "code.coding:loinc.system": { min: 1, fixedUri: LOINC },
    "code.coding:loinc.code": { min: 1 },
    subject: { type: [{ code: "Reference", targetProfile: [`${CORE}/Patient`] }] },
    "value[x]": { min: 1, ...only("Quantity", "string") },
    interpretation: { patternCodeableConcept: { text: "Seen" } },
    bodySite: bound("Colors"),
    method: bound("Methods", "extensible"),
  }),
  profile("AnyReading", "Observation", { issued: { min: 1 } }, { abstract: true }),
  {
    ...profile("Visit", "Visit", {
      when: { min: 1, max: "1", ...only("date") },
      constructor: { min: 0, max: "1", ...only("string") },
      step: { min: 0, max: "*", ...only("BackboneElement") },
      "step.color": { min: 1, max: "1", ...only("code"), ...bound("Colors") },
      "step.step": { min: 0, max: "*", contentReference: "#Visit.step" },
    }),
    ...{
      kind: "logical",
      type: urlOf("Visit"),
      derivation: "specialization",
      baseDefinition: `${CORE}/Base`,
    },
  },
];
