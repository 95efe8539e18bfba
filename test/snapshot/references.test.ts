import { describe, expect, test } from "vitest";
import { createValidator } from "../../generator/index.js";
import { CORE, errorsOf, extension, guideFiles, profile, urlOf } from "../support/definitions.js";
import { folderWith } from "../support/project.js";
import { childOf, derive, judge, PATIENT, profiled, slicedBy, types } from "./support.js";

const elementOf = (name: string, id: string) => ({
  type: [
    {
      code: "BackboneElement",
      profile: [urlOf(name)],
      _profile: [{ extension: [{ url: `${CORE}/elementdefinition-profile-element`, valueString: id }] }],
    },
  ],
});

describe("nested elements", () => {
  const RESPONSE = { resourceType: "QuestionnaireResponse", status: "completed" };
  const response = (elements: Record<string, object>, name = "P") =>
    profile(name, "QuestionnaireResponse", elements);
  const item = (more: object = {}) => ({ linkId: "a", text: "a", ...more });
  const bare = [{ linkId: "b" }];

  test.each(["", `${CORE}/QuestionnaireResponse`])(
    "contentReference %s#… means the unconstrained element",
    async (url) => {
      const errors = await judge(
        RESPONSE,
        response({
          "item.text": { min: 1 },
          "item.item": { contentReference: `${url}#QuestionnaireResponse.item` },
        }),
      );
      expect(errors({ item: [item({ item: bare })] })).toEqual([]);
      expect(errors({ item: bare })).toEqual(["QuestionnaireResponse.item[0].text"]);
    },
  );

  test("rules below a contentReference hold at that level only", async () => {
    const errors = await judge(RESPONSE, response({ "item.item.text": { min: 1 } }));
    expect(errors({ item: [{ linkId: "a", item: [item({ item: bare })] }] })).toEqual([]);
    expect(errors({ item: [item({ item: bare })] })).toEqual(["QuestionnaireResponse.item[0].item[0].text"]);
  });

  test("a contentReference into a profile brings its rules", async () => {
    const errors = await judge(
      RESPONSE,
      response({ "item.item": { contentReference: `${urlOf("Other")}#QuestionnaireResponse.item` } }),
      response({ "item.text": { min: 1 } }, "Other"),
    );
    expect(errors({ item: bare })).toEqual([]);
    expect(errors({ item: [item({ item: bare })] })).toEqual(["QuestionnaireResponse.item[0].item[0].text"]);
  });

  test("an element that is its own profile holds at every level", async () => {
    const definition = response({
      item: elementOf("P", "QuestionnaireResponse.item"),
      "item.text": { min: 1 },
    });
    expect((await derive(definition)).warnings).toEqual([]);
    const errors = await judge(RESPONSE, definition);
    const nested = (leaf: object[]) => ({
      item: [item({ item: [item({ answer: [{ valueString: "a", item: leaf }] })] })],
    });
    expect(errors(nested([item()]))).toEqual([]);
    expect(errors(nested(bare))).toEqual(["QuestionnaireResponse.item[0].item[0].answer[0].item[0].text"]);
  });

  test("a slice takes its rules, and what tells it apart, from a slice of another profile", async () => {
    const errors = await judge(
      RESPONSE,
      response({
        item: slicedBy("value", "linkId"),
        "item:x": { min: 1, ...elementOf("Library", "QuestionnaireResponse.item:b") },
      }),
      response(
        {
          item: slicedBy("value", "linkId"),
          "item:b": { min: 2 },
          "item:b.linkId": { fixedString: "b" },
          "item:b.text": { min: 1 },
        },
        "Library",
      ),
    );
    expect(errors({ item: [item({ linkId: "b" })] })).toEqual([]);
    expect(errors({ item: bare })).toEqual(["QuestionnaireResponse.item[0].text"]);
    expect(errors({ item: [item()] })).toEqual(["QuestionnaireResponse.item"]);
  });
});

