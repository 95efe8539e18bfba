import { expect, it } from "vitest";
import { profile, urlOf } from "../support/definitions.js";
import { generatedApp } from "../support/generated.js";

const SYSTEM = "http://example.org/codes";
const by = (path: string) => ({ slicing: { discriminator: [{ type: "value", path }], rules: "open" } });

it("a builder adds no item for a required slice that an item of another slicing is in", async () => {
  const { models } = await generatedApp([
    profile("Concept", "CodeableConcept", {
      coding: by("code"),
      "coding:a": { min: 1, max: "1" },
      "coding:a.code": { min: 1, fixedCode: "a" },
    }),
    profile("Two", "Observation", {
      code: { type: [{ code: "CodeableConcept", profile: [urlOf("Concept")] }] },
      "code.coding": by("system"),
      "code.coding:ours": { min: 1 },
      "code.coding:ours.system": { min: 1, fixedUri: SYSTEM },
    }),
  ]);
  const codings = (code: string) =>
    models.Two.builder()
      .setStatus("final")
      .setCode({ coding: [{ system: SYSTEM, code }] })
      .build().code.coding;
  expect(codings("a")).toEqual([{ system: SYSTEM, code: "a" }]);
  expect(codings("b")).toEqual([{ code: "a" }, { system: SYSTEM, code: "b" }]);
});
