import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Ajv2020 } from "ajv/dist/2020.js";
import { transform } from "esbuild";
import { extract } from "tar";
import { beforeAll, describe, expect, it } from "vitest";
import { R5_GUIDE } from "../guards/r5-guide.js";
import { CORE, guideFiles, profile } from "../support/differentials.js";
import { CORES, CORES_HOME, fhirPackage, hasFhirPackages } from "../support/fhir-packages.js";
import {
  folderWith,
  igsmith,
  linkTypes,
  linkWorkspaces,
  typeErrors,
  writeFiles,
} from "../support/project.js";
import { born, guideIn, R4B_DEFINITIONS, R5_DEFINITIONS, R5_XML_PROFILE } from "./guides.js";

const PROGRAM = readFileSync(new URL("program.ts.txt", import.meta.url), "utf8");
const SUPPLY = ["--offline", ...CORES.flatMap((core) => ["--packages-dir", core])];
const GUIDES = {
  ...guideIn("R4", "old", [born("OldPatient")]),
  ...guideIn("R4B", "middle", R4B_DEFINITIONS),
  ...guideIn("R5", "next", R5_DEFINITIONS),
  "next/valued.xml": R5_XML_PROFILE,
  "package.json": { type: "module" },
  "assert.d.ts": 'declare module "node:assert/strict";',
};

function run(cwd: string, ...args: string[]) {
  const result = igsmith(args, { cwd, home: CORES_HOME });
  expect(result.status, result.stderr + result.stdout).toBe(0);
  return result;
}

async function runProgram(app: string, text: string) {
  writeFiles(app, { "program.js": (await transform(text, { loader: "ts" })).code });
  const { status, stderr } = spawnSync(process.execPath, ["program.js"], { cwd: app, encoding: "utf8" });
  expect(status, stderr).toBe(0);
}

/** The first few of the specification's examples of each type, or of one. */
function examplesOf(slug: "r4b" | "r5", count: number, only?: string) {
  const folder = fhirPackage(`hl7.fhir.${slug}.examples`);
  const seen = new Map<string, number>();
  return readdirSync(folder)
    .sort()
    .flatMap((name) => {
      const type = /^([A-Z]\w+)-.*\.json$/.exec(name)?.[1];
      if (!type || type !== (only ?? type) || statSync(join(folder, name)).size > 200_000) return [];
      seen.set(type, (seen.get(type) ?? 0) + 1);
      return seen.get(type)! > count ? [] : [{ name, resource: read(folder, name) }];
    });
}

const read = (app: string, path: string) => JSON.parse(readFileSync(join(app, path), "utf8"));
const coresOf = (app: string, folder: string) =>
  read(app, `fhir/${folder}/package.json`).igsmith.needs.filter((name) => /^@igsmith\/r\d/.test(name));

