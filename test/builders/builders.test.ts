import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { errorsOf, urlOf } from "../support/definitions.js";
import { generatedApp } from "../support/generated.js";
import { typeErrors, writeFiles } from "../support/project.js";
import { COLORS, definitions, LOINC, vitalSigns } from "./guide.js";

let app: string;
let models: any;
beforeAll(async () => {
  ({ app, models } = await generatedApp(definitions, { requireValues: ["StrictPerson"] }));
});

const person = (profile = models.Person) =>
  profile.builder().addName({ family: "Levi" }).setBirthDate("1980-04-02");
const reading = () =>
  models.Reading.builder()
    .setCode((code: any) => code.setCodingLoinc({ code: "8867-4" }))
    .setValueString("calm");
const absent = (valueCode: string) => ({
  extension: [{ url: "http://hl7.org/fhir/StructureDefinition/data-absent-reason", valueCode }],
});

describe("a builder", () => {
  it("gives plain JSON with the type, the claim and the fixed values", () => {
    expect(reading().build()).toStrictEqual({
      resourceType: "Observation",
      meta: { profile: [urlOf("Reading")] },
      status: "final",
      category: [vitalSigns],
      code: { coding: [{ system: LOINC, code: "8867-4" }] },
      valueString: "calm",
    });
  });

  it("is immutable, and shares nothing with its arguments or results", () => {
    const name = { family: "Levi", given: ["Noa"] };
    const base = models.Person.builder().addName(name).setBirthDate("1980");
    base.setGender("female");
    name.given.push("changed");
    base.build().name[0].family = "changed";
    reading().build().category[0].coding[0].code = "changed";
    expect(base.build()).toMatchObject({ name: [{ family: "Levi", given: ["Noa"] }] });
    expect(base.build()).not.toHaveProperty("gender");
    expect(reading().build().category).toEqual([vitalSigns]);
  });

  it("starts from a value, and keeps its other claims", () => {
    const built = person()
      .setMeta({ profile: ["http://example.org/other"], versionId: "2" })
      .build();
    expect(built.meta).toEqual({ profile: ["http://example.org/other", urlOf("Person")], versionId: "2" });
    expect(models.Person.builder(built).build()).toEqual(built);
    expect(models.Person.builder(built).setGender("female").build()).toEqual({ ...built, gender: "female" });
  });

  it("throws the issues from build(), and none from draft()", () => {
    const wrong = person().setBirthDate("yesterday");
    expect(wrong.draft().birthDate).toBe("yesterday");
    expect(wrong.build.bind(wrong)).toThrow(models.ValidationError);
    expect(() => wrong.build()).toThrow(/Patient\.birthDate: Expected a real date/);
  });

  it("keeps one variant of a choice, and clears only what it is told to", () => {
    expect(reading().setValueQuantity({ value: 1 }).build()).not.toHaveProperty("valueString");
    expect(person().setDeceasedBoolean(true).setDeceasedDateTime(undefined).build().deceasedBoolean).toBe(
      true,
    );
    expect(person().setGender("male").setGender(undefined).build()).not.toHaveProperty("gender");
  });

  it("has no method for what is prohibited, and there is none for an abstract profile", () => {
    expect(person().addPhoto).toBeUndefined();
    expect(reading().setValueBoolean).toBeUndefined();
    expect(models.AnyReading.builder).toBeUndefined();
    expect(errorsOf(models.AnyReading.validate(reading().build()))).toEqual(["required Observation.issued"]);
  });

  it("builds a recursive logical model, with no resourceType", () => {
    const visit = models.Visit.builder()
      .setWhen("2024")
      .addStep((step: any) => step.setColor("red").addStep({ color: "dark-blue" }))
      .build();
    expect(visit).toStrictEqual({ when: "2024", step: [{ color: "red", step: [{ color: "dark-blue" }] }] });
    expect(
      errorsOf(models.Visit.validate({ when: "2024", step: [{ color: "red", step: [{ color: "green" }] }] })),
    ).toEqual(["binding Visit.step[0].step[0].color"]);
  });

  it("names what it cannot use", () => {
    expect(() => person().addName(() => undefined)).toThrow("The callback for name must return its builder.");
    expect(() => person().setPaint({ colour: {} })).toThrow(/no "colour" here.*color/);
    const cyclic: any = {};
    cyclic.period = cyclic;
    expect(() => person().addName(cyclic)).toThrow(/holds itself/);
  });
});

