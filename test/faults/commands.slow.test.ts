import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { createValidator, diff, InputError, upgrade } from "../../generator/index.js";
import { guideFiles, profile } from "../support/definitions.js";
import { contentsOf, igsmith, writeFiles } from "../support/project.js";
import {
  appWith,
  CODES,
  config,
  configWith,
  cut,
  failureOf,
  FAULTY,
  generateIn,
  MEND,
  ORPHAN,
  SENSELESS,
  SOUND,
} from "./support.js";

describe("a fault is still an error", () => {
  test("where include names the definition, and the error lists the other faults", async () => {
    const cwd = appWith([SOUND, ORPHAN, SENSELESS], { include: ["Orphan", "Senseless"] });
    const error = await failureOf(generateIn(cwd));
    expect(error).toBeInstanceOf(InputError);
    expect(error.place).toMatchObject({
      file: "guide/StructureDefinition-1.json",
      element: "baseDefinition",
    });
    expect(error.message).toMatch(/because include names it[^]*fixedBoolean does not fit/);
  });

  test("where nothing is left", async () => {
    await expect(generateIn(appWith([ORPHAN]))).rejects.toThrow(/Gone was not found[^]*Nothing is left/);
    const cwd = appWith([], {}, { "guide/a.json": cut(SOUND), "guide/b.json": cut(ORPHAN) });
    await expect(createValidator({ cwd, sources: ["guide"] })).rejects.toThrow(/b.json:1[^]*a.json:1/);
  });

  test("where the earlier output exported it, until it is excluded", async () => {
    const cwd = appWith([SOUND, profile("Orphan", "Patient", {}), CODES]);
    await generateIn(cwd);
    const before = contentsOf(`${cwd}/fhir/example-demo`);
    for (const content of [ORPHAN, cut(ORPHAN), ""]) {
      writeFiles(cwd, { "guide/StructureDefinition-1.json": content });
      await expect(generateIn(cwd)).rejects.toThrow(/exports Orphan now/);
    }
    writeFiles(cwd, { "guide/StructureDefinition-1.json": ORPHAN, "guide/ValueSet-2.json": cut(CODES) });
    await expect(generateIn(cwd)).rejects.toThrow(/exports Orphan now[^]*exports Codes now/);
    expect(contentsOf(`${cwd}/fhir/example-demo`)).toEqual(before);

    writeFiles(cwd, configWith({ exclude: ["Orphan", CODES.url] }));
    const { workspaces } = await generateIn(cwd, { strict: true });
    expect(workspaces[0]).toMatchObject({ profiles: 1, valueSets: 0 });
  });
});

test("the command line warns and exits with 0, or with 2 under --strict", () => {
  const cwd = appWith([SOUND, ORPHAN], {}, { "p.json": { resourceType: "Patient" } });
  for (const command of [
    ["generate", "--no-build"],
    ["validate", "p.json"],
  ]) {
    const lenient = igsmith(command, { cwd });
    expect([lenient.status, lenient.stderr]).toEqual([
      0,
      expect.stringMatching(/^warning: \S+Orphan is left out/),
    ]);
    const strict = igsmith([...command, "--strict"], { cwd });
    expect([strict.status, strict.stderr]).toEqual([
      2,
      expect.stringMatching(/^error: guide.*Gone was not found/),
    ]);
  }
});

test("generate, diff and upgrade follow the patches", async () => {
  const mended = profile("Faulty", "Patient", { gender: { patternCode: "male" } });
  const cwd = appWith(
    [FAULTY],
    { patches: [MEND] },
    {
      ...guideFiles([FAULTY], { version: "1.0.1" }, "same"),
      ...guideFiles([mended], { version: "1.0.2" }, "mended"),
    },
  );
  const source = () => readFileSync(join(cwd, "fhir/example-demo/src/generated/Faulty.ts"), "utf8");
  await generateIn(cwd, { strict: true });
  expect(source()).toContain('gender?: "male"');

  expect(await diff("guide", "mended", { cwd, config })).toMatchObject({
    bump: "patch",
    warnings: [expect.stringMatching(/no longer applies.*not applied to mended/)],
  });
  expect((await diff("guide", "mended", { cwd })).bump).toBe("major");
  const upgradeTo = (release: string) =>
    upgrade("example.demo", release, { cwd, build: false, dryRun: true });
  expect((await upgradeTo("same")).changes.map(({ kind }) => kind)).toEqual(["version"]);
  await expect(upgradeTo("mended")).rejects.toThrow(/no longer applies/);

  writeFiles(cwd, configWith({ patches: [{ ...MEND, set: { patternCode: "other" } }] }));
  await generateIn(cwd);
  expect(source()).toContain('gender?: "other"');
});
