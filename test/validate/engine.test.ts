import { describe, expect, test } from "vitest";
import { check } from "../../generator/validate/check.js";
import { NotTold, WorkerScope } from "../../generator/validate/threads/worker-scope.js";
import { loadEngine } from "../../generator/engine/load-engine.js";
import { errorsOf, guideFiles, profile, urlOf, validatorFor } from "../support/definitions.js";
import { folderWith } from "../support/project.js";

const flagged = profile("Flagged", "Patient", {
  birthDate: { min: 1 },
  "modifierExtension:flag": { type: [{ code: "Extension", profile: [urlOf("Unavailable")] }] },
});
const patientWith = (name: string) => ({
  resourceType: "Patient",
  modifierExtension: [{ url: urlOf(name), valueBoolean: true }],
});
const claiming = { resourceType: "Patient", meta: { profile: [urlOf("Flagged")] } };

test("a verdict does not depend on what was checked before", async () => {
  const validator = await validatorFor(flagged);
  const first = validator.validate(patientWith("Unavailable"));
  expect(errorsOf(first)).toEqual([]);
  expect(errorsOf(validator.validate(claiming))).toHaveLength(1);
  expect(validator.validate(patientWith("Unavailable"))).toEqual(first);
  expect(errorsOf(validator.validate(patientWith("Unnamed")))).toEqual([
    "unknown-modifier Patient.modifierExtension[0]",
  ]);
});

test("a profile with only a snapshot names its extensions too", async () => {
  const { differential, ...rest } = flagged;
  const validator = await validatorFor({ ...rest, snapshot: differential });
  expect(errorsOf(validator.validate({ ...patientWith("Unavailable"), ...claiming }))).toEqual([
    "required Patient.birthDate",
  ]);
});

describe("a workerScope", () => {
  const report = (scope, value) =>
    check(
      () => scope,
      { file: "in.ndjson", line: 1, bytes: Buffer.from(`${JSON.stringify(value)}\n`) },
      { profile: undefined, ignoreRules: undefined, untyped: false, format: "json", detail: "all" },
    );
  const maritalStatus = {
    coding: [{ system: "http://hl7.org/fhir/administrative-gender", code: "no-such-code" }],
  };

  test.each([
    ["a profile", claiming],
    ["a named extension", patientWith("Unavailable")],
    ["an unknown extension", patientWith("Unnamed")],
    ["a code system", { resourceType: "Patient", maritalStatus }],
  ])("refuses %s until it is told, and then reports as the engine does", async (_, resource) => {
    const cwd = folderWith(guideFiles([flagged]));
    const engine = await loadEngine({ sources: ["guide"], cwd, offline: true });
    const workerScope = new WorkerScope();
    const tell = () => engine.log.facts.splice(0).forEach((fact) => workerScope.learn(structuredClone(fact)));

    report(engine, { resourceType: "Patient" });
    tell();
    expect(() => report(workerScope, resource)).toThrow(NotTold);
    const expected = report(engine, resource);
    tell();
    expect(report(workerScope, resource)).toEqual(expected);
  });
});
