import { expect, test } from "vitest";
import { InputError } from "../../generator/errors.js";
import { CORE, profile, urlOf, validatorFor } from "../support/definitions.js";
import { childOf, derive, logical, profiled, slicedBy, types } from "./support.js";

const patient = (elements: Record<string, object>, more = {}) => profile("P", "Patient", elements, more);
const parent = profile("Parent", "Patient", {
  name: { min: 2, max: "3" },
  "deceased[x]": types("boolean"),
  gender: { fixedCode: "male" },
});
const child = (elements: Record<string, object>) => patient(elements, childOf("Parent"));
const others = [parent, profile("Loop", "Patient", {}, childOf("P"))];
const deep = Array(5000).fill("extension").join(".");

test.each<[string, any, string, RegExp]>([
  ["an unknown element", patient({ nmae: {} }), "Patient.nmae", /no element "nmae"/],
  [
    "an unknown element deep in a slice",
    patient({ name: slicedBy("value", "use"), "name:a.period.x": {} }),
    "Patient.name:a.period.x",
    /no element "x"/,
  ],
  [
    "a variant that the choice lacks",
    patient({ deceasedString: {} }),
    "Patient.deceasedString",
    /no element/,
  ],
  ["min above max", patient({ name: { min: 2, max: "1" } }), "Patient.name", /min 2 is above max 1/],
  ["min above the base's max", patient({ gender: { min: 2 } }), "Patient.gender", /min 2 is above max 1/],
  ["max below the parent's min", child({ name: { max: "1" } }), "Patient.name", /min 2 is above max 1/],
  ["max above the base's", patient({ gender: { max: "*" } }), "Patient.gender", /max \* is above/],
  ["min below the base's", patient({ "link.other": { min: 0 } }), "Patient.link.other", /min 0 is below/],
  ["a foreign type", patient({ name: types("Address") }), "Patient.name", /Address is not among/],
  ["an unknown type", patient({ name: types("Nmae") }), "Patient.name", /not a FHIR R4 type/],
  [
    "a type that the parent excludes",
    child({ "deceased[x]": types("dateTime") }),
    "Patient.deceased[x]",
    /none of its types/,
  ],
  [
    "a profile on another type",
    patient({ name: profiled("HumanName", "Parent") }),
    "Patient.name",
    /profile on Patient/,
  ],
  [
    "a fixed value of another type",
    patient({ gender: { fixedBoolean: true } }),
    "Patient.gender",
    /fixedBoolean does not fit/,
  ],
  [
    "a pattern of another type",
    patient({ maritalStatus: { patternCoding: { code: "M" } } }),
    "Patient.maritalStatus",
    /does not fit/,
  ],
  ["a fixed value of another form", patient({ gender: { fixedCode: 5 } }), "Patient.gender", /JSON form/],
  [
    "a pattern with an unknown element",
    patient({ maritalStatus: { patternCodeableConcept: { code: "M" } } }),
    "Patient.maritalStatus",
    /no element code/,
  ],
  [
    "a pattern that lacks a list",
    patient({ name: { patternHumanName: { given: "Ann" } } }),
    "Patient.name",
    /given must be a list/,
  ],
  [
    "a pattern with a number for a code",
    patient({ maritalStatus: { patternCodeableConcept: { coding: [{ code: 1 }] } } }),
    "Patient.maritalStatus",
    /coding.code must be a string/,
  ],
  ["a null pattern", patient({ name: { patternHumanName: null } }), "Patient.name", /JSON form/],
  ["a null element", patient({}, { differential: { element: [null] } }), "element 1", /no path/],
  [
    "a path of another root",
    patient({ "": {}, name: { path: "Group.name" } }),
    "Patient.name",
    /must start with Patient/,
  ],
  ["endless nesting", patient({ [deep]: { id: "deep" } }), "deep", /nest more than/],
  ...Object.entries({
    min: ["1", -1, null],
    max: ["many", null],
    type: [
      {},
      [null],
      ["string"],
      [{ code: "HumanName", profile: "a" }],
      [{ code: "HumanName", profile: [null] }],
    ],
    constraint: [{}, [null], [{ key: "a", expression: 1 }]],
    slicing: [
      "open",
      null,
      { rules: "shut" },
      { discriminator: [null] },
      { discriminator: [{ type: "value" }] },
    ],
    binding: [[], { strength: "firm" }, { valueSet: {} }],
    maxLength: ["5"],
    mustSupport: ["true"],
  }).flatMap(([key, values]) =>
    values.map((value): [string, any, string, RegExp] => [
      `${key}: ${JSON.stringify(value)}`,
      patient({ name: { [key]: value } }),
      "Patient.name",
      new RegExp(`${key}|discriminator`),
    ]),
  ),
])("a definition with %s loses that rule", async (_, definition, element, cause) => {
  const { faults } = await derive(definition, parent);
  expect(faults.map(({ costs }) => costs)).toEqual(["rule"]);
  const { error, remedy } = faults[0]!;
  expect(error.place).toMatchObject({ file: expect.stringContaining("StructureDefinition-0.json"), element });
  expect(error.reason).toMatch(cause);
  expect(remedy).toContain(`"definition": "${urlOf("P")}"`);
});

