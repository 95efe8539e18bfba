import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { createValidator, diff, readResource } from "../../generator/index.js";
import { profile, urlOf } from "../support/differentials.js";
import { CORES, CORES_HOME, hasFhirPackages } from "../support/fhir-packages.js";
import { folderWith, igsmith } from "../support/project.js";
import { guideIn } from "./guides.js";

const supply = { packagesDirs: CORES, offline: true };
const pictured = (name: string, more: object = {}) =>
  profile(name, "Patient", { photo: { min: 1, mustSupport: true, ...more } });
const patient = (size: unknown, name?: string) => ({
  resourceType: "Patient",
  ...(name && { meta: { profile: [urlOf(name)] } }),
  photo: [{ size }],
});
const xml = (name: string) =>
  `<Patient xmlns="http://hl7.org/fhir"><meta><profile value="${urlOf(name)}"/></meta><photo><size value="1"/></photo></Patient>`;

describe.skipIf(!hasFhirPackages)("with a config of R4 and R5", () => {
  let cwd: string;
  beforeAll(() => {
    cwd = folderWith({
      ...guideIn("R4", "old", [pictured("Old")]),
      ...guideIn("R5", "next", [pictured("Next")]),
      ...guideIn("R5", "later", [pictured("Next", { min: 2 })], { name: "example.next", version: "2.0.0" }),
      "igsmith.config.json": { ...supply, guides: [{ source: "old" }, { source: "next" }] },
      "data/old.xml": xml("Old"),
      "data/next.xml": xml("Next"),
      "data/both.ndjson": [patient(1, "Old"), patient("1", "Next")]
        .map((one) => JSON.stringify(one))
        .join("\n"),
      "plain.json": patient("1"),
    });
  });
  const run = (...args: string[]) => igsmith(args, { cwd, home: CORES_HOME });

  it("validate checks each instance as the version of the profile that it claims", () => {
    expect(run("validate", "data", "--quiet", "--threads", "2").stdout).toContain("4 resources, valid");
  });

  it.each([
    [[], 1],
    [["--fhir-version", "R5"], 0],
    [["--fhir-version", "r4b"], 1],
    [["--profile", "Next"], 0],
    [["--profile", "Old"], 1],
    [["--fhir-version", "R6"], 2],
  ])("validate %j ends with %i for a plain R5 Patient", (flags, status) => {
    expect(run("validate", "plain.json", ...flags).status).toBe(status);
  });

  it("createValidator does the same", async () => {
    const { validate, profileUrl } = await createValidator({ cwd, config: "igsmith.config.json" });
    const topic = { resourceType: "SubscriptionTopic", url: "urn:a", status: "draft" };
    const values = [patient(1), patient("1"), patient("1", "Next"), patient(1, "Next"), topic];
    expect(values.map((value) => validate(value).valid)).toEqual([true, false, true, false, true]);
    expect(validate(patient("1"), { profile: profileUrl("Next") }).valid).toBe(true);
  });

  it("coverage counts the profiles of both", () => {
    const { profiles, percent } = JSON.parse(run("coverage", "data", "--format", "json").stdout);
    expect([percent, ...profiles.map(({ name, resources }) => `${name} ${resources}`)]).toEqual([
      100,
      "Next 2",
      "Old 2",
    ]);
  });

  it("readResource reads XML as the version that it is given", async () => {
    const file = join(cwd, "data/next.xml");
    expect(await readResource(file)).toEqual(patient(1, "Next"));
    expect(await readResource(file, { ...supply, fhirVersion: "R5" })).toEqual(patient("1", "Next"));
  });

  it("diff compares two R5 releases, and finds the data that fails", async () => {
    const { bump, changes, data } = await diff("next", "later", { ...supply, cwd, data: "data/next.xml" });
    expect([bump, data?.newlyInvalid]).toEqual(["major", 1]);
    expect(changes.filter(({ name }) => name === "Next").map(({ path }) => path)).toEqual(["Patient.photo"]);
  });
});
