import { createHash } from "node:crypto";
import { describe, expect, it } from "vitest";
import { corePackage } from "../../generator/load/index.js";
import { isR4Resource } from "../../packages/runtime/src/guards/versions/r4.js";
import { toOperationOutcome } from "../../packages/runtime/src/outcome.js";
import { CORE, extension, profile, urlOf } from "../support/definitions.js";
import { ABSENT, guardOf, observation, patient, uuid } from "./support.js";

const { errors, unchecked, validate } = await guardOf();
const valued = (key: string, value: unknown) => ({
  resourceType: "Parameters",
  parameter: [{ name: "a", [key]: value }],
});

describe("JSON", () => {
  it.each([
    { birthDate: "1980-04-02", _birthDate: { id: "a" } },
    { _birthDate: ABSENT },
    { name: [{ given: ["A", null], _given: [null, ABSENT] }] },
    { name: [{ _given: [ABSENT] }] },
  ])("may be %j", (more) => expect(errors(patient(more))).toEqual([]));

  it.each([
    [{ name: [{ given: ["A", null] }] }, "json-type Patient.name[0].given[1]"],
    [{ name: [{ given: [null], _given: [null] }] }, "json-type Patient.name[0].given[0]"],
    [{ name: [{ given: ["A", "B"], _given: [ABSENT] }] }, "alignment Patient.name[0]._given"],
    [{ name: [{}] }, "ele-1 Patient.name[0]"],
    [{ _birthDate: {} }, "ele-1 Patient.birthDate"],
    [{ name: [] }, "empty Patient.name"],
    [{ name: [{ text: "" }] }, "empty Patient.name[0].text"],
    [{ active: null }, "json-type Patient.active"],
    [{ active: "true" }, "json-type Patient.active"],
    [{ _name: ABSENT }, "unknown-property Patient._name"],
    [{ _gender: ABSENT }, "binding Patient.gender"],
    [
      { name: [{ id: "a", text: "A" }], address: [{ id: "a", text: "A" }] },
      "duplicate-id Patient.address[0].id",
    ],
  ])("may not be %j", (more, error) => expect(errors(patient(more))).toEqual([error]));
});

describe("primitives", () => {
  it.each([
    [
      "valueDate",
      ["2024-02-29", "2000-02-29", "1980", "1980-08-31"],
      ["2023-02-29", "1900-02-29", "0000", "1980-09-31", "1980-13"],
    ],
    [
      "valueDateTime",
      ["1980-04", "1980-04-02T23:59:60.5+14:00"],
      ["1980-04-02T10:00:00", "1980-04-02T10:00Z"],
    ],
    ["valueInstant", ["1980-04-02T10:00:00Z"], ["1980-04-02"]],
    ["valueTime", ["23:59:00"], ["24:00:00", "10:00"]],
    ["valueId", ["a-1.B", "a".repeat(64)], ["a_1", "a".repeat(65)]],
    ["valueCode", ["a b"], [" a", "a  b", "a\tb"]],
    ["valueUri", ["a/b", `urn:uuid:${uuid(1)}`], ["a b", "urn:uuid:1", "urn:oid:1.02", "oid:1.2"]],
    ["valueCanonical", ["http://example.org/a|1"], ["Library/a"]],
    ["valueInteger", [-(2 ** 31)], [2 ** 31, 1.5]],
    ["valuePositiveInt", [1], [0]],
    ["valueBase64Binary", ["YQ==", "YWJj\nYWJj"], ["YQ", "Y=Q=", "%%%%"]],
  ])("have the form of a %s", (key, good, bad) => {
    for (const value of good) expect(errors(valued(key, value)), `${value}`).toEqual([]);
    for (const value of bad)
      expect(errors(valued(key, value)), `${value}`).toEqual([`format Parameters.parameter[0].${key}`]);
  });

  it("limit a string to 1 MB, but not base64", () => {
    const text = "YWJj".repeat(3_000_000);
    expect(errors(valued("valueBase64Binary", text))).toEqual([]);
    expect(errors(valued("valueString", text))).toEqual(["format Parameters.parameter[0].valueString"]);
  });
});

