import { beforeAll, describe, expect, it } from "vitest";
import { sampleOf } from "../../generator/examples/regex-sample.js";
import { CORE, extension, guideFiles, profile, urlOf, valueSet } from "../support/definitions.js";
import { folderWith } from "../support/project.js";
import { examplesIn } from "./support.js";

const rule = (expression: string, key = "demo-1") => ({
  constraint: [{ key, severity: "error", human: "Holds", expression }],
});
const sliced = (type: string, path: string) => ({
  slicing: { discriminator: [{ type, path }], rules: "open" },
});
const held = (type: string, aggregation: string) => ({
  min: 1,
  type: [{ code: "Reference", targetProfile: [type], aggregation: [aggregation] }],
});
const bound = (name: string) => ({
  min: 1,
  binding: { strength: "required", valueSet: `http://example.org/fhir/ValueSet/${name}` },
});
const entry = (name: string, type: string, url: string) => ({
  [`entry:${name}`]: { min: 1, max: "1" },
  [`entry:${name}.resource`]: { min: 1, type: [{ code: type, profile: [url] }] },
});

const definitions = [
  profile("Named", "Patient", { name: { min: 1 }, "name.given": { min: 2 } }),
  profile("Either", "Patient", { "": rule("gender.exists() xor birthDate.exists()") }),
  profile("Coded", "Patient", {
    "": rule("maritalStatus.coding.where(system = 'http://example.org/s' and code = 'x').exists()"),
  }),
  profile("Twice", "Patient", { "": rule("telecom.count() = 2") }),
  profile("Digits", "Patient", {
    identifier: { min: 1 },
    "identifier.value": {
      min: 1,
      ...rule("matches('^[A-Z]{2}-[0-9]{3}$') and substring(3).toInteger() mod 9 = 0"),
    },
  }),
  profile("Impossible", "Patient", { "": rule("gender.exists() and gender.empty()", "never-1") }),
  profile("Limited", "Patient", {
    "multipleBirth[x]": { min: 1, type: [{ code: "integer" }], minValueInteger: 5 },
    name: { min: 1 },
    "name.family": { min: 1, maxLength: 3 },
  }),
  profile("Done", "Procedure", { "": rule("status = 'completed' implies performed.exists()") }),
  profile("Measured", "Observation", {
    "value[x]": { min: 1, type: [{ code: "Quantity" }, { code: "string" }] },
  }),
  valueSet("Open", { include: [{ system: "http://snomed.info/sct" }] }),
  profile("Unexpanded", "Observation", { code: bound("Open") }),
  profile("Containing", "Observation", { subject: held(urlOf("Named"), "contained") }),
  profile("Bundling", "Observation", { subject: held(urlOf("Named"), "bundled") }),
  profile("Literal", "Observation", {
    subject: held(urlOf("Named"), "bundled"),
    "subject.reference": { min: 1 },
  }),
  profile("Message", "Bundle", {
    type: { fixedCode: "message" },
    entry: sliced("type", "resource"),
    ...entry("result", "Observation", urlOf("Bundling")),
    ...entry("header", "MessageHeader", `${CORE}/MessageHeader`),
  }),
  profile("Document", "Bundle", {
    type: { fixedCode: "document" },
    entry: sliced("type", "resource"),
    ...entry("composition", "Composition", `${CORE}/Composition`),
    ...entry("result", "Observation", urlOf("Measured")),
  }),
  profile("Found", "Bundle", { type: { fixedCode: "searchset" }, entry: { min: 2 } }),
  extension("Flag", { "value[x]": { type: [{ code: "boolean" }] } }),
  profile("Flagged", "Patient", {
    birthDate: { min: 1 },
    "birthDate.extension:flag": { min: 1, type: [{ code: "Extension", profile: [urlOf("Flag")] }] },
  }),
  profile("Brief", "RequestGroup", { status: { maxLength: 5 }, authoredOn: { min: 1, maxLength: 10 } }),
  profile("Short", "string", { "": { maxLength: 2 } }),
];

let guide: Awaited<ReturnType<typeof examplesIn>>;
beforeAll(async () => void (guide = await examplesIn("guide", folderWith(guideFiles(definitions)))));

const example = (name: string, overrides?: unknown) =>
  guide.example(
    guide.structures.find(({ url }) => url === urlOf(name))!,
    overrides,
  );

