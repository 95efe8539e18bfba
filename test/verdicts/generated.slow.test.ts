import { describe, expect, it } from "vitest";
import { urlOf } from "../support/definitions.js";
import { generatedApp } from "../support/generated.js";
import { typeErrors } from "../support/project.js";
import { DEFINITIONS, expectVerdict, TOPICS } from "./topics.js";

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
