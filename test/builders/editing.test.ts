import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { urlOf } from "../support/definitions.js";
import { generatedApp } from "../support/generated.js";
import { typeErrors, writeFiles } from "../support/project.js";
import { definitions, TAG, UCUM } from "./editing-guide.js";
import { COLORS, vitalSigns } from "./guide.js";

let app: string;
let models: any;
beforeAll(async () => {
  ({ app, models } = await generatedApp(definitions));
});

const person = () => models.Person.builder().addName({ family: "Levi" }).setBirthDate("1980");
const reading = () =>
  models.Reading.builder()
    .setCode((code: any) => code.setCodingLoinc({ code: "8867-4" }))
    .setValueString("calm");
const flag = (valueBoolean: boolean) => ({ url: urlOf("Flag"), valueBoolean });
const red = { system: COLORS, code: "red" };
const masked = {
  extension: [{ url: "http://hl7.org/fhir/StructureDefinition/data-absent-reason", valueCode: "masked" }],
};
const phone = (value: string) => ({ system: "phone", value });
const received = () => ({
  status: "active",
  resourceType: "MedicationRequest",
  extension: [flag(true)],
  identifier: [{ value: "1" }],
  intent: "order",
  medicationCodeableConcept: { text: "a" },
  subject: { reference: "Patient/1" },
  dispenseRequest: { quantity: { value: 2, unit: "packs" } },
});

describe("reading a slice", () => {
  it("gives what its setter takes", () => {
    const paint = { color: red, appliedOn: ["2020", "2021"] };
    const built = person()
      .setFlag(false)
      .setPaint(paint)
      .addNote({ valueString: "a" })
      .setBirthDateEstimated(true)
      .addTelecomPhone({ value: "1" })
      .build();
    const { slices } = models.Person;
    expect(slices.flag.value(built)).toBe(false);
    expect(slices.paint.value(built)).toStrictEqual(paint);
    expect(slices.note.value(built)).toStrictEqual([{ valueString: "a" }]);
    expect(slices.birthDateEstimated.value(built)).toBe(true);
    expect(slices.telecomPhone.value(built)).toEqual([phone("1")]);
    expect(slices.paint.value(person().build())).toBeUndefined();
    expect(person().setPaint(slices.paint.value(built)).build().extension).toEqual([slices.paint.get(built)]);
  });

  it("works from one item of a list", () => {
    const request = models.Pack.builder(received())
      .addDosageInstruction({ text: "a" })
      .addDosageInstruction((dosage: any) => dosage.setFlag(false).addPaint({ color: red }))
      .build();
    const { dosageInstructionFlag, dosageInstructionPaint } = models.Pack.slices;
    expect(request.dosageInstruction.map(dosageInstructionFlag.valueIn)).toEqual([undefined, false]);
    expect(request.dosageInstruction.map(dosageInstructionFlag.getIn)).toEqual([undefined, flag(false)]);
    expect(request.dosageInstruction.map(dosageInstructionPaint.valueIn)).toEqual([[], [{ color: red }]]);
  });

  it("passes over what is missing or malformed in a resource that no guard has seen", () => {
    const extension = [
      null,
      { url: urlOf("Paint"), extension: [1, { url: "color" }] },
      { url: urlOf("Flag") },
    ];
    expect(models.Person.slices.paint.value({ extension })).toStrictEqual({});
    expect(models.Person.slices.flag.value({ extension })).toBeUndefined();
  });
});

describe("a builder that starts from a resource", () => {
  it("adds no optional pattern and no claim, and keeps the order of the properties", () => {
    const built = models.Pack.builder(received()).setStatus("stopped").build();
    expect(JSON.stringify(built)).toBe(JSON.stringify({ ...received(), status: "stopped" }));
    expect(models.Pack.builder(received(), { claim: true }).build().meta).toEqual({
      profile: [urlOf("Pack")],
    });
  });

  it("pre-sets what is added, but not what is updated or was there", () => {
    const built = models.Pack.builder(received())
      .update("identifier", (identifier: any) => ({ ...identifier, value: "2" }))
      .addIdentifier({ value: "3" })
      .build();
    expect(built.identifier).toEqual([{ value: "2" }, { use: "official", value: "3" }]);
  });

  it("adds only the claim and what is required to one that does not conform yet", () => {
    const mended = models.Pack.builder({ ...received(), extension: [] })
      .setFlag(true)
      .build();
    expect(mended).toEqual({ ...received(), meta: { profile: [urlOf("Pack")] } });
    const { status, category, ...rest } = reading().build();
    expect(models.Reading.builder(rest).build()).toEqual({ status, category, ...rest });
  });

  it("takes an object with no resourceType for the start of a new one", () => {
    const built = models.Pack.builder({ ...received(), resourceType: undefined }).build();
    expect(built).toMatchObject({ priority: "routine", dispenseRequest: { quantity: { system: UCUM } } });
  });

  it("keeps the nulls that stand for missing primitives", () => {
    const resource = { ...person().build(), name: [{ family: "L", given: [null], _given: [masked] }] };
    expect(models.Person.builder(resource).build()).toStrictEqual(resource);
  });

  it("leaves the items of an ordered slicing where they are", () => {
    const [fax, email] = [
      { system: "fax", value: "f" },
      { system: "email", value: "e" },
    ];
    const builder = models.Person.builder({ ...person().build(), telecom: [fax, phone("1"), email] });
    expect(builder.addTelecomPhone({ value: "2" }).build().telecom).toEqual([
      fax,
      phone("1"),
      phone("2"),
      email,
    ]);
  });
});

