import { jsonSchema as coreSchema } from "@igsmith/r4/schema";
import { ILCorePatient } from "@il-core/models";
import { jsonSchema } from "@il-core/models/schema";
import { example } from "@il-core/models/testing";
import { Ajv2020 } from "ajv/dist/2020.js";
import { beforeAll, describe, expect, it } from "vitest";
import { Engine } from "../../generator/engine/engine.js";
import { loadLibrary } from "../../generator/load/index.js";
import { Models } from "../../generator/model/models.js";
import { validateIn } from "../../packages/runtime/src/guards/package-validate.js";
import { ABSENT, bundle, patient, slicedBy } from "../guards/support.js";
import { CORE, extension, guideFiles, profile, urlOf } from "../support/definitions.js";
import { folderWith } from "../support/project.js";
import { jsonSchemaFor, schemaCompiler } from "./support.js";

describe("a generated package's jsonSchema", () => {
  it("stands alone, and is a valid schema", () => {
    const accepts = new Ajv2020({ strict: true, code: { optimize: false } }).compile(
      jsonSchema(ILCorePatient),
    );
    const valid = example(ILCorePatient);
    expect(
      [valid, { ...valid, identifier: undefined }, { ...valid, name: [{ family: 1 }] }].map((value) =>
        accepts(value),
      ),
    ).toEqual([true, false, false]);
  });

  it("has a profile's elements in one flat list, and is a new object each time", () => {
    const schema = jsonSchema(ILCorePatient);
    expect(schema.$schema).toBe("https://json-schema.org/draft/2020-12/schema");
    expect(schema.required).toEqual(expect.arrayContaining(["resourceType", "identifier"]));
    schema.properties?.gender?.enum?.pop();
    expect(jsonSchema(ILCorePatient).properties?.gender?.enum).toEqual([
      "male",
      "female",
      "other",
      "unknown",
    ]);
  });

  it("knows R4, and says which package to ask for another profile", () => {
    expect(jsonSchema({ url: `${CORE}/bp` })).toEqual(coreSchema({ url: `${CORE}/bp` }));
    expect(() => coreSchema(ILCorePatient)).toThrow(
      "Import jsonSchema from the package that has the profile.",
    );
    expect(() => jsonSchema(undefined as any)).toThrow("jsonSchema takes a profile");
  });
});