describe("fixed values and slices", () => {
  it("keeps the caller's code in a slice that fixes the system", () => {
    expect(reading().build().code.coding).toEqual([{ system: LOINC, code: "8867-4" }]);
  });

  it("does not repeat a pre-set value that the caller gave", () => {
    const given = { ...vitalSigns, text: "Vitals" };
    expect(reading().addCategory(given).build().category).toEqual([given]);
    expect(reading().setCategoryVital({ text: "Vitals" }).build().category).toEqual([given]);
    expect(reading().setCategoryVital().build().category).toEqual([vitalSigns]);
    expect(reading().addCategory({ text: "Other" }).build().category).toEqual([
      vitalSigns,
      { text: "Other" },
    ]);
  });

  it("keeps the earlier items of an unbounded slice, replaces those of a single one, and orders them", () => {
    const built = person()
      .setTelecomEmail({ value: "a" })
      .addTelecomPhone({ value: "1" })
      .setTelecomEmail({ value: "b" })
      .addTelecomPhone({ value: "2" })
      .build();
    expect(built.telecom.map(({ system, value }: any) => `${system} ${value}`)).toEqual([
      "phone 1",
      "phone 2",
      "email b",
    ]);
  });

  it("keeps lists as arrays at every depth, whatever their maximum", () => {
    expect(person().setName({ family: "Cohen" }).build().name).toEqual([{ family: "Cohen" }]);
    expect(models.Reading.builder().draft().category).toEqual([{ coding: [expect.any(Object)] }]);
  });

  it("merges a pattern into every repeat, and never overrules the caller", () => {
    const coding = [{ system: COLORS, code: "red" }];
    expect(reading().addInterpretation({ coding }).addInterpretation({}).build().interpretation).toEqual([
      { coding, text: "Seen" },
      { text: "Seen" },
    ]);
    expect(() => reading().addInterpretation({ text: "Unseen" }).build()).toThrow(
      /interpretation\[0\].*\[pattern\]/,
    );
  });

  it("fills in a datatype profile's own pattern", () => {
    expect(models.Badge.builder().setValue("7").build()).toEqual({ system: "urn:badge", value: "7" });
    expect(person().setIdentifierBadge({ value: "7" }).build().identifier).toEqual([
      { system: "urn:badge", value: "7" },
    ]);
  });

  it("has getters and guards for slices at any depth", () => {
    const built = person()
      .addTelecomPhone({ value: "1" })
      .setTelecomEmail({ value: "a" })
      .addContact({
        address: { extension: [{ url: urlOf("Flag"), valueBoolean: true }] },
        name: { text: "A" },
      })
      .build();
    const { slices } = models.Person;
    expect(slices.telecomPhone.get(built)).toEqual([{ system: "phone", value: "1" }]);
    expect(slices.telecomEmail.get(built)).toEqual({ system: "email", value: "a" });
    expect(slices.flag.get(built)).toBeUndefined();
    expect(slices.contactAddressFlag.get(built)).toEqual([{ url: urlOf("Flag"), valueBoolean: true }]);
    expect(built.telecom.filter(slices.telecomEmail.is)).toHaveLength(1);
    expect(slices.telecomPhone.is({ system: "phone", use: "nowhere" })).toBe(false);
    expect(slices.flag.is({ url: urlOf("Flag"), valueBoolean: true })).toBe(true);
    expect(slices.flag.is({ url: urlOf("Flag"), valueString: "yes" })).toBe(false);
  });
});

describe("extensions", () => {
  it("take flat values", () => {
    const built = person()
      .setFlag(true)
      .setFlag(false)
      .addNote({ valueString: "a" })
      .setPaint({ color: models.Colors.red, appliedOn: ["2020", "2021"] })
      .build();
    expect(built.extension).toEqual([
      { url: urlOf("Flag"), valueBoolean: false },
      { url: urlOf("Note"), valueString: "a" },
      {
        url: urlOf("Paint"),
        extension: [
          { url: "color", valueCoding: { system: COLORS, code: "red", display: "Red" } },
          { url: "applied-on", valueDate: "2020" },
          { url: "applied-on", valueDate: "2021" },
        ],
      },
    ]);
  });

  it("have methods within nested elements and on primitives", () => {
    const flag = { extension: [{ url: urlOf("Flag"), valueBoolean: true }] };
    const built = person()
      .setBirthDateEstimated(true)
      .addContact((contact: any) => contact.setAddress((address: any) => address.setFlag(true)))
      .build();
    expect(built).toMatchObject({ birthDate: "1980-04-02", _birthDate: flag, contact: [{ address: flag }] });
    expect(models.Person.slices.birthDateEstimated.get(built)).toEqual(flag.extension[0]);
  });

  it("leave an element its name, and need no definition", () => {
    const built = person().setGender("other").setExtensionGender({ valueString: "x" }).build();
    expect(built).toMatchObject({ gender: "other", extension: [{ url: urlOf("Unseen"), valueString: "x" }] });
  });
});