describe("addAll, update and remove", () => {
  const phones = () =>
    person().addAll("telecomPhone", new Set([{ value: "1" }, undefined, { value: "2" }]).values());

  it("add from any iterable, and leave a list that stays empty to build()", () => {
    expect(phones().build().telecom).toEqual([phone("1"), phone("2")]);
    expect(() => models.Person.builder().setBirthDate("1980").addAll("name", []).build()).toThrow(
      /name is required/,
    );
  });

  it("change the items of a slice alone, and fill in what it fixes", () => {
    const built = phones()
      .setTelecomEmail({ value: "e" })
      .update("telecomPhone", ({ value }: any) => (value === "1" ? undefined : { value: `0${value}` }))
      .build();
    expect(built.telecom).toEqual([phone("02"), { system: "email", value: "e" }]);
    expect(() =>
      phones()
        .update("telecomPhone", () => ({ system: "fax", value: "1" }))
        .build(),
    ).toThrow(/slice-mismatch/);
  });

  it("remove some items or all, and leave what is then missing to build()", () => {
    expect(
      phones()
        .remove("telecom", ({ value }: any) => value === "1")
        .build().telecom,
    ).toEqual([phone("2")]);
    expect(phones().remove("telecomPhone").build()).toEqual(person().build());
    expect(person().setBirthDateEstimated(true).remove("birthDateEstimated").build()).toEqual(
      person().build(),
    );
    expect(person().setBirthDateEstimated(true).remove("birthDate").draft()).not.toHaveProperty("_birthDate");
    expect(() => person().remove("name").build()).toThrow(/name is required/);
    expect(models.Pack.builder().remove("priority").draft()).not.toHaveProperty("priority");
  });

  it("see what is pre-set, and do nothing where there is no item", () => {
    const built = reading().update("categoryVital", (category: any) => ({ ...category, text: "V" }));
    expect(built.build().category).toEqual([{ ...vitalSigns, text: "V" }]);
    expect(
      person()
        .update("gender", () => "male")
        .build(),
    ).toEqual(person().build());
  });

  it("take extensions as flat values, and keep what those do not show", () => {
    const color = { id: "c", url: "color", valueCoding: red };
    const foreign = { url: "http://example.org/foreign", valueString: "x" };
    const extension = [
      { id: "f", ...flag(true) },
      { url: urlOf("Paint"), extension: [color, { url: "applied-on", valueDate: "2020" }, foreign] },
    ];
    const edited = models.Person.builder({ ...person().build(), extension })
      .update("flag", (value: boolean) => !value)
      .update("paint", (paint: any) => ({ ...paint, appliedOn: ["2021"] }));
    expect(edited.draft().extension).toEqual([
      { id: "f", ...flag(false) },
      { url: urlOf("Paint"), extension: [color, foreign, { url: "applied-on", valueDate: "2021" }] },
    ]);
    expect(edited.remove("flag", (value: boolean) => !value).draft().extension).toHaveLength(1);
  });

  it("work in nested builders, and keep a list of primitives aligned", () => {
    const { name } = person()
      .setName((builder: any) =>
        builder
          .setFamily("Levi")
          .setAbsent("given", "masked")
          .addAll("given", ["a", "b"])
          .remove("given", (given: string) => given === "a")
          .update("given", (given: string) => given.toUpperCase()),
      )
      .build();
    expect(name).toEqual([{ family: "Levi", given: [null, "B"], _given: [masked, null] }]);
  });

  it("give callbacks copies, so that the builder stays as it was", () => {
    const builder = person();
    expect(builder.update("name", (name: any) => Object.assign(name, { family: "X" })).build().name).toEqual([
      { family: "X" },
    ]);
    expect(builder.build().name).toEqual([{ family: "Levi" }]);
  });

  it("take a slice's own name, or the one that it has among the slices", () => {
    const noted = models.Odd.builder().addDNRFlag({ valueString: "a" });
    expect(models.Odd.slices.dnrFlag.value(noted.build())).toEqual([{ valueString: "a" }]);
    for (const name of ["DNRFlag", "dnrFlag"]) expect(noted.remove(name).build().extension).toBeUndefined();
  });

  it("name what they cannot use", () => {
    expect(() => person().update("name", (name: any) => void (name.family = "X"))).toThrow(/must return/);
    expect(() => person().remove("nmae")).toThrow(/no "nmae" here.*name/);
    expect(() => person().addAll("gender", ["male"])).toThrow(/name of a list.*gender/);
    expect(() => person().addAll("telecom", { value: "1" })).toThrow(/iterable.*telecom/);
  });

  it("leave a slice that is called all, and a guide's own export, their names", () => {
    expect(models.Odd.builder().addAll(true).build().extension).toEqual([flag(true)]);
    expect(models.invalidEntriesOf.url).toBe(urlOf("invalidEntriesOf"));
  });
});

