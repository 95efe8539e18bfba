import { describe, expect, it, vi } from "vitest";
import { createValidator, terminologyHook } from "../../generator/index.js";
import { observation, patient } from "../guards/support.js";
import { errorsOf, guideFiles, profile, urlOf } from "../support/definitions.js";
import { folderWith } from "../support/project.js";
import { mockServer, outcome, result, SCT, type Answer } from "./server.js";

const REMOTE = "http://example.org/remote/ValueSet/methods";
const to = (name: string) => ({ type: [{ code: "Reference", targetProfile: [urlOf(name)] }] });
const cwd = folderWith(
  guideFiles([
    profile("Bound", "Observation", {
      method: { binding: { strength: "required", valueSet: `${REMOTE}|7` } },
      subject: to("Born"),
      hasMember: to("Bound"),
    }),
    profile("Born", "Patient", { birthDate: { min: 1 } }),
  ]),
);
const validator = await createValidator({ sources: ["guide"], cwd, offline: true });
const Bound = { url: urlOf("Bound") };
const by = (code: string, more: object = {}) =>
  observation({ method: { coding: [{ system: SCT, code, display: "Private" }], text: "Private" }, ...more });
const notes = ({ issues }: any) =>
  issues.flatMap(({ rule, path }: any) => (rule === "not-checked" ? [path] : []));

describe("validateAsync", () => {
  it("follows references and codes through promises, and asks each question once", async () => {
    const store: Record<string, object> = {
      "Observation/1": by("bad", { subject: { reference: "Patient/1" } }),
      "Patient/1": patient(),
    };
    const resolve = vi.fn(async (reference: string) => store[reference]);
    const memberOf = vi.fn(async ({ code }) => code === "good");
    const value = by("good", { hasMember: [{ reference: "Observation/1" }, { reference: "Observation/1" }] });
    const found = await validator.validateAsync(value, { profile: Bound, resolve, memberOf });
    const expected = validator.validate(value, {
      profile: Bound.url,
      resolve: (reference) => store[reference],
      memberOf: ({ code }) => code === "good",
    });
    expect(found).toEqual(expected);
    expect(errorsOf(found)).toHaveLength(2);
    expect([resolve.mock.calls.length, memberOf.mock.calls.length]).toEqual([2, 2]);
  });

  it("ends a chain of references that has no end, and says so", async () => {
    const link = (serial: number) => observation({ hasMember: [{ reference: `Observation/${serial}` }] });
    const resolve = async (reference: string) => link(Number(reference.split("/")[1]) + 1);
    const found = await validator.validateAsync(link(0), { profile: Bound, resolve });
    expect([found.valid, notes(found).length]).toEqual([true, 1]);
  });

  it("passes on what a hook throws", async () => {
    const memberOf = () => Promise.reject(new Error("no database"));
    await expect(validator.validateAsync(by("1"), { profile: Bound, memberOf })).rejects.toThrow(
      "no database",
    );
  });
});

describe("terminologyHook", () => {
  it("sends each distinct code once, and nothing else of the instance", async () => {
    const { url, calls } = await mockServer(({ inputs }) => result(inputs.code === "good"));
    const memberOf = terminologyHook(url, { authorization: async () => "Bearer t" });
    const check = (code: string) => validator.validateAsync(by(code), { profile: Bound, memberOf });
    const results = [...(await Promise.all(["good", "bad", "good"].map(check))), await check("bad")];
    expect(results.map(({ valid }) => valid)).toEqual([true, false, true, false]);
    expect(results.flatMap(notes)).toEqual([]);
    expect(calls.map(({ inputs }) => inputs).sort((a, b) => a.code.localeCompare(b.code))).toEqual(
      ["bad", "good"].map((code) => ({ url: REMOTE, system: SCT, code })),
    );
    expect(calls[0]).toMatchObject({ operation: "validate-code", headers: { authorization: "Bearer t" } });
  });

  it.each<[string, Answer]>([
    ["fails", [500, "", { "retry-after": "0" }]],
    ["wants credentials", [401]],
    ["does not know the value set", [404, outcome("not-found")]],
    ["does not know the code system", result(false, { name: "issues", resource: outcome("not-found") })],
    ["says so in a message", result(false, { name: "message", valueString: `Unknown code system ${SCT}` })],
    ["gives no result", { resourceType: "Parameters" }],
  ])("leaves a code not-checked if the server %s", async (_, answer) => {
    const onError = vi.fn();
    const memberOf = terminologyHook((await mockServer(() => answer)).url, { onError });
    const found = await validator.validateAsync(by("1"), { profile: Bound, memberOf });
    expect([found.valid, notes(found)]).toEqual([true, ["Observation.method"]]);
    expect(onError).toHaveBeenCalledOnce();
  });

  it("leaves a server alone once it has refused the credentials", async () => {
    const { url, calls } = await mockServer(() => [401]);
    const memberOf = terminologyHook(url);
    for (const code of ["1", "2", "3"]) await memberOf({ system: SCT, code }, REMOTE);
    expect(calls).toHaveLength(1);
  });

  it("trusts only a yes about a code that has no system", async () => {
    const memberOf = terminologyHook((await mockServer(({ inputs }) => result(inputs.code === "good"))).url);
    const answers = ["good", "bad"].map((code) => memberOf({ system: undefined, code }, REMOTE));
    expect(await Promise.all(answers)).toEqual([true, undefined]);
  });
});

describe("createValidator with a terminology server", () => {
  it("asks about the codes of what cannot be expanded, in the version that is bound", async () => {
    const { url, calls } = await mockServer(({ operation, inputs }) =>
      operation === "expand" ? [422, outcome("too-costly")] : result(inputs.code === "good"),
    );
    const online = await createValidator({ sources: ["guide"], cwd, terminology: url });
    const found = await online.validateAsync(by("bad", { language: "en-US" }), { profile: Bound });
    expect(errorsOf(found)).toEqual(["binding Observation.method"]);
    expect(calls.slice(1).map(({ inputs }) => inputs)).toEqual([
      { url: REMOTE, valueSetVersion: "7", system: SCT, code: "bad" },
    ]);
  });

  it("warns of a server that cannot be reached", async () => {
    const { url, close } = await mockServer(() => [500]);
    close();
    const online = await createValidator({ sources: ["guide"], cwd, terminology: url });
    expect(notes(await online.validateAsync(by("1"), { profile: Bound }))).toEqual(["Observation.method"]);
    expect(online.warnings).toContainEqual(expect.stringMatching(/not checked\. .* cannot be reached/));
  });
});
