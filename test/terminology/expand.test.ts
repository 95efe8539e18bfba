import { afterEach, describe, expect, it, vi } from "vitest";
import { createValidator } from "../../generator/index.js";
import { connectionTo } from "../../generator/terminology/server/connection.js";
import { expander } from "../../generator/terminology/server/fetch-expansions.js";
import { observation, SYSTEM } from "../guards/support.js";
import { CANONICAL, CORE, errorsOf, guideFiles, profile, urlOf, valueSet } from "../support/definitions.js";
import { folderWith } from "../support/project.js";
import { expansion, mockServer, outcome, page, SCT, type Answer, type Call } from "./server.js";

const REMOTE = "http://example.org/remote/ValueSet/methods";
const CODES = ["1", "2", "3", "4", "5"];
const many = (length: number) => Array.from({ length }, (_, index) => `c${index}`);
const NOW = { "retry-after": "0" };

afterEach(() => void vi.unstubAllEnvs());

async function ask(answer: (call: Call, count: number) => Answer, canonical = REMOTE) {
  const { url, calls } = await mockServer(answer);
  const reply = await expander(await connectionTo(url))({ subject: { valueSet: canonical } });
  return { ...reply, calls, codes: Object.keys(reply.entry?.codes?.[SCT] ?? {}) };
}

describe("an expansion", () => {
  it.each<[string, (call: Call) => Answer]>([
    ["one page", (call) => page(call, CODES)],
    ["pages smaller than were asked for", (call) => page(call, CODES, 2)],
    ["pages with no total", (call) => page(call, CODES, 2, { total: undefined })],
    ["a server that does not page", () => expansion(CODES)],
    [
      "a hierarchy with a heading",
      () =>
        expansion([], {
          total: 6,
          contains: [{ system: SCT, code: "0", abstract: true, ...expansion(CODES).expansion }],
        }),
    ],
  ])("is whole from %s", async (_, answer) => {
    expect((await ask(answer)).codes).toEqual(CODES);
  });

  const flagged = (name: string) => ({
    extension: [{ url: `${CORE}/valueset-${name}`, valueBoolean: true }],
  });
  it.each<[string, (call: Call, count: number) => Answer]>([
    ["is unclosed", () => expansion(CODES, flagged("unclosed"))],
    ["is cut off as too costly", () => expansion(CODES, flagged("toocostly"))],
    ["is limited", () => expansion(CODES, { parameter: [{ name: "limitedExpansion", valueString: "-1" }] })],
    ["has fewer codes than its total", () => expansion(CODES, { total: 9 })],
    ["ends before its total", (call) => page(call, CODES, 2, { total: 9 })],
    ["is always the first page", () => expansion(CODES, { offset: 0 })],
    ["has just the count that was asked for, and no pages", () => expansion(many(1000))],
    ["changes between pages", (call, count) => page(call, count > 1 ? [...CODES, "6"] : CODES, 2)],
    ["has no fixed order", (call, count) => page(call, count > 1 ? CODES.toReversed() : CODES, 2)],
  ])("is not taken for whole if it %s", async (_, answer) => {
    expect((await ask(answer)).entry).toEqual({ valueSet: REMOTE, unexpanded: "partial" });
  });

  it.each<[string, (call: Call, count: number) => Answer, number]>([
    ["too-costly", () => [422, outcome("too-costly")], 1],
    ["too-costly", () => [500, outcome("too-costly")], 1],
    ["too-costly", (call, count) => (count > 1 ? [400, outcome("too-costly")] : page(call, CODES, 2)), 2],
    ["too-large", (call) => page(call, CODES, 2, { total: 400_000 }), 1],
    ["refused", () => [404, outcome("not-found")], 1],
    ["refused", () => expansion([], { total: 0 }), 1],
  ])("is recorded as %s", async (unexpanded, answer, requests) => {
    const { entry, calls } = await ask(answer);
    expect([entry, calls.length]).toEqual([{ valueSet: REMOTE, unexpanded }, requests]);
  });

  it("is asked for in the version that is bound, and refused in another", async () => {
    const used = { total: 5, parameter: [{ name: "version", valueUri: `${SCT}|2024` }] };
    const { calls, entry } = await ask(() => expansion(CODES, used, { version: "7" }), `${REMOTE}|7`);
    expect(calls[0]).toMatchObject({ method: "GET", inputs: { url: REMOTE, valueSetVersion: "7" } });
    expect(entry).toMatchObject({ version: "7", used: [`${SCT}|2024`] });
    const other = await ask(() => expansion(CODES, used, { version: "8" }), `${REMOTE}|7`);
    expect([other.codes, other.problem]).toEqual([[], expect.stringContaining("version 8")]);
  });

  it("is asked for again after a passing failure", async () => {
    const { codes } = await ask((call, count) =>
      count < 3 ? [[503, 429][count - 1]!, "", NOW] : page(call, CODES),
    );
    expect(codes).toEqual(CODES);
  });

  it.each<[Answer, RegExp]>([
    [[500, "", NOW], /answered 500/],
    [[200, "<html>"], /not in FHIR JSON/],
    [expansion([], { contains: [{ code: "1" }] }), /no expanded ValueSet/],
  ])("is not recorded after a failure", async (answer, problem) => {
    const reply = await ask(() => answer);
    expect([reply.entry, reply.problem]).toEqual([undefined, expect.stringMatching(problem)]);
  });
});