describe("undefined", () => {
  it("is left out at any depth, with what it leaves empty", () => {
    const built = person()
      .addAddress({ city: undefined, line: [] })
      .addAddress({ line: ["a", undefined], period: { start: undefined } })
      .addAddress((address: any) => address.setCity(undefined))
      .addContact({ name: { given: [undefined] }, telecom: [{ value: undefined }] })
      .addTelecom(undefined)
      .addTelecomPhone({ value: undefined })
      .setPaint({ color: undefined, appliedOn: [] })
      .addNote({ valueString: undefined })
      .setMaritalStatus({})
      .build();
    expect(built).toStrictEqual({ ...person().build(), address: [{ line: ["a"] }] });
  });

  it("keeps a list of primitives aligned with its extensions", () => {
    const name = { family: "L", given: [undefined, undefined, "b"], _given: [undefined, masked, undefined] };
    expect(person().setName(name).build().name).toEqual([
      { family: "L", given: [null, "b"], _given: [masked, null] },
    ]);
  });

  it("takes nothing away that the profile requires, and leaves what is missing to build()", () => {
    expect(reading().addCategory(undefined).setCategoryVital({ text: undefined }).build()).toEqual(
      reading().build(),
    );
    expect(() => person().setName({ family: undefined }).build()).toThrow(/name is required/);
  });
});

describe("meta", () => {
  const versioned = (name: string) => ({ profile: [`${urlOf(name)}|1.2.0`] });

  it.each([
    ["MetaOptional", versioned("MetaOptional")],
    ["MetaRequired", versioned("MetaRequired")],
    ["MetaClosed", versioned("MetaClosed")],
    ["MetaBare", { profile: [urlOf("MetaBare")] }],
    ["MetaFixed", versioned("MetaFixed")],
    ["MetaInherited", versioned("MetaFixed")],
    ["MetaTagged", { profile: [urlOf("MetaTagged")], tag: [TAG] }],
    ["MetaNone", undefined],
  ])("is pre-set as %s demands", (name, meta) => {
    expect(models[name].builder().build().meta).toEqual(meta);
    if (meta)
      expect(models[name].builder().setMeta({ versionId: "1" }).build().meta).toEqual({
        ...meta,
        versionId: "1",
      });
  });
});

describe("a Bundle profile's builder", () => {
  it("gives entries their fullUrls, and points references at them", () => {
    for (const patient of [person().build(), person().setId("1").build()]) {
      const builder = models.Parcel.builder()
        .addEntry({ resource: patient })
        .setEntryReading({ resource: reading().setSubject(models.referenceTo(patient)).build() });
      const bundle = builder.build();
      expect(bundle.entry[0].fullUrl).toMatch(/^urn:uuid:/);
      expect(bundle.entry[1].resource.subject).toEqual({ reference: bundle.entry[0].fullUrl });
      expect(builder.build()).toEqual(bundle);
      expect(models.Parcel.builder(bundle).build()).toEqual(bundle);
    }
  });
});

describe("the types", () => {
  it.each(["typescript", "typescript-next"] as const)(
    "take edits and refuse wrong ones, with %s",
    (compiler) => {
      writeFiles(app, { "types.ts": readFileSync(join(import.meta.dirname, "editing-types.ts"), "utf8") });
      const sources = compiler === "typescript-next" ? ["fhir/demo/src"] : [];
      expect(typeErrors(app, ["types.ts", ...sources], compiler)).toBe("");
    },
  );

  it("say where a required binding is not checked, and only there", () => {
    const source = (name: string) => readFileSync(join(app, `fhir/demo/src/generated/${name}.ts`), "utf8");
    expect(source("Odd")).toMatch(/This binding is not checked[^/]*\*\/\s+setSex\(/);
    expect(source("Reading")).toContain("Binding (required)");
    expect(source("Reading")).not.toContain("is not checked");
  });
});
