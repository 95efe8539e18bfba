import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ILCorePatient } from "@il-core/models";
import { example, ExampleError } from "@il-core/models/testing";
import { UapiPatient } from "@uapi/models";
import { build } from "esbuild";
import { describe, expect, it } from "vitest";
import { guideFiles, profile } from "../support/definitions.js";
import { folderWith, igsmith, linkWorkspaces, typeErrors, writeFiles } from "../support/project.js";
import { repository } from "../support/shared.js";
import { spawnSync } from "node:child_process";

const config = JSON.parse(readFileSync(join(repository, "igsmith.config.json"), "utf8"));
const packages: string[] = config.guides.map(({ source }: any) => `@${source.split("/").at(-1)}/models`);

function objectsIn(value: unknown): object[] {
  return typeof value === "object" && value !== null
    ? [value, ...Object.values(value).flatMap(objectsIn)]
    : [];
}

describe("the bundled packages", () => {
  it.each(packages)("%s has a valid, steady and fresh example of every concrete profile", async (name) => {
    const [models, testing] = await Promise.all([import(name), import(`${name}/testing`)]);
    const profiles = Object.values<any>(models).filter((item) => typeof item.builder === "function");
    expect(profiles.length).toBeGreaterThan(0);
    for (const item of profiles) {
      const [first, second] = [testing.example(item), testing.example(item)];
      expect(item.is(first), item.url).toBe(true);
      expect(models.validate(first, { profile: item.url }).valid, item.url).toBe(true);
      expect(JSON.parse(JSON.stringify(first))).toStrictEqual(second);
      const objects = objectsIn([first, second]);
      expect(new Set(objects).size, item.url).toBe(objects.length);
    }
  });

  it("throws an ExampleError with the issues of bad overrides", () => {
    const identifier = [
      { system: "http://fhir.health.gov.il/identifier/il-national-id", value: "000000019" },
    ];
    const call = () => example(ILCorePatient, { identifier } as never);
    expect(call).toThrow(ExampleError);
    expect(call).toThrow("il-id-chk");
  });

  it("refuses what is not a profile of the package", () => {
    expect(() => example(UapiPatient)).toThrow("belongs to another package");
    expect(() => example(undefined as never)).toThrow("takes a profile");
  });

  it("leaves nothing of example() in an app's module graph", async () => {
    const inputsOf = async (contents: string) => {
      const stdin = { contents, resolveDir: repository };
      const { metafile } = await build({ stdin, bundle: true, write: false, metafile: true, format: "esm" });
      return Object.keys(metafile.inputs).filter((path) => /\/testing[/.]/.test(path));
    };
    expect(await inputsOf('export * from "@uapi/models"; export * from "@igsmith/runtime";')).toEqual([]);
    expect(await inputsOf('export * from "@uapi/models/testing";')).not.toEqual([]);
  });
});

it("takes values from the config, also where the profile is nested, and types the result", () => {
  const constraint = [
    { key: "long-1", severity: "error", human: "Long", expression: "name.family.indexOf('st') = 7" },
  ];
  const type = [{ code: "Patient", profile: ["http://example.org/fhir/StructureDefinition/Long"] }];
  const app = folderWith({
    ...guideFiles([
      profile("Long", "Patient", { "": { constraint }, name: { min: 1 } }),
      profile("Unaided", "Patient", { "": { constraint } }),
      profile("Holder", "Bundle", { entry: { min: 1 }, "entry.resource": { min: 1, type } }),
    ]),
    "package.json": { type: "module" },
    "igsmith.config.json": {
      ...{ version: 1, out: "fhir", offline: true },
      guides: [
        { source: "guide", name: "@demo/models", examples: { Long: { name: [{ family: "Featherstone" }] } } },
      ],
    },
  });
  const { status, stderr } = igsmith(["generate"], { cwd: app });
  expect(status, stderr).toBe(0);
  linkWorkspaces(app);
  const imports =
    'import { Holder, Long, Unaided } from "@demo/models"; import { example } from "@demo/models/testing";';
  writeFiles(app, {
    "main.js": `${imports}
      console.log(example(Long).name[0].family, example(Holder).entry[0].resource.name[0].family);
      console.log(example(Long, { name: [{ family: "Featherstane" }] }).name[0].family);
      example(Unaided);`,
    "types.ts": `${imports}
      export const long: Long = example(Long, { gender: "other", meta: { versionId: "1" }, active: undefined });
      // @ts-expect-error not a code of the value set
      example(Long, { gender: "none" });
      // @ts-expect-error no such element
      example(Long, { colour: "red" });
      // @ts-expect-error another profile
      export const holder: Holder = example(Unaided);`,
  });
  const run = spawnSync(process.execPath, ["main.js"], { cwd: app, encoding: "utf8" });
  expect(run.stdout).toBe("Featherstone Featherstone\nFeatherstane\n");
  expect(run.stderr).toMatch(/ExampleError: .*Unaided that meets long-1/);
  expect(typeErrors(app, ["types.ts", "fhir/demo/src/generated/testing.ts"])).toBe("");
});
