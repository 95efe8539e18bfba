import { beforeAll, describe, expect, test } from "vitest";
import { createValidator, type GenerateResult } from "../../generator/index.js";
import { childOf, logical, profiled, types } from "../snapshot/support.js";
import { CANONICAL, extension, profile, urlOf, valueSet } from "../support/definitions.js";
import { contentsOf } from "../support/project.js";
import { appWith, cut, failureOf, generateIn, notesOf, ORPHAN, SENSELESS, SOUND } from "./support.js";

describe("a guide with many faults", () => {
  const binding = (name: string) => ({
    binding: { strength: "required", valueSet: `${CANONICAL}/ValueSet/${name}` },
  });
  const cwd = appWith(
    [
      SOUND,
      ORPHAN,
      SENSELESS,
      profile("Child", "Patient", {}, childOf("Orphan")),
      profile("Grandchild", "Patient", {}, childOf("Child")),
      profile("Loop", "Patient", {}, childOf("Loop")),
      profile("OnCut", "Patient", {}, childOf("Cut")),
      profile("Old", "Patient", {}, { url: undefined }),
      extension("Lost", {}, childOf("Gone")),
      logical("BadModel", {}, childOf("Gone")),
      logical("Model", { part: types(urlOf("BadModel")) }),
      valueSet("Malformed", { include: { system: "urn:codes" } }),
      valueSet("Whole", { include: [{ system: "urn:broken" }] }),
      { resourceType: "CodeSystem", url: "urn:broken", content: "complete", concept: [{ code: 1 }] },
      { resourceType: "CapabilityStatement", url: "urn:statement", rest: "server" },
      profile("Naming", "Patient", {
        "extension:lost": profiled("Extension", "Lost"),
        "link.other": { type: [{ code: "Reference", targetProfile: [urlOf("Orphan")] }] },
        maritalStatus: binding("Malformed"),
        "communication.language": binding("Whole"),
        active: { min: 1 },
      }),
    ],
    {},
    {
      "guide/cut.json": cut(profile("Cut", "Patient", { name: { min: 1 } })),
      "guide/ValueSet-empty.json": "",
      "guide/open.xml": `<StructureDefinition xmlns="http://hl7.org/fhir">
        <extension url="urn:x"><url value="urn:wrong"/></extension><url value="${urlOf("Open")}"/><name`,
    },
  );
  const SKIPPED = [
    ...["BadModel", "Child", "Cut", "Grandchild", "Loop", "Lost", "OnCut", "Open", "Orphan"].map(urlOf),
    ...[`${CANONICAL}/ValueSet/Malformed`, "urn:broken", "urn:statement"],
    ...["StructureDefinition-7.json", "ValueSet-empty.json"],
  ].sort();
  let result: GenerateResult;
  beforeAll(async () => void (result = await generateIn(cwd)));

  test("generates the rest, and lists what it skipped", () => {
    expect(result.skipped.map(({ url }) => url)).toEqual(SKIPPED);
    expect(result.workspaces[0]).toMatchObject({ profiles: 3, extensions: 0, logicalModels: 1 });
    const reasonOf = (name: string) => result.skipped.find(({ url }) => url === urlOf(name))?.reason;
    expect(reasonOf("Grandchild")).toMatch(
      /-4.json: baseDefinition: its parent \S+Child is left out.*Gone was not found/,
    );
    expect(reasonOf("Cut")).toMatch(/cut.json:1:\d+: /);
  });

  test("warns of each fault with its file and a remedy", () => {
    expect(result.warnings).toHaveLength(SKIPPED.length + 1);
    for (const warning of result.warnings)
      expect(warning).toMatch(/\.(json|xml):.*(patch|Supply|Correct the file|parent \S+ is left out)/);
    expect(result.workspaces[0]?.notChecked).toContainEqual({
      kind: "rule",
      subject: expect.stringContaining("the fixedBoolean of Patient.gender"),
    });
  });

  test("says the same when nothing has changed", async () => {
    expect(await generateIn(cwd)).toMatchObject({
      changed: [],
      skipped: result.skipped,
      warnings: result.warnings,
    });
  });

  test("lists every fault under strict, and leaves the output as it was", async () => {
    const before = contentsOf(`${cwd}/fhir/example-demo`);
    const { message } = await failureOf(generateIn(cwd, { strict: true }));
    expect(message.match(/^guide\/\S+\.(json|xml):/gm)).toHaveLength(SKIPPED.length + 1);
    expect(contentsOf(`${cwd}/fhir/example-demo`)).toEqual(before);
  });

  test("is the same to the validator", async () => {
    const options = { cwd, config: "igsmith.config.json" };
    const validator = await createValidator(options);
    expect(validator.skipped).toEqual(result.skipped);
    expect(validator.warnings.toSorted()).toEqual(result.warnings.toSorted());
    expect(() => validator.profileUrl("Child")).toThrow(/its parent \S+Orphan is left out/);
    await expect(createValidator({ ...options, strict: true })).rejects.toThrow(/With --strict/);

    const patient = {
      resourceType: "Patient",
      maritalStatus: { coding: [{ system: "urn:codes", code: "z" }] },
    };
    const check = (more: object) => validator.validate({ ...patient, ...more }, { profile: urlOf("Naming") });
    expect([check({ active: true }).valid, check({}).valid]).toEqual([true, false]);
    expect(notesOf(check({})).join()).toContain("Patient.maritalStatus");
  });
});
