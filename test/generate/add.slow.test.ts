import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { generate } from "../../generator/index.js";
import { add } from "../../generator/project/add.js";
import { guideFiles, profile, urlOf } from "../support/definitions.js";
import { contentsOf, folderWith, igsmith, linkWorkspaces, writeFiles } from "../support/project.js";

const named = profile("Named", "Patient", { name: { min: 1 } });
const born = profile("Born", "Patient", { birthDate: { min: 1 } });
const readJson = (app: string, path: string) => JSON.parse(readFileSync(join(app, path), "utf8"));

function printed(app: string, code: string): string {
  linkWorkspaces(app);
  return execFileSync(process.execPath, ["--input-type=module", "-e", code], { cwd: app, encoding: "utf8" });
}

describe("a bundled guide of one profile", () => {
  let app: string;
  let output: string;
  beforeAll(() => {
    app = folderWith({
      "package.json": {},
      "package-lock.json": {},
      ".gitignore": "dist\n",
      "tsconfig.json": '{ /* "include": [] */ }',
    });
    execFileSync("git", ["init", "-q"], { cwd: app });
    const run = igsmith(["add", "@il-core/models", "--include", "ILCorePatient", "--offline"], { cwd: app });
    expect(run).toMatchObject({ status: 0, stderr: "" });
    output = run.stdout;
  });

  it("takes at most 250 files and 6 MB", () => {
    const files = Object.values(contentsOf(join(app, "fhir")));
    expect(files.length).toBeLessThanOrEqual(250);
    expect(Buffer.byteLength(files.join(""))).toBeLessThanOrEqual(6e6);
  });

  it("says how much of the guide it is, how to get the rest, and that Git ignores its build", () => {
    expect(output).toMatch(/It has \d+ of its 94 profiles/);
    expect(output).toContain("npx igsmith upgrade @il-core/models il.core.fhir.r4@0.18.0");
    expect(output).toContain("Git ignores fhir/il-core/dist/");
    expect(output).toContain('import { ILCorePatient } from "@il-core/models";');
  });

  it("says that the app's compiler would read all of it", () => {
    expect(output).toContain('Add "exclude": ["node_modules", "fhir"] to it.');
  });

  it("has only the builders that it uses, every guard, and every subpath", () => {
    const code = `import * as r4 from "@igsmith/r4";
      import { ILCorePatient, validate } from "@il-core/models";
      import { CityCode } from "@il-core/models/CityCode";
      import { ilCorePatientDefinition } from "@il-core/models/guards/ILCorePatient";
      import { toXml } from "@il-core/models/xml";
      import { jsonSchema } from "@il-core/models/schema";
      const errors = (value) => validate(value).issues.filter((issue) => issue.severity === "error").map((issue) => issue.path);
      console.log("Patient" in r4, "AdministrativeGender" in r4, "Specimen" in r4, "SpecimenStatus" in r4);
      console.log(...errors({ resourceType: "Specimen", status: "lost" }), CityCode.type, ilCorePatientDefinition.type);
      console.log(toXml({ resourceType: "Specimen" }).includes("<Specimen"), jsonSchema(ILCorePatient).type);`;
    expect(printed(app, code)).toBe(
      "true true false false\nSpecimen.status Extension Patient\ntrue object\n",
    );
  });

  it("says that it does not check a target whose profile is not included", () => {
    const code = `import { ILCorePatient, validate } from "@il-core/models";
      import { example } from "@il-core/models/testing";
      const contained = [{ resourceType: "Organization", id: "o", name: "Clinic" }];
      const { valid, issues } = validate({ ...example(ILCorePatient), contained, managingOrganization: { reference: "#o" } });
      console.log(valid, issues.find(({ path }) => path === "Patient.managingOrganization").rule);`;
    expect(printed(app, code)).toBe("true not-checked\n");
  });

  it("is up to date for generate, and holds no path of igsmith's", async () => {
    expect((await generate({ cwd: app, check: true })).changed).toEqual([]);
    expect((await generate({ cwd: app, check: true, build: false })).changed).toEqual([]);
    expect(JSON.stringify(contentsOf(join(app, "fhir")))).not.toContain(
      import.meta.dirname.replace(/test.generate$/, ""),
    );
  });

  it("gets more of R4 from the config, and all of it within 20 MB", async () => {
    const config = readJson(app, "igsmith.config.json");
    const withResources = (baseResources: unknown) => {
      writeFiles(app, { "igsmith.config.json": { ...config, baseResources } });
      return generate({ cwd: app });
    };
    await expect(withResources(["specimen"])).rejects.toThrow(/does not export\. Write "Specimen"/);
    await withResources(["Specimen"]);
    const code =
      'import { Specimen, SpecimenStatus } from "@igsmith/r4"; console.log(Specimen.type, SpecimenStatus.available.code)';
    expect(printed(app, code)).toBe("Specimen available\n");
    await withResources("all");
    expect(printed(app, code)).toBe("Specimen available\n");
    expect(Buffer.byteLength(Object.values(contentsOf(join(app, "fhir/r4"))).join(""))).toBeLessThanOrEqual(
      20e6,
    );
  });
});

