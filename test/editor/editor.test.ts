import { readFileSync } from "node:fs";
import { join } from "node:path";

import { describe, expect, it } from "vitest";
import { repository } from "../support/shared.js";
import { open } from "./editor.js";

const IMPORTS = `
  import { ILCoreMedicationRequest, ILCorePatient } from "@il-core/models";
  import { example } from "@il-core/models/testing";
  import { UapiPatient } from "@uapi/models";
  declare const patient: ILCorePatient;
`;
const editing = (line: string) => open(IMPORTS + line);

describe("completion", () => {
  it("lists a profile's own, inherited, slice and extension methods", () => {
    expect(editing("ILCorePatient.builder().‸").completions()).toEqual(
      expect.arrayContaining([
        "setGender",
        "setActive",
        "setIdentifierIlId",
        "addNameHebrew",
        "setHmo",
        "build",
      ]),
    );
  });

  it("leaves out what is prohibited, another profile's slices, and internals", () => {
    const names = editing("UapiPatient.builder().‸").completions();
    expect(names).toContain("addTelecomPhone");
    expect(names.filter((name) => /Photo|Deceased|IlId/.test(name))).toEqual([]);
    expect(names.filter((name) => !/^(set|add)[A-Z]/.test(name))).toEqual([
      "build",
      "draft",
      "remove",
      "update",
    ]);
  });

  it("lists a nested builder's methods in its callback", () => {
    const names = editing("ILCorePatient.builder().addAddress((address) => address.‸)").completions();
    expect(names).toEqual(expect.arrayContaining(["setCity", "setCityCityCode", "setGeolocation"]));
    expect(names).not.toContain("setGender");
  });

  it("lists a profile's members and its slices", () => {
    expect(editing("UapiPatient.‸").completions()).toEqual([
      "builder",
      "is",
      "parse",
      "slices",
      "type",
      "url",
      "validate",
    ]);
    expect(editing("UapiPatient.slices.‸").completions()).toContain("telecomPhone");
  });

  const { guides } = JSON.parse(readFileSync(join(repository, "igsmith.config.json"), "utf8"));
  const packages: string[] = guides.map(({ source }: any) => `@${source.split("/").at(-1)}/models`);

  it.each(packages)("lists just the methods that exist at run time, for each profile of %s", async (name) => {
    const profiles = Object.entries<any>(await import(name)).filter(([, item]) => item.builder);
    expect(profiles.length).toBeGreaterThan(0);
    const lists = completionsOfBuilders(
      name,
      profiles.map(([profile]) => profile),
    );
    const differences = profiles.flatMap(([profile, item], index) => {
      const actual = Object.keys(Object.getPrototypeOf(item.builder()));
      const listed = lists[index]!;
      return [
        ...listed
          .filter((method) => !actual.includes(method))
          .map((method) => `${profile}.${method} does not exist`),
        ...actual
          .filter((method) => !listed.includes(method) && method !== "setAbsent")
          .map((method) => `${profile}.${method} is not listed`),
      ];
    });
    expect(differences).toEqual([]);
  });

  it("does not offer setAbsent where nothing may be absent", () => {
    const listed = open(
      'import { DispenserInstruction } from "@uapi/models"; DispenserInstruction.builder().‸',
    ).completions();
    expect(listed).toContain("build");
    expect(listed).not.toContain("setAbsent");
  });

  it.each([
    ['ILCorePatient.builder().setGender("‸")', ["female", "male", "other", "unknown"]],
    [
      'UapiPatient.builder().addTelecomPhone({ value: "1", use: "‸" })',
      ["home", "mobile", "old", "temp", "work"],
    ],
    [
      'ILCorePatient.builder().update("name", (name) => ({ ...name, use: "‸" }))',
      ["anonymous", "maiden", "nickname", "official", "old", "temp", "usual"],
    ],
    ['patient.gender === "‸"', ["female", "male", "other", "unknown"]],
    ['example(ILCorePatient, { gender: "‸" })', ["female", "male", "other", "unknown"]],
    ['ILCoreMedicationRequest.builder().setPriority("‸")', ["asap", "routine", "stat", "urgent"]],
  ])("lists the codes at %s", (line, codes) => expect(editing(line).completions()).toEqual(codes));

  it("lists the lists and slices that addAll takes", () => {
    const names = editing('ILCorePatient.builder().addAll("‸", [])').completions();
    expect(names).toEqual(expect.arrayContaining(["identifier", "nameHebrew"]));
    expect(names).not.toContain("gender");
  });

  it("lists only elements within a plain value", () => {
    const names = editing("UapiPatient.builder().addTelecomPhone({ ‸ })").completions();
    expect(names).toEqual(expect.arrayContaining(["value", "use"]));
    expect(names.filter((name) => /^(apply|call|bind|build)$/.test(name))).toEqual([]);
  });
});

