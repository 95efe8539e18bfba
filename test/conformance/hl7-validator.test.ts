import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { InputError } from "../../generator/errors.js";
import { createValidator, readResource } from "../../generator/index.js";
import { parseFhir } from "../../generator/load/formats/read-resource.js";
import { hasShared, shared } from "../support/shared.js";
import known from "./known-validator-failures.json" with { type: "json" };

const file = (name: string) => shared("hl7-cases", "validator", "files", name);

/** Only an instance that is not well-formed may be refused by throwing: a broken profile is no verdict. */
async function isValid({ instance, profile, supporting }: any, base: any): Promise<boolean> {
  const value = await readResource(file(instance)).catch((error) => {
    if (!(error instanceof InputError)) throw error;
  });
  if (value === undefined) return false;
  const sources = [...new Set<string>([...supporting, ...(profile ? [profile] : [])])].map(file);
  const validator = sources.length > 0 ? await createValidator({ sources, offline: true }) : base;
  const definition: any = profile && parseFhir(readFileSync(file(profile)), profile, { lenient: true });
  const { valid, issues } = validator.validate(value, { profile: definition?.url });
  expect(
    issues.map(({ rule }: any) => rule),
    instance,
  ).not.toContain("unknown-profile");
  return valid;
}

describe.skipIf(!hasShared)("the cases of HL7's validator suite", () => {
  it("get the validator's verdict, but for those that are listed", async () => {
    const cases = JSON.parse(readFileSync(shared("hl7-cases", "validator", "index.json"), "utf8"));
    const base = await createValidator({ offline: true });
    const differing = [];
    for (const entry of cases) if ((await isValid(entry, base)) !== entry.valid) differing.push(entry.name);
    console.info(`${cases.length - differing.length} of ${cases.length} verdicts agree`);
    expect(differing.sort()).toEqual(Object.keys(known).sort());
    expect(differing.length / cases.length).toBeLessThanOrEqual(0.05);
  });
});