describe("credentials", () => {
  it("come from the environment, and are not repeated", async () => {
    vi.stubEnv("IGSMITH_TERMINOLOGY_USERNAME", "ada");
    vi.stubEnv("IGSMITH_TERMINOLOGY_PASSWORD", "p:ss");
    const basic = await ask((call) => page(call, CODES));
    expect(basic.calls[0]?.headers.authorization).toBe(`Basic ${btoa("ada:p:ss")}`);
    vi.stubEnv("IGSMITH_TERMINOLOGY_TOKEN", "s3cret");
    const { problem } = await ask(({ headers }) => [400, outcome("invalid", `Got ${headers.authorization}`)]);
    expect(problem).toMatch(/Got Bearer \*\*\*$/);
  });

  it("do not follow a redirect to another origin", async () => {
    vi.stubEnv("IGSMITH_TERMINOLOGY_TOKEN", "s3cret");
    const other = await mockServer((call) => page(call, CODES));
    await expect(ask(() => [307, "", { location: other.url }])).rejects.toThrow(/redirects to/);
    expect(other.calls).toEqual([]);
  });
});

describe("a guide's own value set", () => {
  const local = { system: SYSTEM, concept: [{ code: "own" }] };
  const filter = { system: SCT, filter: [{ property: "concept", op: "is-a", value: "1" }] };
  async function validatorWith(include: object[], answer: (call: Call) => Answer) {
    const { url, calls } = await mockServer(answer);
    const binding = { strength: "required", valueSet: `${CANONICAL}/ValueSet/Methods` };
    const files = guideFiles([
      profile("Bound", "Observation", { method: { binding } }),
      valueSet("Methods", { include }),
    ]);
    const validator = await createValidator({ sources: ["guide"], cwd: folderWith(files), terminology: url });
    const errors = (system: string, code: string) =>
      errorsOf(
        validator.validate(observation({ method: { coding: [{ system, code }] } }), {
          profile: urlOf("Bound"),
        }),
      );
    return { calls, verdicts: [errors(SYSTEM, "own"), errors(SCT, "3"), errors(SCT, "9")] };
  }
  const decided = [[], [], ["binding Observation.method"]];

  it("is sent without the includes that are known", async () => {
    const { calls, verdicts } = await validatorWith([local, filter], (call) => page(call, CODES));
    expect(calls.map(({ inputs }) => inputs.valueSet.compose.include)).toEqual([[filter]]);
    expect(verdicts).toEqual(decided);
  });

  it("is named by its URL to a server that takes no definitions", async () => {
    const { verdicts } = await validatorWith([local, filter], (call) =>
      call.method === "POST" ? [400, outcome("not-supported")] : page(call, CODES),
    );
    expect(verdicts).toEqual(decided);
  });

  it("is put together from the value sets that it includes", async () => {
    const { calls, verdicts } = await validatorWith([local, { valueSet: [REMOTE] }], (call) =>
      page(call, CODES),
    );
    expect(calls.map(({ inputs }) => inputs.url)).toEqual([REMOTE]);
    expect(verdicts).toEqual(decided);
  });
});

describe("a Questionnaire", () => {
  it("has its answers held to an expansion", async () => {
    const { url } = await mockServer((call) => page(call, CODES));
    const questionnaire = `${CANONICAL}/Questionnaire/Intake`;
    const item = [{ linkId: "a", type: "choice", answerValueSet: REMOTE }];
    const files = guideFiles([{ resourceType: "Questionnaire", url: questionnaire, status: "active", item }]);
    const validator = await createValidator({ sources: ["guide"], cwd: folderWith(files), terminology: url });
    const isValid = (code: string) =>
      validator.validate({
        ...{ resourceType: "QuestionnaireResponse", questionnaire, status: "completed" },
        item: [{ linkId: "a", answer: [{ valueCoding: { system: SCT, code } }] }],
      }).valid;
    expect(["3", "9"].map(isValid)).toEqual([true, false]);
  });
});