describe("profiles of types", () => {
  test("a datatype profile brings its rules, but not its cardinality", async () => {
    const definitions = [
      profile("P", "Patient", { identifier: profiled("Identifier", "Id"), "identifier.value": { min: 1 } }),
      profile("Id", "Identifier", { "": { min: 1, max: "1" }, system: { min: 1 } }),
    ];
    expect((await derive(...definitions)).at("identifier")).toMatchObject({ min: 0, max: Infinity });
    expect((await judge(PATIENT, ...definitions))({ identifier: [{ use: "old" }] }).sort()).toEqual([
      "Patient.identifier[0].system",
      "Patient.identifier[0].value",
    ]);
  });

  test("a primitive profile speaks through its value", async () => {
    const errors = await judge(
      PATIENT,
      profile("P", "Patient", {
        "name.family": profiled("string", "Short"),
        "birthDate.value": types("http://hl7.org/fhirpath/System.String"),
      }),
      profile("Short", "string", { value: { maxLength: 3 } }),
    );
    expect(errors({ name: [{ family: "Lev" }], birthDate: "2020" })).toEqual([]);
    expect(errors({ name: [{ family: "Levi" }] })).toEqual(["Patient.name[0].family"]);
  });

  test("an extension may hold itself", async () => {
    const tree = extension("Tree", {
      "extension:branch": profiled("Extension", "Tree"),
      "value[x]": types("code"),
    });
    expect((await derive(tree)).codes("extension:branch.extension:branch.value[x]")).toEqual(["code"]);
  });

  const bundle = (resource: object, more = {}) =>
    profile("P", "Bundle", { "entry.resource": resource }, more);
  const BUNDLE = { resourceType: "Bundle", type: "collection" };
  const holding = (resource: object) => ({
    entry: [{ fullUrl: "urn:uuid:9d1f4a52-7c3e-4b8a-9f60-2e5d8c1b7a34", resource }],
  });

  test("a base resource as a profile narrows the type", async () => {
    const errors = await judge(BUNDLE, bundle({ type: [{ code: "Resource", profile: [`${CORE}/Device`] }] }));
    expect(errors(holding({ resourceType: "Device" }))).toEqual([]);
    expect(errors(holding(PATIENT))).toEqual(["Bundle.entry[0].resource"]);
  });

  test("Resource restates a parent's list of resources", async () => {
    const parent = profile("Parent", "Bundle", { "entry.resource": types("Patient", "Group") });
    expect(
      (await derive(bundle(types("Resource"), childOf("Parent")), parent)).codes("entry.resource"),
    ).toEqual(["Patient", "Group"]);
  });

  test("a profile whose parent is missing is left out, and those that name it stay", async () => {
    const { warnings } = await derive(
      profile("P", "Patient", { identifier: profiled("Identifier", "Id"), "identifier.value": { min: 1 } }),
      profile("Id", "Identifier", {}, childOf("Gone")),
    );
    expect(warnings).toEqual([expect.stringMatching(/Id is left out.*Gone was not found/)]);
  });
});

describe("parents", () => {
  test("a parent may be in another guide", async () => {
    const url = "http://other.example.org/StructureDefinition/Base";
    const cwd = folderWith({
      ...guideFiles([profile("P", "Patient", { gender: { min: 1 } }, { baseDefinition: `${url}|2.0.0` })], {
        dependencies: { other: "2.0.0" },
      }),
      ...guideFiles(
        [profile("Base", "Patient", { name: { min: 1 } }, { url })],
        { name: "other", version: "2.0.0" },
        "packages/other",
      ),
    });
    const validator = await createValidator({
      cwd,
      sources: ["guide"],
      packagesDirs: ["packages"],
      offline: true,
    });
    const errors = errorsOf(validator.validate(PATIENT, { profile: urlOf("P") }));
    expect(errors.map((text) => text.split(" ")[1]).sort()).toEqual(["Patient.gender", "Patient.name"]);
  });

  test("a published snapshot stands in for a missing parent, quirks and all", async () => {
    const { differential } = profile("P", "Patient", {
      "": {},
      name: { min: 1 },
      gender: { min: 1, max: "*" },
    });
    const more = {
      baseDefinition: "http://other.example.org/StructureDefinition/Gone",
      snapshot: differential,
    };
    const { at, warnings } = await derive(profile("P", "Patient", { gender: { min: 1 } }, more));
    expect([at("name").min, at("gender").max, at("birthDate").max]).toEqual([1, 1, 1]);
    expect(warnings[0]).toMatch(/published snapshot stands in/);
  });
});