describe("missing data", () => {
  it("puts the extension on a primitive or a complex element, and takes it off again", () => {
    const built = person().setAbsent("birthDate", "masked").setAbsent("address").build();
    expect(built).toMatchObject({ _birthDate: absent("masked"), address: [absent("unknown")] });
    expect(built).not.toHaveProperty("birthDate");
    expect([
      models.absentReason(built, "birthDate"),
      models.absentReason(built, "address"),
      models.absentReason(built, "name"),
    ]).toEqual(["masked", "unknown", undefined]);
    expect(models.Person.builder(built).setBirthDate("1980").build()).not.toHaveProperty("_birthDate");
  });

  it("keeps a list of primitives aligned", () => {
    const { name } = person()
      .setName((builder: any) => builder.setFamily("Levi").setAbsent("given").addGiven("Noa"))
      .build();
    expect(name).toEqual([{ family: "Levi", given: [null, "Noa"], _given: [absent("unknown"), null] }]);
  });

  it("uses text, else the value set's own unknown code, else data-absent-reason", () => {
    expect(reading().setAbsent("method", { text: "By eye" }).build().method).toEqual({ text: "By eye" });
    expect(reading().setAbsent("method").build().method).toEqual({
      coding: [{ system: COLORS, code: "unknown" }],
    });
    const built = person()
      .setAbsent("gender")
      .addContact((contact: any) => contact.setName({ text: "A" }))
      .setAbsent("maritalStatus", "asked-declined")
      .build();
    expect(built.gender).toBe("unknown");
    expect(built.maritalStatus).toEqual({
      coding: [
        { system: "http://terminology.hl7.org/CodeSystem/data-absent-reason", code: "asked-declined" },
      ],
    });
    expect([models.absentReason(built, "gender"), models.absentReason(built, "maritalStatus")]).toEqual([
      "unknown",
      "asked-declined",
    ]);
  });

  it("refuses under a required binding with no unknown code, with the outcome to answer", () => {
    let refusal: any;
    try {
      reading().setAbsent("bodySite");
    } catch (error) {
      refusal = error;
    }
    expect(refusal).toBeInstanceOf(models.MissingDataError);
    expect(refusal).toMatchObject({
      status: 404,
      element: "bodySite",
      outcome: { issue: [{ code: "not-found" }] },
    });
    expect(models.validate(refusal.outcome).valid).toBe(true);
  });

  it("is an error under requireValues, in inherited and base elements too", () => {
    const value = {
      ...person().setAbsent("birthDate").draft(),
      link: [{ other: absent("unknown"), type: "seealso" }],
    };
    expect(errorsOf(models.Person.validate(value))).toEqual([]);
    expect(errorsOf(models.StrictPerson.validate(value))).toEqual([
      "value-required Patient.birthDate",
      "value-required Patient.link[0].other",
    ]);
  });
});

describe("references and Bundles", () => {
  it("are made, picked by profile and resolved", () => {
    const patient = person().setId("1").build();
    const observation = reading().setSubject(models.referenceTo(patient)).build();
    const entry = [
      { fullUrl: "http://example.org/fhir/Observation/2", resource: observation },
      { fullUrl: "http://example.org/fhir/Patient/1", resource: patient },
    ];
    const bundle = { resourceType: "Bundle", type: "collection", entry };
    const resolve = models.resolverFor(bundle);
    expect(observation.subject).toEqual({ reference: "Patient/1" });
    expect(models.entriesOf(bundle, models.Reading)).toEqual([observation]);
    expect(resolve(observation.subject)).toBe(patient);
    expect(resolve(observation.subject, models.Person)).toBe(patient);
    expect(resolve(observation.subject, models.Reading)).toBeUndefined();
    expect(resolve({ reference: "Patient/9" })).toBeUndefined();
    expect(() => models.referenceTo(observation, { contained: true })).toThrow("The Observation has no id");
  });

  it("gives Standard Schema issues with paths", () => {
    expect(models.Person["~standard"].validate({ ...person().build(), name: [{ text: "A" }] })).toEqual({
      issues: [{ message: "family is required. Add it.", path: ["name", 0, "family"] }],
    });
  });
});

describe("the types", () => {
  it.each(["typescript", "typescript-next"] as const)("refuse what is wrong, with %s", (compiler) => {
    writeFiles(app, { "types.ts": readFileSync(join(import.meta.dirname, "types.ts"), "utf8") });
    expect(typeErrors(app, ["types.ts", "fhir/demo/src"], compiler)).toBe("");
  });

  it("document each field", () => {
    const source = readFileSync(join(app, "fhir/demo/src/generated/Person.ts"), "utf8");
    expect(source).toMatch(
      /The one name\.\s+\*\s+\* `Patient\.name`, 1\.\.1\. Must support\.\s+\*\/\s+name: \[PersonName\];/,
    );
    expect(readFileSync(join(app, "fhir/demo/src/generated/Reading.ts"), "utf8")).toMatch(
      /Binding \(extensible\): \S+\/Methods/,
    );
  });
});
