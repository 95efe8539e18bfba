import { beforeAll, expect, test } from "vitest";
import type { Validator } from "../../generator/index.js";
import { childOf, logical, profiled, slicedBy, types } from "../snapshot/support.js";
import { CORE, errorsOf, extension, profile, urlOf, validatorFor } from "../support/definitions.js";
import { notesOf } from "./support.js";

const twice = profile("Twice", "Patient", { identifier: slicedBy("value", "system") });
for (const system of ["urn:a", "urn:b"]) {
  const slice = { "identifier:a": { min: 1, max: "1" }, "identifier:a.system": { fixedUri: system } };
  twice.differential.element.push(...profile("", "Patient", slice).differential.element);
}

let validator: Validator;
beforeAll(async () => {
  validator = await validatorFor(
    profile("Literal", "Patient", { gender: { min: 1, patternCodeableConcept: { text: "x" } } }),
    profile("Child", "Patient", { active: { min: 1 } }, childOf("Literal")),
    profile("Many", "Patient", {
      nmae: { min: 1 },
      name: { min: 2, max: "1", ...types("Address") },
      "name.family": { min: 1, fixedBoolean: true },
      "deceased[x]": types("boolean", "Address"),
    }),
    profile("Telling", "Patient", {
      telecom: slicedBy("value", "system", "closed"),
      "telecom:phone": { max: "1" },
      "telecom:phone.system": { fixedBoolean: true },
      "telecom:phone.use": { min: 1 },
    }),
    profile("Undiscriminated", "Patient", {
      telecom: { slicing: { discriminator: ["system"], rules: "closed" } },
      "telecom:phone": { max: "1" },
      "telecom:phone.system": { fixedCode: "phone" },
    }),
    twice,
    profile("Unparsable", "Patient", {
      name: {
        constraint: [{ key: "bad-1", severity: "error", human: "Bad", expression: "family.exists( and" }],
      },
      "name.family": { extension: [{ url: `${CORE}/regex`, valueString: "[a-z" }] },
    }),
    extension("Flag", { "value[x]": { ...types("boolean"), fixedString: 1 }, valeu: {} }),
    profile("Flagged", "Patient", { "extension:flag": { min: 1, ...profiled("Extension", "Flag") } }),
    logical("Model", { a: types("Strnig"), b: { min: 2, ...types("string") } }),
  );
});

const check = (name: string, more: object) =>
  validator.validate({ resourceType: "Patient", ...more }, { profile: urlOf(name) });

test.each(["Literal", "Child"])(
  "%s keeps the other rules of the element, and says what it left out",
  (name) => {
    const result = check(name, { gender: "male", active: true });
    expect(errorsOf(result)).toEqual([]);
    expect(notesOf(result)).toEqual([
      expect.stringMatching(/^Patient.gender: .*patternCodeableConcept.*Literal/),
    ]);
    expect(errorsOf(check(name, { active: true }))).toEqual([expect.stringContaining("Patient.gender")]);
  },
);

test("every fault of a definition is found, also below another", () => {
  const faults = validator.warnings.filter((warning) => warning.includes(`"${urlOf("Many")}"`));
  expect(faults.map((fault) => /json: (\S+):/.exec(fault)?.[1]).sort()).toEqual([
    "Patient.deceased[x]",
    "Patient.name",
    "Patient.name",
    "Patient.name.family",
    "Patient.nmae",
  ]);
  expect(validator.skipped).toEqual([]);
});

test("an invariant or a regular expression that cannot be read is a fault too", () => {
  expect(validator.warnings.filter((warning) => warning.includes(`"${urlOf("Unparsable")}"`))).toEqual([
    expect.stringMatching(/json: Patient.name: the invariant bad-1 .* not valid FHIRPath.*"constraint"/),
    expect.stringMatching(
      /json: Patient.name.family: the regular expression \[a-z is malformed.*"extension"/,
    ),
  ]);
  const result = check("Unparsable", { name: [{ family: "A" }] });
  expect([result.valid, notesOf(result).length]).toEqual([true, 2]);
});

test("what is sound among them still holds", () => {
  expect(check("Many", { name: [{ family: "A" }], deceasedBoolean: true }).valid).toBe(true);
  expect(check("Many", { name: [{ text: "A" }] }).valid).toBe(false);
  expect(check("Many", { deceasedDateTime: "2020" }).valid).toBe(false);
});

test("a rule on whether an element occurs is reported where it is absent", () => {
  expect(notesOf(check("Many", {}))).toEqual([
    expect.stringContaining("the rules for Patient.nmae"),
    expect.stringContaining("the min and max of Patient.name"),
  ]);
});

test.each(["Telling", "Undiscriminated"])("%s fails nothing by a slice that cannot be told", (name) => {
  const telecom = ["email", "fax"].map((system) => ({ system, value: "1" }));
  const result = check(name, { telecom });
  expect(errorsOf(result)).toEqual([]);
  expect(notesOf(result)).not.toEqual([]);
});

test.each(["urn:a", "urn:b"])("two slices of one name refuse the value of neither: %s", (system) => {
  const result = check("Twice", { identifier: [{ system, value: "1" }] });
  expect(errorsOf(result)).toEqual([]);
  expect(notesOf(result)).not.toEqual([]);
});

test("a profile that names a faulty extension keeps its slice", () => {
  const flag = (value: object) => check("Flagged", { extension: [{ url: urlOf("Flag"), ...value }] });
  expect(errorsOf(flag({ valueBoolean: true }))).toEqual([]);
  expect(notesOf(flag({ valueBoolean: true }))).toHaveLength(2);
  expect(flag({ valueString: "x" }).valid).toBe(false);
  expect(
    check("Flagged", { extension: [{ url: "http://example.org/other", valueBoolean: true }] }).valid,
  ).toBe(false);
});

test("a logical model's element of an unknown type takes any value", () => {
  const result = validator.validate({ a: "x" }, { profile: urlOf("Model") });
  expect(errorsOf(result)).toEqual([]);
  expect(notesOf(result).join()).toMatch(/Strnig[^]*the min of Model.b/);
});
