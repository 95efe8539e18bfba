// What R5's own types demand, and where R4B and R5 differ from R4.
import { beforeAll, describe, expect, it } from "vitest";
import { deferDigits, recordDigits } from "../../packages/runtime/src/json/record-digits.js";
import { CORE, extension, profile, urlOf } from "../support/definitions.js";
import { hasFhirPackages } from "../support/fhir-packages.js";
import { bundle, concept, guardIn, patient, uuid } from "./support.js";

type Guard = Awaited<ReturnType<typeof guardIn>>;

const parameter = (value: object) => ({ resourceType: "Parameters", parameter: [{ name: "p", ...value }] });

describe.skipIf(!hasFhirPackages)("the base types", () => {
  const guards = {} as Record<"R4" | "R4B" | "R5", Guard>;
  beforeAll(async () => {
    for (const version of ["R4", "R4B", "R5"] as const) guards[version] = await guardIn(version);
  });

  it.each([
    ["0", []],
    ["-9223372036854775808", []],
    ["+9223372036854775807", []],
    ["9223372036854775808", ["format"]],
    ["01", ["format"]],
    ["1.0", ["format"]],
    ["", ["format"]],
    [1, ["json-type"]],
  ])("hold the integer64 %j to its form", (valueInteger64, rules) => {
    expect(guards.R5.errors(parameter({ valueInteger64 }))).toEqual(
      rules.map((rule) => `${rule} Parameters.parameter[0].valueInteger64`),
    );
  });

  it.each([
    ["valueBase64Binary", "YWJj ZGVm", "YWJjZGVm"],
    ["valueTime", "10:00:00.1234567890", "10:00:00.123456789"],
    ["valueInstant", "2020-01-01T10:00:00.1234567890Z", "2020-01-01T10:00:00.123456789Z"],
    ["valueDateTime", "2020-01-01T10:00:00.1234567890Z", "2020-01-01T10:00:00.123456789Z"],
  ])("are stricter about %s from R5 on", (key, loose, strict) => {
    expect(guards.R4B.errors(parameter({ [key]: loose }))).toEqual([]);
    expect(guards.R5.errors(parameter({ [key]: loose }))).toEqual([`format Parameters.parameter[0].${key}`]);
    expect(guards.R5.errors(parameter({ [key]: strict }))).toEqual([]);
  });

  it.each([
    ["1.00000000000000000", true],
    ["123456789012345678.5", true],
    ["1e-300", true],
    ["1.000000000000000000", false],
    ["0.012345678901234567", false],
    ["1234567890123456789", false],
  ])("limit the digits of the decimal %s, whichever reader kept them", (written, isValid) => {
    const text = JSON.stringify(parameter({ valueDecimal: 7 })).replace("7", written);
    for (const read of [recordDigits, deferDigits]) {
      const value = JSON.parse(text);
      read(text, value);
      expect(guards.R5.validate(value).valid).toBe(isValid);
      expect(guards.R4B.validate(value).valid).toBe(true);
    }
  });

  it("only warn of a long decimal whose text is gone", () => {
    const { issues } = guards.R5.validate(parameter({ valueDecimal: 1 / 81 }));
    expect(issues).toMatchObject([{ severity: "warning", rule: "format" }]);
  });

  it("compare an attachment's size, which is a string, with its data", () => {
    const errors = (valueAttachment: object) => guards.R5.errors(parameter({ valueAttachment }));
    const wrong = ["attachment-size Parameters.parameter[0].valueAttachment.size"];
    expect(errors({ contentType: "text/plain", data: "YWJj", size: "3" })).toEqual([]);
    expect(errors({ contentType: "text/plain", data: "YWJj", size: "4" })).toEqual(wrong);
    expect(errors({ size: "-1" })).toEqual(wrong);
  });

  it("hold a CodeableReference to the targets of its element", () => {
    const statement = (reference: string) => ({
      ...{ resourceType: "MedicationStatement", status: "recorded", subject: { display: "x" } },
      medication: { reference: { reference } },
    });
    expect(guards.R5.errors(statement("Medication/1"))).toEqual([]);
    expect(guards.R5.errors(statement("Patient/1"))).toEqual([
      "reference-type MedicationStatement.medication.reference",
    ]);
  });

  it("know the codes that R5's package lacks", () => {
    const system = "http://terminology.hl7.org/CodeSystem/condition-clinical";
    const condition = (code: string) => ({
      ...{ resourceType: "Condition", subject: { display: "x" } },
      clinicalStatus: { coding: [{ system, code }] },
    });
    expect(guards.R5.errors(condition("unknown"))).toEqual([]);
    expect(guards.R5.errors(condition("gone"))).toEqual(["binding Condition.clinicalStatus"]);
  });

  it("tell a RESTful fullUrl by the resources of their own version", () => {
    const at = (type: string) =>
      bundle("collection", [{ fullUrl: `http://example.org/${type}/1`, resource: patient({ id: "1" }) }]);
    const refusing = (type: string) =>
      Object.keys(guards).filter((name) => !guards[name as "R4"].validate(at(type)).valid);
    expect(refusing("Media")).toEqual(["R4", "R4B"]);
    expect(refusing("Citation")).toEqual(["R4B", "R5"]);
    expect(refusing("Transport")).toEqual(["R5"]);
  });

  it("let Type/uuid stand for a URN before R5 only", () => {
    const generalPractitioner = [{ reference: `Practitioner/${uuid(2)}` }];
    const value = bundle("collection", [
      { fullUrl: `urn:uuid:${uuid(1)}`, resource: patient({ generalPractitioner }) },
      { fullUrl: `urn:uuid:${uuid(2)}`, resource: { resourceType: "Organization", name: "x" } },
    ]);
    expect(guards.R4B.validate(value).valid).toBe(false);
    expect(guards.R5.errors(value)).toEqual([]);
  });

  it("leave HL7's own modifiers unchecked without the extensions pack, and refuse others", () => {
    const task = (url: string) => ({
      ...{ resourceType: "Task", status: "draft", intent: "order" },
      modifierExtension: [{ url, valueBoolean: true }],
    });
    expect(guards.R5.errors(task(`${CORE}/request-doNotPerform`))).toEqual([]);
    expect(guards.R5.unchecked(task(`${CORE}/request-doNotPerform`))).toEqual(["Task.modifierExtension[0]"]);
    expect(guards.R5.errors(task(`${CORE}/other`))).toEqual(["unknown-modifier Task.modifierExtension[0]"]);
  });

  it("refuse a repeated security label, and an interface as a resource", () => {
    const { coding: security } = concept("a", "b", "a");
    expect(guards.R5.errors(patient({ meta: { security } }))).toEqual([
      "duplicate-label Patient.meta.security[2]",
    ]);
    expect(guards.R5.errors({ resourceType: "CanonicalResource", status: "active" })).toEqual([
      "resource-type Resource.resourceType",
    ]);
  });

  it.each([
    ["|1.0.0", "1.0.0", true],
    ["", "1.0.0", true],
    ["|", "1.0.0", false],
    ["|2.0.0", "1.0.0", false],
    ["|1.0.0", undefined, false],
  ])("judge a guide's dependency on the version %j", (ending, version, isValid) => {
    const guide = {
      ...{ resourceType: "ImplementationGuide", url: urlOf("a"), name: "Guide", status: "draft" },
      ...{ packageId: "a.b", fhirVersion: ["4.0.1"], dependsOn: [{ uri: urlOf("b") + ending, version }] },
    };
    for (const guard of Object.values(guards))
      expect(guard.errors(guide)).toEqual(
        isValid ? [] : ["guide-dependency ImplementationGuide.dependsOn[0].uri"],
      );
  });
});