test.each<[string, any, string, RegExp]>([
  ["a circle of parents", patient({}, childOf("Loop")), "baseDefinition", /circle/],
  ["itself as its parent", patient({}, childOf("P")), "baseDefinition", /circle/],
  ["a missing parent", patient({}, childOf("Gone")), "baseDefinition", /Gone was not found/],
  ["no parent", patient({}, { baseDefinition: undefined }), "baseDefinition", /names no parent/],
  ["a parent that is no URL", patient({}, { baseDefinition: 5 }), "baseDefinition", /must be a URL/],
  [
    "a parent of another type",
    patient({}, { baseDefinition: `${CORE}/Group` }),
    "Patient",
    /parent defines Group/,
  ],
  ["a differential that is a list", patient({}, { differential: [] }), "differential", /must be an object/],
  ["a null differential", patient({}, { differential: null }), "differential", /must be an object/],
  [
    "elements that are no list",
    patient({}, { differential: { element: {} } }),
    "differential.element",
    /must be a list/,
  ],
  [
    "a contentReference to nothing",
    logical("P", { a: { contentReference: "#P.b" } }),
    "P.a",
    /names no element/,
  ],
  [
    "a contentReference to itself",
    logical("P", { a: { contentReference: "#P.a" } }),
    "P.a",
    /contentReference itself/,
  ],
  ["a context that is no list", patient({}, { context: "Patient" }), "context", /must be a list/],
  [
    "a context invariant that is no text",
    patient({}, { contextInvariant: [1] }),
    "contextInvariant",
    /list of strings/,
  ],
  ["a version that is an object", patient({}, { version: {} }), "version", /must be a string/],
  ["a slice name that is no text", patient({ name: { sliceName: 1 } }), "Patient.name", /sliceName/],
  [
    "a declaration whose max is unreadable",
    logical("P", { a: { max: "many", ...types("string") } }),
    "P.a",
    /max/,
  ],
])("a definition with %s is refused", async (_, definition, element, cause) => {
  const error = await derive(definition, ...others).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.place).toMatchObject({ file: expect.stringContaining("StructureDefinition-0.json"), element });
  expect(error.reason).toMatch(cause);
});

test.each<[string, any, RegExp]>([
  [
    "loosens its parent profile",
    child({ name: { max: "*" } }),
    /above the parent's 3, which goes on holding/,
  ],
  ["fixes another value than its parent", child({ gender: { fixedCode: "female" } }), /another value/],
  [
    "requires a slice of a prohibited element",
    patient({ extension: { max: "0" }, "extension:a": { min: 1 } }),
    /nothing can meet/,
  ],
  [
    "gives a target as a profile",
    patient({ "link.other": profiled("Reference", "Parent") }),
    /belongs in targetProfile/,
  ],
  [
    "constrains a resource whose profile is missing",
    profile("P", "Bundle", {
      "entry.resource": profiled("Resource", "Gone"),
      "entry.resource.name": { min: 1 },
    }),
    /Bundle.entry.resource.name: it is not checked/,
  ],
])("a definition that %s is used, with a warning", async (_, definition, warning) => {
  expect((await derive(definition, parent)).warnings).toEqual([expect.stringMatching(warning)]);
});

test("the validator uses a profile that loosens its base type, and holds to the base", async () => {
  const validator = await validatorFor(patient({ "link.other": { min: 0 } }));
  const isValid = (more: object) =>
    validator.validate({ resourceType: "Patient", ...more }, { profile: urlOf("P") }).valid;
  expect([isValid({}), isValid({ link: [{ type: "refer" }] })]).toEqual([true, false]);
  expect(validator.warnings).toEqual([expect.stringMatching(/min 0 is below the parent's 1/)]);
});