describe.skipIf(!hasFhirPackages)("an app with guides of R4, R4B and R5", () => {
  let app: string;
  beforeAll(() => {
    app = folderWith({ ...GUIDES, "program.ts": PROGRAM });
    for (const guide of ["next", "old", "middle"])
      expect(run(app, "add", `./${guide}`, ...SUPPLY).stderr).toBe("");
    const baseResources = ["Patient", "Bundle", "DeviceMetric", "SubscriptionTopic"];
    writeFiles(app, { "igsmith.config.json": { ...read(app, "igsmith.config.json"), baseResources } });
    run(app, "generate");
    linkWorkspaces(app);
  });

  it("depends on each core, and builds each guide on its own", () => {
    expect(Object.keys(read(app, "package.json").dependencies)).toEqual(
      expect.arrayContaining(["@igsmith/r4", "@igsmith/r4b", "@igsmith/r5"]),
    );
    expect(["old", "middle", "next"].map((name) => coresOf(app, `example-${name}`))).toEqual([
      ["@igsmith/r4"],
      ["@igsmith/r4b"],
      ["@igsmith/r5"],
    ]);
    expect(run(app, "generate", "--check").stdout).toContain("up to date");
  });

  it("compiles and runs a program that uses all of them", async () => {
    expect(typeErrors(app, ["*.ts"])).toBe("");
    await runProgram(app, PROGRAM);
  });

  it("loads each as CommonJS", () => {
    const script = `for (const name of ["old", "middle", "next"]) {
      const { composeBundle, referenceTo, validate } = require("@example-" + name + "/models");
      const patient = { resourceType: "Patient", id: "a" };
      console.log(referenceTo(patient).reference, validate(composeBundle([patient], { type: "collection" })).valid);
    }
    console.log(typeof require("@example-next/models/NewServer").createClient);`;
    writeFiles(app, { "script.cjs": script });
    const { stdout, stderr } = spawnSync(process.execPath, ["script.cjs"], { cwd: app, encoding: "utf8" });
    expect(stdout, stderr).toBe(`${"Patient/a true\n".repeat(3)}function\n`);
  });

  it("compiles the same program on plain folders, with the whole of R4B and R5", () => {
    const program = PROGRAM.replace(/"@igsmith\/(\w+)"/g, '"./fhir/$1/index.js"').replace(
      /"@([\w-]+)\/models(?:\/(\w+))?"/g,
      (_, folder, module = "index") => `"./fhir/${folder}/${module}.js"`,
    );
    const plain = folderWith({ ...GUIDES, "program.ts": program });
    run(plain, "generate", "old", "middle", "next", "--layout", "folder", ...SUPPLY);
    linkTypes(plain);
    expect(typeErrors(plain, ["*.ts", "fhir/r4b", "fhir/r5", "fhir/example-*/**/*"])).toBe("");
  });

  it("packs an R5 guide with its core", async () => {
    run(app, "pack", "@example-next/models");
    const user = folderWith({ "package.json": { type: "module" }, "node_modules/packed/.keep": "" });
    await extract({
      file: join(app, "example-next-models-1.0.0.tgz"),
      cwd: join(user, "node_modules/packed"),
      strip: 1,
    });
    const program = `
      import { composeBundle, NewPatient, validate } from "packed";
      import { Patient } from "packed/r5";
      import type * as fhir from "fhir/r5.js";
      const patient = NewPatient.builder().setBirthDate("2020").addPhoto({ size: "1" }).build();
      const bundle: fhir.Bundle = composeBundle([patient], { type: "collection" });
      if (!Patient.is(patient) || !validate(bundle).valid) throw new Error("invalid");`;
    writeFiles(user, { "program.ts": program });
    linkTypes(user);
    expect(typeErrors(user, ["program.ts"])).toBe("");
    await runProgram(user, program);
  });

  it("upgrades an R4 guide to a release for R5", () => {
    const moving = folderWith({
      ...guideIn("R4", "one", [born("Born")], { name: "example.moving" }),
      ...guideIn("R5", "two", [born("Born")], { name: "example.moving", version: "2.0.0" }),
    });
    run(moving, "add", "./one", ...SUPPLY);
    const { stdout } = run(moving, "upgrade", "example.moving", "./two");
    expect(stdout).toContain("FHIR R5. Before, it was for R4.");
    expect(stdout).not.toContain("extension.value[x]");
    expect(coresOf(moving, "example-moving")).toEqual(["@igsmith/r5"]);
    expect(read(moving, "fhir/example-moving/constraints.lock.json").fhirVersion).toBe("R5");
  });

  it("builds a dependency once for each core that it is used on", () => {
    const base = born("Base");
    const child = (name: string) => profile(name, "Patient", {}, { baseDefinition: base.url });
    const dependencies = { "example.base": "1.0.0" };
    const both = folderWith({
      ...guideIn("R4", "base", [base]),
      ...guideIn("R4", "old", [child("Old")], { dependencies }),
      ...guideIn("R4B", "middle", [child("Middle")], { dependencies }),
      "igsmith.config.json": { baseResources: [], guides: [{ source: "old" }, { source: "middle" }] },
    });
    run(both, "generate", "--packages-dir", "base", ...SUPPLY);
    expect(["example-base-1.0.0", "example-base-1.0.0-r4b"].map((folder) => coresOf(both, folder))).toEqual([
      ["@igsmith/r4"],
      ["@igsmith/r4b"],
    ]);
  });

  it("keeps an R4B guide on R4 where it was generated so, until it is told to move", () => {
    const kept = folderWith(guideIn("R4B", "middle", [born("Born")]));
    expect(run(kept, "add", "./middle", "--offline").stderr).toContain(
      "npm install --save-dev hl7.fhir.r4b.core@4.3.0",
    );
    const lock = read(kept, "igsmith.lock.json");
    expect(run(kept, "generate", ...SUPPLY).stderr).toContain("It is read as R4, as it was before");
    expect(read(kept, "igsmith.lock.json")).toEqual(lock);
    rmSync(join(kept, "igsmith.lock.json"));
    run(kept, "generate", ...SUPPLY);
    expect(coresOf(kept, "example-middle")).toEqual(["@igsmith/r4"]);
    expect(existsSync(join(kept, "fhir/r4b"))).toBe(false);

    run(kept, "generate", "--fhir-version", "R4B", ...SUPPLY);
    expect(run(kept, "generate", ...SUPPLY).stderr).toBe("");
    expect(coresOf(kept, "example-middle")).toEqual(["@igsmith/r4b"]);
    const { status, stderr } = igsmith(["generate"], { cwd: kept, home: CORES_HOME });
    expect([status, stderr]).toEqual([2, expect.stringContaining("FHIR R4B needs hl7.fhir.r4b.core@4.3.0")]);
  });

  it("compiles the extensions pack, and a guide that uses it", () => {
    const slice = { min: 1, type: [{ code: "Extension", profile: [`${CORE}/patient-birthPlace`] }] };
    const placed = profile("Placed", "Patient", { "extension:birthPlace": slice });
    const program = `
      import { Placed } from "./fhir/example-placed/index.js";
      Placed.builder().setBirthPlace({ city: "Haifa" }).build();`;
    const sources = [fhirPackage("hl7.fhir.uv.extensions.r5"), "placed"];
    const plain = folderWith({
      ...guideIn("R5", "placed", [placed], {
        dependencies: { "hl7.fhir.uv.extensions.r5": "5.3.0-ballot-tc1" },
      }),
      "igsmith.config.json": {
        layout: "folder",
        baseResources: [],
        guides: sources.map((source) => ({ source })),
      },
      "package.json": { type: "module" },
      "program.ts": program,
    });
    expect(run(plain, "generate", "--strict", ...SUPPLY).stdout).toContain("680 extensions");
    linkTypes(plain);
    expect(typeErrors(plain, ["program.ts", "fhir/extensions-r5"])).toBe("");
  });

  it.each(["r4b", "r5"] as const)(
    "gives %s alone for its core, with XML and schemas that fit its examples",
    async (slug) => {
      const plain = folderWith({ "package.json": { type: "module" } });
      run(plain, "generate", `hl7.fhir.${slug}.core`, ...SUPPLY);
      linkWorkspaces(plain);
      const exports = ["", "/xml", "/schema"].map((path) => `export * from "@igsmith/${slug}${path}";`);
      writeFiles(plain, { "dist/entry.js": exports.join("\n") });
      const core = await import(pathToFileURL(join(plain, "dist/entry.js")).href);
      const examples = examplesOf(slug, 2);
      expect(examples.length).toBeGreaterThan(200);
      for (const { name, resource } of examples) {
        const { text, ...withoutText } = resource;
        expect(core.fromXml(core.toXml(withoutText)), name).toEqual(withoutText);
      }
      for (const type of ["Encounter", "MedicationRequest", "SubscriptionStatus"]) {
        const fits = new Ajv2020({ strict: false }).compile(core.jsonSchema(core[type]));
        const own = examplesOf(slug, 20, type).filter(({ resource }) => core[type].is(resource));
        expect(own.length).toBeGreaterThan(0);
        for (const { name, resource } of own) expect(fits(resource), name).toBe(true);
        expect(fits({ resourceType: type })).toBe(false);
      }
    },
  );

  it("compiles Shorthand for R5", () => {
    const project = folderWith({
      "ig/sushi-config.yaml":
        "id: example.short\ncanonical: http://example.org\nfhirVersion: 5.0.0\nFSHOnly: true",
      "ig/input/fsh/a.fsh": "Profile: Visit\nParent: Encounter\n* actualPeriod 1..1",
      "visit.json": { resourceType: "Encounter", status: "discharged" },
    });
    const args = ["validate", "visit.json", "--ig", "ig", "--profile", "Visit", "--quiet", ...SUPPLY];
    const { stdout } = igsmith(args, { cwd: project, home: CORES_HOME });
    expect(stdout).toContain("actualPeriod is required");
    expect(stdout).toContain("1 error");
  });
});

describe.skipIf(!hasFhirPackages)("a guide with R5's own features", () => {
  it("gives types, builders, getters and examples that a program can use", async () => {
    const program = readFileSync(new URL("r5-features.ts.txt", import.meta.url), "utf8");
    const definitions = R5_GUIDE.map(({ fhirVersion, ...rest }) => rest);
    const app = folderWith({
      ...guideFiles(definitions, { fhirVersions: ["5.0.0"] }),
      "package.json": { type: "module" },
      "assert.d.ts": GUIDES["assert.d.ts"],
      "program.ts": program,
    });
    run(app, "add", "./guide", "--name", "@demo/models", ...SUPPLY);
    linkWorkspaces(app);
    expect(typeErrors(app, ["*.ts", "fhir/demo/src/**/*"])).toBe("");
    await runProgram(app, program);
  });
});