describe("add", () => {
  const options = (cwd: string, more = {}) => ({ cwd, offline: true, layout: "folder" as const, ...more });

  it("extends a config in place, and changes nothing when it fails", async () => {
    const text = '{\n\t"layout":"folder", "baseResources":[],\n\t"guides": []\n}\n';
    const cwd = folderWith({
      ...guideFiles([named, born]),
      ...guideFiles([named], { version: "2.0.0" }, "next"),
      "igsmith.config.json": text,
    });
    await add("guide", options(cwd, { include: ["Named"] }));
    await add("./guide", options(cwd, { include: ["Born"] }));
    expect(readFileSync(join(cwd, "igsmith.config.json"), "utf8")).toContain(
      '"layout":"folder", "baseResources":[],',
    );
    expect(readJson(cwd, "igsmith.config.json").guides).toEqual([
      { source: "guide", include: ["Named", "Born"], includeTargets: false },
    ]);

    const before = contentsOf(cwd);
    await expect(add("next", options(cwd))).rejects.toThrow(/igsmith upgrade @example-demo\/models next/);
    await expect(add("guide", options(cwd, { include: ["Nobody"] }))).rejects.toThrow(/"Nobody"/);
    await expect(add("guide", options(cwd, { layout: "workspaces" }))).rejects.toThrow(
      /The config sets layout to "folder"/,
    );
    await expect(add("@nobody/models", options(cwd))).rejects.toThrow(
      /The bundled guides are: .*@il-core\/models/,
    );
    expect(contentsOf(cwd)).toEqual(before);
  });

  it("does not overwrite the app's own file in a folder", async () => {
    const cwd = folderWith({ ...guideFiles([named]), "src/runtime/index.ts": "export const ours = 1;\n" });
    await expect(add("guide", options(cwd, { out: "src" }))).rejects.toThrow(/did not write this file/);
    expect(existsSync(join(cwd, "igsmith.config.json"))).toBe(false);
  });

  it("never gives another guide a bundled part of its dependency", async () => {
    const child = profile("Child", "Patient", {}, { baseDefinition: urlOf("Named") });
    const cwd = folderWith({
      ...guideFiles([child], { dependencies: { "hl7.fhir.us.core": "8.0.0" } }),
      ...guideFiles([named], { name: "hl7.fhir.us.core", version: "8.0.0" }, "packages/core"),
    });
    await add("@il-core/models", options(cwd, { include: ["ILCorePatient"] }));
    const { generated } = await add("guide", options(cwd, { packagesDirs: ["packages"] }));
    expect(generated.workspaces.filter(({ role }) => role === "dependency")).toMatchObject([
      { name: "@us-core-8.0.0-bundled/models", extensions: 1 },
      { name: "@us-core-8.0.0/models", profiles: 1 },
    ]);
  });

  it("says that a helper is left out of a release that it is not tested on", async () => {
    const cwd = folderWith(guideFiles([named], { name: "hl7.fhir.us.davinci-pas", version: "9.0.0" }));
    const { warnings } = await add("guide", options(cwd));
    expect(warnings).toEqual([
      expect.stringMatching(/models\/metrics is left out: it is tested on .*this is 9\.0\.0/),
    ]);
  });

  it("brings along the guide that UAPI's messaging builds on", async () => {
    const cwd = folderWith();
    await add("@uapi/models", { cwd, name: "ours" });
    const code =
      'import { composeQuery, MessageError } from "ours/messaging"; console.log(composeQuery.name, MessageError.name)';
    expect(printed(cwd, code)).toBe("composeQuery MessageError\n");
    expect(readJson(cwd, "igsmith.config.json").guides).toHaveLength(1);
  });
});