function completionsOfBuilders(name: string, profiles: string[]): string[][] {
  return profiles.map((profile) =>
    open(`import * as models from "${name}"; models.${profile}.builder().‸`).completions(),
  );
}

describe("hover", () => {
  it.each([
    [
      "a property",
      "patient.gen‸der",
      /male.*`Patient.gender`, 1\.\.1.*Binding \(required\): \S+administrative-gender/,
    ],
    [
      "a method",
      'ILCorePatient.builder().setGen‸der("male")',
      /male.*`Patient.gender`, 1\.\.1.*Binding \(required\)/,
    ],
    [
      "a slice",
      'UapiPatient.builder().addTelecomPh‸one({ value: "1", use: "home" })',
      /\w.*`Patient.telecom:Phone`, 1\.\.\*/,
    ],
    [
      "an extension",
      "ILCoreMedicationRequest.builder().setNarc‸otic(true)",
      /\w.*`MedicationRequest.extension:narcotic`, 0\.\.1/,
    ],
    [
      "an inherited method",
      "ILCorePatient.builder().setMarital‸Status({})",
      /\w.*`Patient.maritalStatus`, 0\.\.1.*Binding \(extensible\)/,
    ],
  ])("describes %s, with cardinality and binding", (_, line, docs) => {
    const hover = editing(line).hover();
    expect(hover.docs).toMatch(docs);
    expect(hover.signature).not.toMatch(/(Omit|Exclude|Inherited|Narrowed)<|\.\.\./);
    // The elements that are still missing take up most of it.
    expect(hover.signature.replace(/<"[^>]*>/g, "").length, hover.signature).toBeLessThan(200);
  });

  it("shows a profile and its values by name", () => {
    expect(editing("const par‸sed = UapiPatient.parse({})").hover().signature).toBe(
      "const parsed: UapiPatient",
    );
    expect(editing("const ma‸de = example(ILCorePatient)").hover().signature).toBe(
      "const made: ILCorePatient",
    );
    expect(editing("UapiPat‸ient.url").hover().docs).toContain("StructureDefinition/uapi-patient");
  });
});

describe("go to definition", () => {
  it.each([
    ["patient.gen‸der", "il-core/src/generated/ILCorePatient.ts", "gender: AdministrativeGender;"],
    ["ILCorePat‸ient.url", "il-core/src/generated/ILCorePatient.ts", "export const ILCorePatient"],
    ["UapiPatient.builder().addTelecomPh‸one", "uapi/src/generated/UapiPatient.ts", "addTelecomPhone("],
    ["patient.act‸ive", "r4/dist/cjs/generated/Patient.d.ts", "active?:"],
    ["ILCorePatient.builder().setAct‸ive", "r4/dist/cjs/generated/Patient.d.ts", "setActive("],
  ])("lands on the documented declaration from %s", (line, file, text) => {
    expect(editing(line).definitions()).toContainEqual({
      file: `packages/${file}`,
      line: expect.stringContaining(text),
    });
  });

  it("lands in the runtime's declarations", () => {
    expect(editing("UapiPatient.par‸se").definitions()).toMatchObject([
      { file: "packages/runtime/dist/cjs/types.d.ts" },
    ]);
  });
});

describe("errors", () => {
  const firstLines = (line: string) =>
    editing(line)
      .errors()
      .map((error) => error.split("\n").slice(0, 2).join("\n"));

  it("name the elements and slices that build() lacks, and no others", () => {
    const [error, ...others] = firstLines(
      'UapiPatient.builder().setBirthDate("1980").addName({ family: "Levi", given: ["Noa"] }).build()',
    );
    expect(others).toEqual([]);
    for (const name of ["identifier", "telecomPhone", "address", "managingOrganization"])
      expect(error).toContain(`"${name}"`);
    expect(error).not.toMatch(/birthDate|"name"/);
  });

  it("name the element that a plain value lacks", () => {
    expect(firstLines('UapiPatient.builder().addTelecomPhone({ value: "1" })')).toEqual([
      expect.stringContaining("'use'"),
    ]);
  });

  it("name the element that a callback leaves out", () => {
    expect(firstLines('UapiPatient.builder().addTelecomPhone((phone) => phone.setValue("1"))')).toEqual([
      expect.stringContaining('"use"'),
    ]);
  });

  it("name a code that is not in the value set", () => {
    expect(firstLines('ILCorePatient.builder().setGender("f")')).toEqual([
      expect.stringMatching(/"f".*AdministrativeGender/),
    ]);
  });
});