describe("an example", () => {
  it("has what is required, and no more", () => {
    expect(example("Named")).toEqual({
      resourceType: "Patient",
      meta: { profile: [urlOf("Named")] },
      name: [{ given: ["example", "example"] }],
    });
    expect(example("Flag")).toEqual({ url: urlOf("Flag"), valueBoolean: true });
  });

  it("adds what an invariant asks for", () => {
    expect(Object.keys(example("Either"))).toEqual(["resourceType", "meta", "gender"]);
    expect(example("Coded").maritalStatus.coding).toEqual([{ system: "http://example.org/s", code: "x" }]);
    expect(example("Twice").telecom).toHaveLength(2);
  });

  it("finds a check digit", () => expect(example("Digits").identifier[0].value).toBe("AA-117"));

  it("keeps within limits", () => {
    expect(example("Limited")).toMatchObject({ multipleBirthInteger: 5, name: [{ family: "exa" }] });
    expect(example("Short")).toBe("ex");
    expect(example("Brief")).toMatchObject({ status: "draft", authoredOn: "2020-01-01" });
  });

  it("has the extensions that a primitive requires", () => {
    expect(example("Flagged")._birthDate).toEqual({ extension: [example("Flag")] });
  });

  it("says placeholder where a value set cannot be expanded", () => {
    expect(example("Unexpanded").code).toEqual({
      coding: [{ system: "http://snomed.info/sct", code: "placeholder" }],
    });
  });

  it("contains a target that has to be contained", () => {
    const { subject, contained } = example("Containing");
    expect(contained).toEqual([{ ...example("Named"), id: subject.reference.slice(1) }]);
  });

  it("names in words a target that has to be in a Bundle, where there is none", () => {
    expect(example("Bundling").subject).toEqual({ display: "example" });
    expect(example("Literal").subject).toEqual({ reference: "Patient/example" });
  });

  it("wires a message: the header first, and an entry for a target that has to be bundled", () => {
    const [header, result, patient, ...rest] = example("Message").entry;
    expect(rest).toEqual([]);
    expect(example("Message").meta).toEqual({ profile: [urlOf("Message")] });
    expect(header.resource.focus).toEqual([{ reference: result.fullUrl }]);
    expect(result.resource.subject).toEqual({ reference: patient.fullUrl });
    expect(patient.resource).toEqual(example("Named"));
  });

  it("links every entry of a document to its Composition", () => {
    const [composition, result] = example("Document").entry;
    expect(composition.resource.section).toEqual([{ entry: [{ reference: result.fullUrl }] }]);
  });

  it("gives ids to what a search found", () => {
    expect(example("Found").entry.map(({ resource }: any) => resource.id)).toEqual([
      "example-1",
      "example-2",
    ]);
  });

  it("names the invariant that defeats it", () => {
    expect(() => example("Impossible")).toThrow(
      /meets never-1:\n {2}Patient: Holds \[never-1\]\n.*"examples"/,
    );
  });
});

describe("overrides", () => {
  it("bring along what they make necessary", () => {
    expect(example("Done")).not.toHaveProperty("performedDateTime");
    expect(example("Done", { status: "completed" })).toHaveProperty("performedDateTime");
  });

  it("take the place of what the search would add, and of another type of a choice", () => {
    expect(example("Either", { birthDate: "1980-04-02" })).not.toHaveProperty("gender");
    expect(example("Either", { gender: undefined })).toHaveProperty("birthDate");
    expect(example("Measured", { valueString: "high" })).not.toHaveProperty("valueQuantity");
    expect(example("Measured", { code: { coding: [{ code: "a" }] } }).code).toEqual({
      coding: [{ code: "a" }],
    });
  });

  it("merge into objects", () => {
    expect(example("Named", { meta: { versionId: "2" } }).meta).toEqual({
      profile: [urlOf("Named")],
      versionId: "2",
    });
  });

  it("are copied, and never mended", () => {
    const name = [{ given: ["Noa", "Tal"] }];
    expect(example("Named", { name }).name).toEqual(name);
    expect(example("Named", { name }).name[0]).not.toBe(name[0]);
    expect(() => example("Named", { name: [{ given: ["Noa"] }] })).toThrow("Patient.name[0].given");
    expect(() => example("Named", { name: undefined })).toThrow("Patient.name");
    expect(() => example("Named", JSON.parse('{ "__proto__": { "active": true } }'))).toThrow(
      "Found no example",
    );
    expect(() => example("Named", "Noa")).toThrow("are an object");
  });
});

it.each([
  "^[0-9]{2}D[0-9]{7}$",
  "^\\d+(-\\d+)?$",
  "^(ab|cd)+\\.[^a-z0-9]\\w{2,4}$",
  "^(?!0)[x-z]*?\\s$",
  "^\\p{L}\\u05d0$",
])("makes a text that matches %s", (regex) => {
  expect(sampleOf(regex)).toMatch(new RegExp(regex, "u"));
});
