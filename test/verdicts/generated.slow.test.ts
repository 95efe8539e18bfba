import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, it } from "vitest";
import { observation, patient } from "../guards/support.js";
import { urlOf } from "../support/definitions.js";
import { generatedApp } from "../support/generated.js";
import { folderWith, igsmith, linkWorkspaces, typeErrors } from "../support/project.js";
import { withExtension } from "./cases.js";
import { DEFINITIONS, expectVerdict, TOPICS } from "./topics.js";
import { TWO_GUIDES } from "./versions.js";

const { app, models } = await generatedApp(DEFINITIONS);

it("compiles", () => {
  expect(typeErrors(app, ["fhir/demo*/src/**/*.ts"])).toBe("");
});

describe.each(TOPICS)("%s", (_, { cases }) => {
  it.each(cases)("$name", (item) => {
    const { profile, value, errors, needsGuide } = item;
    expectVerdict(models.validate(value, { profile: profile && urlOf(profile) }), item);
    if (!profile || needsGuide) return;
    expectVerdict(models[profile].validate(value), item);
    expect(models[profile].is(value)).toBe(errors.length === 0);
  });
});

it("keeps each of two guides to the version that it depends on", async () => {
  const guides = ["New", "Old"].map((source) => ({ source, name: `@demo/${source.toLowerCase()}` }));
  const cwd = folderWith({
    ...TWO_GUIDES,
    "package.json": { type: "module" },
    "igsmith.config.json": { version: 1, offline: true, packagesDirs: ["packages"], guides },
    "entry.js": 'export * as Old from "@demo/old"; export * as New from "@demo/new";',
  });
  const { status, stderr } = igsmith(["generate"], { cwd });
  expect(status, stderr).toBe(0);
  linkWorkspaces(cwd);
  const both = await import(pathToFileURL(join(cwd, "entry.js")).href);
  const verdicts = (value: object, kind: string) =>
    ["Old", "New"].map((guide) => both[guide].validate(value, { profile: urlOf(guide + kind) }).valid);
  const withText = patient(withExtension("Room", { valueString: "a" }));
  const withTarget = observation({
    subject: { reference: "#a" },
    contained: [patient({ id: "a", gender: "other" })],
  });
  expect(verdicts(withText, "Named")).toEqual([true, false]);
  expect(verdicts(withText, "Plain")).toEqual([true, false]);
  expect(verdicts(withTarget, "Target")).toEqual([true, false]);
});
