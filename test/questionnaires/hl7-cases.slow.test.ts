import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { createValidator, readResource } from "../../generator/index.js";
import { hasShared, shared } from "../support/shared.js";

const file = (...names: string[]) => shared("hl7-cases", "questionnaire", ...names);

describe.skipIf(!hasShared)("the questionnaire cases of HL7's validator suite", () => {
  it("all get the validator's verdict", async () => {
    const cases = JSON.parse(readFileSync(file("index.json"), "utf8"));
    const differing = [];
    for (const { name, instance, supporting, valid } of cases) {
      const sources = supporting.map((source: string) => file("files", source));
      const validator = await createValidator({ sources, offline: true });
      const result = validator.validate(await readResource(file("files", instance)));
      if (result.valid !== valid) differing.push({ name, issues: result.issues });
    }
    expect(cases.length).toBeGreaterThan(50);
    expect(differing).toEqual([]);
  });
});
