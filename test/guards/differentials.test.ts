import { describe, expect, it } from "vitest";
import { CORE, profile, urlOf } from "../support/definitions.js";
import {
  ABSENT,
  bundle,
  concept,
  entryOf,
  guardOf,
  invariant,
  observation,
  patient,
  slicedBy,
} from "./support.js";

describe("a differential", () => {
  it("keeps the requirements of its base without restating them", async () => {
    const { errors } = await guardOf(profile("Noted", "Observation", { note: { min: 1 } }));
    expect(errors(observation({ status: undefined })).sort()).toEqual([
      "required Observation.note",
      "required Observation.status",
    ]);
  });

  it("may give a deep element without its parents, which stay optional", async () => {
    const { errors } = await guardOf(profile("Deep", "Patient", { "contact.name.family": { min: 1 } }));
    expect(errors(patient())).toEqual([]);
    expect(errors(patient({ contact: [{ name: { text: "A" } }] }))).toEqual([
      "required Patient.contact[0].name.family",
    ]);
  });

  it("leaves a list of one an array", async () => {
    const { errors } = await guardOf(profile("OneName", "Patient", { name: { max: "1" } }));
    const name = { text: "A" };
    expect(errors(patient({ name: [name] }))).toEqual([]);
    expect(errors(patient({ name }))).toEqual(["json-type Patient.name"]);
    expect(errors(patient({ name: [name, name] }))).toEqual(["max Patient.name"]);
  });

  it("takes no cardinality from a datatype profile", async () => {
    const { errors } = await guardOf(
      profile("Housed", "Patient", { address: { type: [{ code: "Address", profile: [urlOf("Town")] }] } }),
      profile("Town", "Address", { "": { min: 1, max: "1" }, city: { min: 1 } }),
    );
    expect(errors(patient())).toEqual([]);
    expect(errors(patient({ address: [{ city: "A" }, { text: "B" }] }))).toEqual([
      "required Patient.address[1].city",
    ]);
  });

  it("does not slice what a contentReference points to", async () => {
    const { errors } = await guardOf(
      profile("Sectioned", "Parameters", {
        parameter: slicedBy("value", "name", { rules: "closed" }),
        "parameter:outer": { min: 1 },
        "parameter:outer.name": { fixedString: "outer" },
      }),
    );
    const part = [{ name: "inner", valueBoolean: true }];
    expect(errors({ resourceType: "Parameters", parameter: [{ name: "outer", part }] })).toEqual([]);
    expect(errors({ resourceType: "Parameters", parameter: part })).toContain(
      "slice-closed Parameters.parameter[0]",
    );
  });

  it("keeps the invariants of a datatype whose child it constrains", async () => {
    const { errors } = await guardOf(profile("Reachable", "Patient", { "telecom.value": { min: 1 } }));
    expect(errors(patient({ telecom: [{ value: "1" }] }))).toEqual(["cpt-2 Patient.telecom[0]"]);
  });

  it("can narrow a nested resource by the profile of a base type", async () => {
    const type = [{ code: "Resource", profile: [`${CORE}/Patient`] }];
    const { errors } = await guardOf(profile("Patients", "Bundle", { "entry.resource": { type } }));
    expect(
      errors(bundle("collection", [entryOf(patient({ id: "a" })), entryOf(observation({ id: "b" }))])),
    ).toEqual(["resource-type Bundle.entry[1].resource"]);
  });

  it("can offer a choice of profiles, and the nearest is named", async () => {
    const type = [{ code: "Address", profile: [urlOf("Town"), urlOf("Abroad")] }];
    const { errors, validate } = await guardOf(
      profile("Housed", "Patient", { address: { type } }),
      profile("Town", "Address", { city: { min: 1 }, line: { min: 1 } }),
      profile("Abroad", "Address", { country: { min: 1 } }),
    );
    expect(errors(patient({ address: [{ country: "NZ" }] }))).toEqual([]);
    expect(validate(patient({ address: [{ text: "A" }] })).issues).toContainEqual(
      expect.objectContaining({
        rule: "profile-choice",
        message: expect.stringMatching(/nearest is \S+Abroad/),
      }),
    );
  });
});

