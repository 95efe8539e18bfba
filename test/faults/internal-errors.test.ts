// No input is known to make an emitter throw, so here one is made to throw on certain definitions.
import { expect, test, vi } from "vitest";
import { createValidator } from "../../generator/index.js";
import { childOf, profiled } from "../snapshot/support.js";
import { extension, profile, urlOf, valueSet } from "../support/definitions.js";
import { appWith, generateIn, SOUND } from "./support.js";

vi.mock("../../generator/emit/guards/definition.js", async (original) => {
  const actual: any = await original();
  const emitDefinition = (constraints: unknown, structure: { url: string }) => {
    if (structure.url.includes("Cursed")) throw new TypeError("out of the blue");
    actual.emitDefinition(constraints, structure);
  };
  return { ...actual, emitDefinition };
});
vi.mock("../../generator/emit/types/value-sets.js", async (original) => {
  const actual: any = await original();
  const valueSetStatements = (name: string, ...rest: unknown[]) => {
    if (name.includes("Cursed")) throw new TypeError("out of the blue");
    return actual.valueSetStatements(name, ...rest);
  };
  return { ...actual, valueSetStatements };
});

const codes = valueSet("CursedCodes", { include: [{ system: "urn:codes", concept: [{ code: "a" }] }] });
const cwd = appWith([
  SOUND,
  codes,
  extension("Cursed", {}),
  extension("Derived", {}, childOf("Cursed")),
  profile("Naming", "Patient", {
    "extension:cursed": profiled("Extension", "Cursed"),
    maritalStatus: { min: 1, binding: { strength: "required", valueSet: codes.url } },
  }),
]);

test("generate leaves out the definitions that it fails on", async () => {
  const { skipped, workspaces } = await generateIn(cwd, { check: true });
  expect(skipped).toEqual([
    { url: urlOf("Cursed"), reason: expect.stringMatching(/-2.json: igsmith failed.*out of the blue/) },
    { url: urlOf("Derived"), reason: expect.stringContaining("its parent") },
    { url: codes.url, reason: expect.stringContaining("out of the blue") },
  ]);
  expect(workspaces[0]).toMatchObject({ profiles: 2, extensions: 0, valueSets: 0 });
});

test("the validator goes on without them", async () => {
  const validator = await createValidator({ cwd, sources: ["guide"], offline: true });
  const isValid = (more: object) =>
    validator.validate({ resourceType: "Patient", ...more }, { profile: urlOf("Naming") }).valid;
  expect([isValid({}), isValid({ maritalStatus: { coding: [{ system: "urn:codes", code: "a" }] } })]).toEqual(
    [false, true],
  );
  expect(validator.skipped.map(({ url }) => url)).toEqual([urlOf("Cursed"), urlOf("Derived")]);
});
