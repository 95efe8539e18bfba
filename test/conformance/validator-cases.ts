import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { InputError } from "../../generator/errors.js";
import { createValidator, readResource } from "../../generator/index.js";
import { parseFhir } from "../../generator/load/formats/read-resource.js";
import { shared } from "../support/shared.js";

/** Holds a folder of HL7's cases to the validator's verdicts. `known` lists exactly those that differ. */
export async function expectVerdicts(folder: string, known: object, packagesDirs: string[] = []) {
  const file = (name: string) => shared("hl7-cases", folder, "files", name);
  const validators = new Map<string, ReturnType<typeof createValidator>>();

  /** Only an instance that is not well-formed may be refused by throwing: a broken profile is no verdict. */
  async function isValid({ instance, profile, supporting, fhirVersion }: any): Promise<boolean> {
    const options = { fhirVersion, packagesDirs, offline: true };
    const value = await readResource(file(instance), options).catch((error) => {
      if (!(error instanceof InputError)) throw error;
    });
    if (value === undefined) return false;
    const sources = [...new Set<string>([...supporting, ...(profile ? [profile] : [])])].map(file);
    const key = [fhirVersion, ...sources].join();
    const validator = validators.get(key) ?? createValidator({ ...options, sources });
    if (sources.length === 0) validators.set(key, validator);
    const definition: any = profile && parseFhir(readFileSync(file(profile)), profile, { lenient: true });
    const { valid, issues } = (await validator).validate(value, { profile: definition?.url });
    expect(
      issues.map(({ rule }) => rule),
      instance,
    ).not.toContain("unknown-profile");
    return valid;
  }

  const cases = JSON.parse(readFileSync(shared("hl7-cases", folder, "index.json"), "utf8"));
  const differing = [];
  for (const entry of cases) if ((await isValid(entry)) !== entry.valid) differing.push(entry.name);
  console.info(`${folder}: ${cases.length - differing.length} of ${cases.length} verdicts agree`);
  expect(differing.sort()).toEqual(Object.keys(known).sort());
  expect(differing.length / cases.length).toBeLessThanOrEqual(0.05);
}
