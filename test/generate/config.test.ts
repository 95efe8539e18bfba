import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { generate } from "../../generator/index.js";
import { defaultPackageName, folderOf } from "../../generator/project/workspaces/workspace-names.js";
import { guideFiles, profile, valueSet } from "../support/definitions.js";
import { folderWith, igsmith } from "../support/project.js";
import { repository } from "../support/shared.js";

const guide = guideFiles([
  profile("Named", "Patient", {
    "": { constraint: [{ key: "odd-1", severity: "error", human: "Odd", expression: "name.frobnicate()" }] },
    maritalStatus: { binding: { strength: "required", valueSet: "http://example.org/fhir/ValueSet/Large" } },
  }),
  valueSet("Large", { include: [{ system: "http://snomed.info/sct" }] }),
]);
const read = (folder: string, path: string) => readFileSync(join(folder, path), "utf8");

describe("init", () => {
  it("writes a config that generate follows, and never overwrites one", () => {
    const app = folderWith({ ...guide, "package.json": '{\n\t"name": "app"\n}\n' });
    expect(igsmith(["init", "guide", "--name", "@ours/models", "--offline"], { cwd: app }).status).toBe(0);
    expect(JSON.parse(read(app, "igsmith.config.json"))).toEqual({
      $schema: "./node_modules/igsmith/dist/config.schema.json",
      version: 1,
      out: "fhir",
      baseResources: [],
      guides: [{ source: "guide", name: "@ours/models" }],
      offline: true,
    });
    expect(read(app, "package.json")).toMatch(/^{\n\t"name": "app",\n\t"workspaces": \[\n\t\t"fhir\/\*"\n/);
    expect(JSON.parse(read(app, "package.json")).dependencies["@ours/models"]).toBe("file:fhir/ours");
    expect(igsmith(["init"], { cwd: app })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("exists already"),
    });

    const { status, stdout, stderr } = igsmith(["generate", "--no-build"], { cwd: app });
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    expect(stdout).toContain(
      "@ours/models (example.demo@1.0.0): 1 profile\n  cannot be checked offline: 1 invariant, 1 value set",
    );
    expect(stdout).toMatch(/not compiled: odd-1 .*frobnicate/);
    expect(read(app, "fhir/ours/README.md")).toContain("- http://example.org/fhir/ValueSet/Large");
    expect(JSON.parse(read(app, "igsmith.lock.json"))).toMatchObject({
      version: 1,
      packages: [{ id: "example.demo", version: "1.0.0" }],
    });
  });

  it("names a schema that ships, and describes every option", () => {
    const { properties } = JSON.parse(read(repository, "dist/config.schema.json"));
    expect(Object.keys(properties.guides.items.properties)).toEqual([
      "source",
      "name",
      "fhirVersion",
      "include",
      "includeTargets",
      "exclude",
      "requireValues",
      "examples",
      "patches",
    ]);
    expect(properties.out.description).toContain("fhir");
  });
});

describe("a config that cannot be used", () => {
  it.each([
    ['{ "guides": [', /igsmith\.config\.json:1:\d+/],
    [{ version: 2, guides: [] }, /format version 2\. Upgrade igsmith/],
    [{ guides: [] }, /lists no guides/],
    [{ guides: [{ source: "guide", inclde: [] }] }, /guides\[0\].*"inclde"/],
    [{ guides: [{ source: "guide", include: ["Nmaed"] }] }, /include names "Nmaed".*It has: Named/],
    [{ guides: [{ source: "guide", name: "../../outside" }] }, /not an npm package name/],
    [{ guides: [{ source: "guide", name: "runtime" }] }, /igsmith's own runtime/],
    [{ guides: [{ source: "gone" }] }, /gone: No such file/],
  ])("is refused: %j", async (config, message) => {
    await expect(
      generate({ cwd: folderWith({ ...guide, "igsmith.config.json": config }), offline: true }),
    ).rejects.toThrow(message);
  });
});

describe("the command line", () => {
  it.each([
    [["generate"]],
    [["generate", "--nonsense"]],
    [["nonsense"]],
    [[]],
    [["generate", "x", "--check", "--watch"]],
  ])("exits with 2 for %j", (args) => {
    const { status, stderr } = igsmith(args);
    expect(status).toBe(2);
    expect(stderr).not.toMatch(/^\s+at /m);
  });

  it.each(["add", "pack", "init", "generate", "validate", "coverage", "diff", "upgrade"])(
    "has help with examples for %s",
    (command) => {
      expect(igsmith([command, "--help"])).toMatchObject({
        status: 0,
        stdout: expect.stringMatching(new RegExp(`Examples:\\n\\s+.*igsmith ${command}`)),
      });
    },
  );
});

it.each([
  ["hl7.fhir.us.core", "@us-core/models", "us-core"],
  ["hl7.fhir.us.davinci-pas", "@davinci-pas/models", "davinci-pas"],
  ["il.core.fhir.r4", "@il-core/models", "il-core"],
  ["hl7.fhir.au.base", "@au-base/models", "au-base"],
  ["../../Runtime", "@guide-runtime/models", "guide-runtime"],
])("the package %s becomes %s", (id, name, folder) => {
  expect(defaultPackageName({ id, version: "1.0.0" } as any, false)).toBe(name);
  expect(folderOf(name)).toBe(folder);
});