describe.skipIf(!hasFhirPackages)("R5's hierarchy and interfaces", () => {
  const forVersions = (url: string, valueCode: string) => ({
    extension: [{ url: `${CORE}/version-specific-use`, extension: [{ url, valueCode }] }],
  });
  const on = (name: string, ...context: object[]) =>
    extension(name, { "value[x]": { type: [{ code: "boolean" }] } }, { context });
  const element = (expression: string, more = {}) => ({ type: "element", expression, ...more });
  const marked = (name: string) => ({ extension: [{ url: urlOf(name), valueBoolean: true }] });
  const library = (more = {}) => ({ resourceType: "Library", status: "draft", type: concept("a"), ...more });
  let guard: Guard;
  const errors = (value: object, name?: string) => guard.errors(value, { profile: name && urlOf(name) });

  beforeAll(async () => {
    guard = await guardIn(
      "R5",
      ...[
        "CanonicalResource",
        "MetadataResource.status",
        "DataType",
        "PrimitiveType",
        "BackboneType",
        "BackboneElement",
      ].map((type) => on(type.replace(".", ""), element(type))),
      on(
        "Moved",
        element("Patient", forVersions("endFhirVersion", "4.3")),
        element("Library", forVersions("startFhirVersion", "5.0")),
      ),
      { ...on("Retired", element("Patient")), ...forVersions("endFhirVersion", "4.0") },
      profile("Titled", "CanonicalResource", { title: { min: 1 } }),
      profile("Shelf", "Bundle", { "entry.resource": { type: [{ code: "CanonicalResource" }] } }),
      profile("Note", "Basic", {
        subject: { type: [{ code: "Reference", targetProfile: [`${CORE}/MetadataResource`] }] },
      }),
    );
  });

  const dosed = (name: string) => parameter({ valueDosage: marked(name) });
  it.each<[string, (name: string) => object, (name: string) => object]>([
    [
      "CanonicalResource",
      (name) => library(marked(name)),
      (name) => ({ resourceType: "Slot", status: "free", ...marked(name) }),
    ],
    ["MetadataResourcestatus", (name) => library({ _status: marked(name) }), (name) => library(marked(name))],
    [
      "DataType",
      (name) => patient({ name: [marked(name)] }),
      (name) => parameter({ valueId: "a", ...marked(name) }),
    ],
    [
      "PrimitiveType",
      (name) => patient({ _active: marked(name) }),
      (name) => patient({ name: [marked(name)] }),
    ],
    ["BackboneType", dosed, (name) => parameter({ valueId: "a", ...marked(name) })],
    ["BackboneElement", (name) => parameter({ valueId: "a", ...marked(name) }), dosed],
    ["Moved", (name) => library(marked(name)), (name) => patient(marked(name))],
  ])("decide where an extension for %s may stand", (name, right, wrong) => {
    expect(errors(right(name))).toEqual([]);
    expect(errors(wrong(name)).join()).toContain("extension-context");
  });

  it("refuse an extension that is for other versions", () => {
    expect(errors(patient(marked("Retired")))).toEqual(["extension-context Patient.extension[0]"]);
  });

  it("hold the resources that implement an interface to a profile on it", () => {
    expect(errors(library({ title: "T" }), "Titled")).toEqual([]);
    expect(errors(library({ meta: { profile: [urlOf("Titled")] } }))).toEqual(["required Library.title"]);
    expect(errors(patient(), "Titled").join()).toContain("resource-type");
  });

  it("let an interface stand for those resources as a type and as a target", () => {
    const shelf = (resource: object) => bundle("collection", [{ fullUrl: `urn:uuid:${uuid(1)}`, resource }]);
    expect(errors(shelf(library()), "Shelf")).toEqual([]);
    expect(errors(shelf(patient()), "Shelf")).toEqual(["resource-type Bundle.entry[0].resource"]);
    const note = (reference: string) => ({
      resourceType: "Basic",
      code: concept("a"),
      subject: { reference },
    });
    expect(errors(note("ValueSet/1"), "Note")).toEqual([]);
    expect(errors(note("StructureDefinition/1"), "Note")).toEqual(["reference-type Basic.subject"]);
  });
});
