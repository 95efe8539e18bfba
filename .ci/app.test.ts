// One app, made as docs/getting-started.md says, and then used in the ways that teams use theirs.
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { folderWith, typeErrors, writeFiles } from "../test/support/project.js";
import { repository } from "../test/support/shared.js";
import { appWithIgsmith, blockUnder, COMMIT, sh } from "./support.js";

const OWN_GUIDE = "Add a guide of your own";
const PRINTED = "true\nPatient.birthDate birthDate is required. Add it.\n";
const tool = (name: string) => join(repository, "node_modules/.bin", name);

let app: string;
beforeAll(async () => {
  app = await appWithIgsmith("npm", {
    "guide/clinic-patient.json": blockUnder(OWN_GUIDE, "json"),
    "app.mjs": blockUnder(OWN_GUIDE, "js"),
  });
  await sh(blockUnder(OWN_GUIDE, "sh").trim().replaceAll("\n", " && "), app);
});

it("runs as ESM and as CommonJS", async () => {
  expect(await sh("node app.mjs", app)).toBe(PRINTED);
  writeFiles(app, {
    "app.cjs":
      'console.log(require("@clinic/models").ClinicPatient.is({}), require("@clinic/models/ClinicPatient").ClinicPatient.type);',
  });
  expect(await sh("node --no-experimental-require-module app.cjs", app)).toBe("false Patient\n");
});

it("has types for ESM and CommonJS, its own library's too, that an app can export again", async () => {
  const code = `import { ClinicPatient } from "@clinic/models";
    // @ts-expect-error
    ClinicPatient.builder().build();
    export const builder = ClinicPatient.builder();
    export const names = builder.addName({ family: "Levi" }).setBirthDate("1980").build().name;
    export const result = ClinicPatient.validate({});`;
  writeFiles(app, { "a.mts": `${code}import { generate } from "igsmith";\nvoid generate;\n`, "b.cts": code });
  expect(typeErrors(app, ["a.mts", "b.cts"])).toBe("");
  await sh(
    `${tool("tsc")} --strict --module node16 --skipLibCheck --declaration --outDir typed a.mts b.cts`,
    app,
  );
});

it("validates from the command line", async () => {
  writeFiles(app, { "patient.json": { resourceType: "Patient", name: [{ text: "A" }], birthDate: "1980" } });
  const outcome = await sh("npx igsmith validate patient.json --profile ClinicPatient --format outcome", app);
  expect(JSON.parse(outcome).resourceType).toBe("OperationOutcome");
});

it("makes a production install in a clone that has no generated files, as the Dockerfile does", async () => {
  writeFiles(app, { ".gitignore": `node_modules\n${blockUnder("What to commit", "gitignore")}` });
  await sh(COMMIT, app);
  const clone = folderWith();
  await sh(`git clone -q ${app} .`, clone);
  expect(existsSync(join(clone, "fhir/clinic/dist"))).toBe(false);
  const steps = [...blockUnder("Docker", "dockerfile").matchAll(/^RUN (.*)/gm)].map(([, step]) => step!);
  expect(steps.join("\n")).toContain("--omit=dev");
  for (const step of steps) await sh(step, clone);
  expect(existsSync(join(clone, "node_modules/igsmith"))).toBe(false);
  expect(await sh("node app.mjs", clone)).toBe(PRINTED);
  expect(await sh("git status --porcelain", clone)).toBe("");

  // With the generated files in place, as where they are committed, igsmith is never installed.
  rmSync(join(clone, "node_modules"), { recursive: true });
  expect(await sh("npm ci --omit=dev --silent && node app.mjs", clone)).toBe(PRINTED);
});

it("runs under Jest with no configuration", async () => {
  writeFiles(app, {
    "patient.test.cjs": `const { ClinicPatient, validate } = require("@clinic/models");
      const { example } = require("@clinic/models/testing");
      test("checks", () => {
        expect(ClinicPatient.is(example(ClinicPatient))).toBe(true);
        expect(validate({ resourceType: "Specimen", status: "lost" }).valid).toBe(false);
      });`,
  });
  await sh("npm install --save-dev jest@30", app);
  expect(JSON.parse(await sh("npx jest --json", app))).toMatchObject({ numPassedTests: 1, success: true });
});

it.each([
  ["clinic", "ClinicPatient"],
  ["runtime", "guards"],
])("has a workspace %s that passes publint and arethetypeswrong", async (name, subpath) => {
  const folder = join(app, "fhir", name);
  const tarball = join(folder, (await sh("npm pack --silent", folder)).trim());
  // publint objects to `file:` dependencies, which is what `igsmith pack` is for.
  if (name === "runtime")
    expect(await sh(`${tool("publint")} run ${tarball} --strict`, folder)).toContain("All good");
  expect(
    await sh(`${tool("attw")} ${tarball} --no-definitely-typed --include-entrypoints ${subpath}`, folder),
  ).toContain("No problems found");
});