describe("the rules in prose", () => {
  it.each([
    ["valueIdentifier", { system: "local" }, "system"],
    ["valueIdentifier", { system: "urn:ietf:rfc:3986", value: "1.2.3" }, "value"],
    ["valueCoding", { system: "loinc", code: "a" }, "system"],
    ["resource", { resourceType: "ValueSet", status: "draft", url: "ValueSet/a" }, "url"],
  ])("want an absolute URI in %s %j", (key, value, child) => {
    expect(errors(valued(key, value))).toEqual([`absolute-uri Parameters.parameter[0].${key}.${child}`]);
  });

  it.each([1, 2, 3, 55, 56, 64, 1000])("hold an attachment of %i bytes to its size and hash", (size) => {
    const bytes = Buffer.from(Array.from({ length: size }, (_, at) => 255 - ((at * 7) % 256)));
    const hash = createHash("sha1").update(bytes).digest("base64");
    const photo = {
      contentType: "image/png",
      data: bytes.toString("base64").replace(/.{76}/g, "$&\n"),
      size,
      hash,
    };
    expect(errors(patient({ photo: [photo] }))).toEqual([]);
    expect(errors(patient({ photo: [{ ...photo, size: size + 1, hash: "YQ==" }] }))).toEqual([
      "attachment-size Patient.photo[0].size",
      "attachment-hash Patient.photo[0].hash",
    ]);
  });

  it("hold a vital sign to the profile for its LOINC code, with any unit in a component", () => {
    const ucum = (code: string) => ({ value: 6, unit: code, system: "http://unitsofmeasure.org", code });
    const saturation = observation({
      category: [
        {
          coding: [
            { system: "http://terminology.hl7.org/CodeSystem/observation-category", code: "vital-signs" },
          ],
        },
      ],
      code: { coding: [{ system: "http://loinc.org", code: "2708-6" }] },
      subject: { reference: "Patient/1" },
      effectiveDateTime: "2020-01-01",
      valueQuantity: ucum("%"),
      component: [{ code: { text: "Flow" }, valueQuantity: ucum("L/min") }],
    });
    expect(errors(saturation)).toEqual([]);
    expect(errors({ ...saturation, valueQuantity: ucum("kg") })).toEqual([
      "fixed Observation.valueQuantity.code",
    ]);
  });

  it("know the resource types that R4 defines", () => {
    for (const { resource } of corePackage().list("StructureDefinition")) {
      const isConcrete = resource.kind === "resource" && !resource.abstract;
      expect(isR4Resource(resource.type), resource.type).toBe(isConcrete);
    }
  });
});

describe("extensions", () => {
  const flag = (url: string) => [{ url, valueBoolean: true }];

  it("that are unknown are not-checked, unless they are modifiers", () => {
    expect(unchecked(patient({ extension: flag(urlOf("Unknown")) }))).toEqual(["Patient.extension[0]"]);
    expect(errors(patient({ modifierExtension: flag(urlOf("Unknown")) }))).toEqual([
      "unknown-modifier Patient.modifierExtension[0]",
    ]);
    expect(errors(patient({ extension: flag("unknown") }))).toEqual([
      "extension-url Patient.extension[0].url",
    ]);
  });

  it("stand where R4 or its extension pack allows", () => {
    const needsInterpreter = flag(`${CORE}/patient-interpreterRequired`);
    expect(errors({ resourceType: "Practitioner", extension: needsInterpreter })).toEqual([]);
    expect(errors(observation({ extension: needsInterpreter }))).toEqual([
      "extension-context Observation.extension[0]",
    ]);
    expect(errors(patient({ modifierExtension: needsInterpreter }))).toEqual([
      "extension-modifier Patient.modifierExtension[0]",
    ]);
  });

  it("keep to a FHIRPath context, and to the parts that they define", async () => {
    const context = [{ type: "fhirpath", expression: "Patient.address.where(use = 'home')" }];
    const guard = await guardOf(
      profile("Plain", "Patient", {}),
      extension("Homely", { "value[x]": { type: [{ code: "boolean" }] } }, { context }),
    );
    const living = (use: string, extension: object[]) => patient({ address: [{ use, extension }] });
    expect(guard.errors(living("home", flag(urlOf("Homely"))))).toEqual([]);
    expect(guard.errors(living("work", flag(urlOf("Homely"))))).toEqual([
      "extension-context Patient.address[0].extension[0]",
    ]);
    expect(guard.errors(living("home", [{ url: urlOf("Homely"), extension: flag("part") }]))).toEqual([
      "extension-part Patient.address[0].extension[0].extension[0]",
    ]);
  });
});

describe("toOperationOutcome", () => {
  it.each([
    patient(),
    patient({ gender: "?", "a b": 1, name: [], language: "en", extension: [{ url: "a" }] }),
    { resourceType: "Binary", contentType: 1 },
    { resourceType: "Parameters" },
    null,
  ])("is valid for %j", (value) => {
    const result = validate(value);
    const outcome = toOperationOutcome(result);
    expect(outcome.issue).toHaveLength(Math.max(1, result.issues.length));
    expect(errors(outcome)).toEqual([]);
  });
});