describe("a choice", () => {
  const type = [{ code: "Quantity" }, { code: "string" }];

  it("is met by any variant that is left, by no other, and by one at a time", async () => {
    const { errors } = await guardOf(profile("Valued", "Observation", { "value[x]": { min: 1, type } }));
    expect(errors(observation({ valueString: "a" }))).toEqual([]);
    expect(errors(observation({ valueQuantity: { value: 1 } }))).toEqual([]);
    expect(errors(observation({ _valueString: ABSENT }))).toEqual([]);
    expect(errors(observation())).toEqual(["required Observation.value[x]"]);
    expect(errors(observation({ valueBoolean: true }))).toEqual(["choice-type Observation.valueBoolean"]);
    expect(errors(observation({ valueString: "a", valueQuantity: { value: 1 } }))).toContain(
      "choice Observation.valueQuantity",
    );
  });

  it("is not narrowed by an open type slice", async () => {
    const { errors } = await guardOf(
      profile("Measured", "Observation", {
        "value[x]": slicedBy("type", "$this"),
        "value[x]:valueQuantity": { type: [{ code: "Quantity" }] },
        "value[x]:valueQuantity.unit": { min: 1 },
      }),
    );
    expect(errors(observation({ valueBoolean: true }))).toEqual([]);
    expect(errors(observation({ valueQuantity: { value: 1 } }))).toEqual([
      "required Observation.valueQuantity.unit",
    ]);
  });
});

describe("values", () => {
  it("are fixed exactly, and only when present", async () => {
    const { errors } = await guardOf(
      profile("Fixed", "Observation", { method: { fixedCodeableConcept: concept("a") } }),
    );
    expect(errors(observation())).toEqual([]);
    expect(errors(observation({ method: concept("a") }))).toEqual([]);
    expect(errors(observation({ method: { ...concept("a"), text: "A" } }))).toEqual([
      "fixed Observation.method",
    ]);
  });

  it("meet a pattern in every repeat", async () => {
    const { errors } = await guardOf(
      profile("Patterned", "Observation", { category: { patternCodeableConcept: concept("a") } }),
    );
    expect(errors(observation({ category: [concept("b", "a"), concept("b")] }))).toEqual([
      "pattern Observation.category[1]",
    ]);
  });

  it("keep to their limits", async () => {
    const { errors } = await guardOf(
      profile("Limited", "Patient", {
        "name.family": { maxLength: 2 },
        birthDate: { minValueDate: "1900-01-01" },
        "telecom.rank": { maxValuePositiveInt: 3 },
      }),
    );
    const valid = { name: [{ family: "😀😀" }], telecom: [{ rank: 3 }], birthDate: "1900-01-01" };
    expect(errors(patient(valid))).toEqual([]);
    expect(
      errors(patient({ name: [{ family: "abc" }], telecom: [{ rank: 4 }], birthDate: "1899-12-31" })),
    ).toEqual([
      "max-length Patient.name[0].family",
      "max-value Patient.telecom[0].rank",
      "min-value Patient.birthDate",
    ]);
  });
});

describe("an invariant", () => {
  it("runs on the root, and passes only if it is true", async () => {
    const { errors } = await guardOf(
      profile("Active", "Patient", { "": invariant("act-1", "active = true") }),
    );
    expect(errors(patient({ active: true }))).toEqual([]);
    expect(errors(patient({ active: false }))).toEqual(["act-1 Patient"]);
    expect(errors(patient())).toEqual(["act-1 Patient"]);
  });

  it("keeps its severity, and can be silenced", async () => {
    const { validate } = await guardOf(
      profile("Named", "Patient", { "": invariant("n-1", "name.exists()", "warning") }),
    );
    expect(validate(patient(), { ignoreRules: ["dom-6"] })).toMatchObject({
      valid: true,
      issues: [{ severity: "warning", rule: "n-1", profile: urlOf("Named") }],
    });
    expect(validate(patient(), { ignoreRules: ["dom-6", "n-1"] }).issues).toEqual([]);
  });

  it("finds the variants of a choice", async () => {
    const { errors } = await guardOf(
      profile("Valued", "Observation", { "": invariant("v-1", "value.exists()") }),
    );
    expect(errors(observation({ valueInteger: 1 }))).toEqual([]);
    expect(errors(observation())).toEqual(["v-1 Observation"]);
  });

  it("is not-checked if it cannot be compiled", async () => {
    const guard = await guardOf(profile("Odd", "Patient", { name: invariant("o-1", "noSuchFunction()") }));
    expect(guard.errors(patient({ name: [{ text: "A" }] }))).toEqual([]);
    expect(guard.unchecked(patient({ name: [{ text: "A" }] }))).toEqual(["Patient.name[0]"]);
  });

  it("sees the contained or bundled resource as %resource, and its container as %rootResource", async () => {
    const rule = invariant("r-1", "%resource.id = 'inner' and %rootResource.id = text");
    const { errors } = await guardOf(profile("Inner", "Patient", { name: rule }));
    const inner = (text: string) =>
      patient({ id: "inner", meta: { profile: [urlOf("Inner")] }, name: [{ text }] });
    const outer = (text: string) =>
      observation({ id: "outer", contained: [inner(text)], subject: { reference: "#inner" } });
    const byClaims = { profile: undefined };
    expect(
      errors(bundle("collection", [entryOf(outer("outer")), entryOf(inner("inner"))]), byClaims),
    ).toEqual([]);
    expect(errors(outer("inner"), byClaims)).toEqual(["r-1 Observation.contained[0].name[0]"]);
  });
});
