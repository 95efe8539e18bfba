// A guide that uses what R5 adds to profiling.
import { CORE, profile, urlOf, valueSet } from "../support/differentials.js";
import { invariant, slicedBy, SYSTEM } from "./support.js";

const codes = (name: string, ...list: string[]) =>
  valueSet(name, { include: [{ system: SYSTEM, concept: list.map((code) => ({ code })) }] });
export const drugs = codes("Drugs", "a", "b");
const to = (...types: string[]) => ({
  type: [
    {
      code: "CodeableReference",
      targetProfile: types.map((type) => (type.includes(":") ? type : `${CORE}/${type}`)),
    },
  ],
});
const additional = (purpose: string, more = {}) => ({
  binding: { additional: [{ purpose, valueSet: drugs.url, ...more }] },
});
const inCategory = (name: string) => ({
  code: { system: urlOf(name), code: "Observation.category" },
  valueCodeableConcept: { coding: [{ system: SYSTEM, code: "lab" }] },
});
export const ABSENT_REASON = `${CORE}/data-absent-reason`;

export const R5_GUIDE = [
  drugs,
  profile("CodedDrug", "Medication", { code: { min: 1 } }),
  profile("Statement", "MedicationStatement", {
    medication: { ...to(urlOf("CodedDrug")), binding: { strength: "required", valueSet: drugs.url } },
    reason: slicedBy("type", "$this.resolve()"),
    "reason:condition": { ...to("Condition"), max: "1" },
  }),
  profile("Reasoned", "MedicationStatement", {
    reason: { ...to("Condition", "Patient"), ...slicedBy("value", "$this") },
    "reason:coded": { min: 1, binding: { strength: "required", valueSet: drugs.url } },
  }),
  profile("Named", "Patient", {
    name: slicedBy("position", "$this"),
    "name:first": { min: 1, max: "1" },
    "name:first.family": { min: 1 },
    "name:second": { min: 1, max: "1" },
    "name:second.given": { min: 1 },
    "name:rest": {},
    "name:rest.text": { min: 1 },
  }),
  profile("Unfixed", "Patient", {
    name: slicedBy("position", "$this"),
    "name:some": {},
    "name:last": { min: 1 },
  }),
  profile("Valued", "Patient", {
    birthDate: { mustHaveValue: true },
    active: { valueAlternatives: [ABSENT_REASON] },
    "photo.size": { minValueInteger64: "1", maxValueInteger64: "9007199254740992" },
  }),
  profile("Sized", "Patient", { photo: { min: 1 }, "photo.size": { min: 1, minValueInteger64: "100" } }),
  profile("Titled", "CanonicalResource", { title: { min: 1 } }),
  profile("Phoned", "Patient", {
    "": invariant("p-1", "telecom.slice(%profile, 'phone').all(use.exists()) and photo.all(size > 1)"),
    telecom: slicedBy("value", "system"),
    "telecom:phone": {},
    "telecom:phone.system": { fixedCode: "phone" },
  }),
  profile("Bound", "Observation", {
    code: additional("required"),
    method: additional("maximum"),
    bodySite: additional("preferred"),
    category: additional("required", { any: true }),
  }),
  profile(
    "Rebound",
    "Observation",
    { code: { binding: { strength: "extensible", valueSet: drugs.url } } },
    { baseDefinition: urlOf("Bound") },
  ),
  profile("InLab", "Observation", {
    code: additional("required", { usage: [inCategory("InLab")] }),
    method: additional("required", { usage: [inCategory("Elsewhere")] }),
  }),
  profile("SomeReason", "MedicationStatement", { reason: additional("required", { any: true }) }),
  profile(
    "Container",
    "Patient",
    {
      maritalStatus: { binding: { strength: "required", valueSet: "#codes" } },
      managingOrganization: { type: [{ code: "Reference", targetProfile: ["#active"] }] },
    },
    { contained: [codes("codes", "m"), profile("active", "Organization", { active: { min: 1 } })] },
  ),
];