describe("a schema and its guard", () => {
  const definitions = [
    extension("colour", { "value[x]": { min: 1, type: [{ code: "string" }], maxLength: 3 } }),
    profile("Person", "Patient", {
      extension: slicedBy("value", "url"),
      "extension:colour": { max: "1", type: [{ code: "Extension", profile: [urlOf("colour")] }] },
      identifier: slicedBy("value", "system", { rules: "closed" }),
      "identifier:main": { min: 1, max: "1" },
      "identifier:main.system": { min: 1, fixedUri: "urn:main" },
      "identifier:main.value": { min: 1 },
      name: { max: "1" },
      birthDate: { min: 1 },
      photo: { max: "0" },
      maritalStatus: { patternCodeableConcept: { coding: [{ code: "M" }] } },
      "multipleBirth[x]": { type: [{ code: "integer" }], maxValueInteger: 9 },
      "contact.relationship": {
        binding: { strength: "required", valueSet: "http://hl7.org/fhir/ValueSet/administrative-gender" },
      },
      "communication.language": { binding: { strength: "required", valueSet: "http://example.org/missing" } },
    }),
    profile("People", "Bundle", {
      "entry.resource": { type: [{ code: "Patient", profile: [urlOf("Person")] }] },
    }),
    profile("Short", "string", { "": { maxLength: 2 } }),
    profile(
      "Row",
      "Row",
      {
        "": {},
        amount: { min: 1, max: "1", type: [{ code: "decimal" }] },
        part: { min: 0, max: "*", type: [{ code: "BackboneElement" }] },
        "part.who[x]": { min: 1, max: "1", type: [{ code: "HumanName" }, { code: "string" }] },
      },
      { kind: "logical", derivation: "specialization", baseDefinition: `${CORE}/Element` },
    ),
  ];
  let verdicts: (name: string, value: unknown) => boolean[];
  beforeAll(async () => {
    const models = new Models(
      await loadLibrary({ sources: [`${folderWith(guideFiles(definitions))}/guide`], offline: true }),
    );
    const engine = new Engine(models);
    const schemaOf = jsonSchemaFor(
      models,
      definitions.map(({ url }) => models.structure(engine.sourceOf(url)!)),
    );
    const compile = schemaCompiler();
    const schemas = new Map(definitions.map(({ name, url }) => [name, compile(schemaOf({ url }))]));
    verdicts = (name, value) => [
      schemas.get(name)!(value),
      validateIn(engine, value, { profile: urlOf(name) }).valid,
    ];
  });

  const main = { system: "urn:main", value: "1" };
  const person = (more: object = {}) => patient({ identifier: [main], birthDate: "1980", ...more });
  const colour = (valueString: string) => ({ url: urlOf("colour"), valueString });
  const related = (code: string) => ({
    contact: [
      {
        name: { text: "a" },
        relationship: [
          { coding: [{ code: "x" }, { system: "http://hl7.org/fhir/administrative-gender", code }] },
        ],
      },
    ],
  });

  it.each([
    ["Person", person()],
    ["Person", person({ birthDate: undefined, _birthDate: ABSENT })],
    ["Person", person({ name: [{ given: ["a", null], _given: [null, ABSENT] }] })],
    ["Person", person({ extension: [colour("red"), { url: "http://other.test/x", valueBoolean: true }] })],
    [
      "Person",
      person({
        maritalStatus: { coding: [{ code: "x" }, { code: "M", display: "m" }] },
        multipleBirthInteger: 9,
      }),
    ],
    [
      "Person",
      person({
        ...related("male"),
        communication: [{ language: { coding: [{ system: "urn:ietf:bcp:47", code: "en" }] } }],
      }),
    ],
    ["People", bundle("collection", [{ fullUrl: "http://a.test/b", resource: person() }])],
    ["Short", "😀😀"],
    ["Row", { amount: 1.5, part: [{ whoString: "a" }, { whoHumanName: { text: "b" } }] }],
  ])("both accept case %# of %s", (name, value) => expect(verdicts(name, value)).toEqual([true, true]));

  it.each([
    ["Person", person({ resourceType: "Group" })],
    ["Person", person({ birthDate: undefined })],
    ["Person", person({ birthDate: "80" })],
    ["Person", person({ colour: "red" })],
    ["Person", person({ gender: "m" })],
    ["Person", person({ identifier: undefined })],
    ["Person", person({ identifier: [main, main] })],
    ["Person", person({ identifier: [{ system: "urn:main" }] })],
    ["Person", person({ identifier: [main, { system: "urn:other" }] })],
    ["Person", person({ extension: [colour("green")] })],
    ["Person", person({ extension: [{ url: urlOf("colour"), valueCode: "red" }] })],
    ["Person", person({ name: [{ text: "a" }, { text: "b" }] })],
    ["Person", person({ name: [{}] })],
    ["Person", person({ telecom: [] })],
    ["Person", person({ photo: [{ title: "a" }] })],
    ["Person", person({ maritalStatus: { coding: [{ code: "S" }] } })],
    ["Person", person({ multipleBirthInteger: 10 })],
    ["Person", person({ multipleBirthBoolean: true })],
    ["Person", person({ deceasedBoolean: true, deceasedDateTime: "2020" })],
    ["Person", person({ link: [{ type: "refer" }] })],
    ["Person", person(related("friend"))],
    ["People", bundle("collection", [{ fullUrl: "http://a.test/b", resource: patient() }])],
    ["Short", "abc"],
    ["Row", { amount: "1" }],
    ["Row", { amount: 1, part: [{ id: "a" }] }],
  ])("both refuse case %# of %s", (name, value) => expect(verdicts(name, value)).toEqual([false, false]));
});
