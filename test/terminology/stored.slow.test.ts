import { execFile } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { createValidator, diff, generate, upgrade } from "../../generator/index.js";
import { observation } from "../guards/support.js";
import { errorsOf, guideFiles, profile, urlOf } from "../support/definitions.js";
import {
  cliPath,
  contentsOf,
  folderWith,
  linkWorkspaces,
  typeErrors,
  writeFiles,
} from "../support/project.js";
import { mockServer, outcome, page, result, SCT } from "./server.js";

const REMOTE = "http://example.org/remote/ValueSet/methods";
const HUGE = "http://example.org/remote/ValueSet/sites";
const FILE = "igsmith.terminology.json";
const required = (valueSet: string) => ({ binding: { strength: "required", valueSet } });
const bound = profile("Bound", "Observation", { method: required(REMOTE), bodySite: required(HUGE) });
const coded = (code: string) => ({ coding: [{ system: SCT, code }] });
const by = (code: string, more: object = {}) =>
  observation({ meta: { profile: [urlOf("Bound")] }, method: coded(code), ...more });

/** Runs Node without blocking, since the server is in this process. */
function node(cwd: string, args: string[], env: object = {}) {
  return new Promise<{ status: unknown; stdout: string; stderr: string }>((done) =>
    execFile(
      process.execPath,
      args,
      { cwd, env: { ...process.env, HOME: cwd, ...env } },
      (error, stdout, stderr) => done({ status: error?.code ?? 0, stdout, stderr }),
    ),
  );
}

describe("a project with a terminology server", async () => {
  let codes = ["1", "2", "3"];
  const server = await mockServer((call) => {
    if (call.operation === "validate-code") return result(call.inputs.code === "arm");
    return call.inputs.url === HUGE ? [422, outcome("too-costly")] : page(call, codes, 2);
  });
  const config = {
    terminology: server.url,
    baseResources: [],
    guides: [{ source: "guide", name: "@demo/models" }],
  };
  const cwd = folderWith({
    "package.json": { type: "module" },
    "igsmith.config.json": config,
    ...guideFiles([bound]),
    ...guideFiles([bound], { version: "1.1.0" }, "next"),
  });
  const lock = "fhir/demo/constraints.lock.json";

  it("generates unions and guards from the expansions, and stores no credentials", async () => {
    const token = { IGSMITH_TERMINOLOGY_TOKEN: "s3cret-token" };
    const run = await node(cwd, [cliPath, "generate", "--terminology", server.url], token);
    expect(run).toMatchObject({ status: 0, stderr: expect.stringContaining(`${HUGE} is not expanded`) });
    expect(server.calls[0]?.headers.authorization).toBe("Bearer s3cret-token");
    expect(JSON.stringify([run, contentsOf(cwd)])).not.toContain("s3cret-token");
    expect(JSON.parse(readFileSync(join(cwd, FILE), "utf8"))).toMatchObject({ version: 1 });

    linkWorkspaces(cwd);
    writeFiles(cwd, {
      "app.ts": `import type { Methods } from "@demo/models";
        export const good: Methods = "3";
        // @ts-expect-error It is not in the expansion.
        export const bad: Methods = "9";`,
      "app.js": `import { Bound, terminologyHook, validateAsync } from "@demo/models";
        const values = ${JSON.stringify([by("3"), by("9"), by("3", { bodySite: coded("tail") })])};
        const options = { profile: Bound, memberOf: terminologyHook("${server.url}") };
        console.log(values.map(Bound.is).join(), (await validateAsync(values[2], options)).valid);`,
    });
    expect(typeErrors(cwd, ["app.ts"])).toBe("");
    expect((await node(cwd, ["app.js"])).stdout).toBe("true,false,true false\n");
  });

  it("asks nothing in later runs", async () => {
    server.calls.length = 0;
    codes = ["1", "2", "4"];
    expect((await generate({ cwd })).changed).toEqual([]);
    const validator = await createValidator({ cwd, config: "igsmith.config.json" });
    expect(errorsOf(await validator.validateAsync(by("4", { bodySite: coded("tail") })))).toEqual([
      "binding Observation.method",
    ]);
    expect((await diff(lock, "guide", { cwd })).changes).toEqual([]);
    expect(
      (await upgrade("@demo/models", "next", { cwd, dryRun: true, build: false })).changed,
    ).not.toContain(join(cwd, FILE));
    expect(server.calls).toEqual([]);
  });

  it("validates files with one question for each distinct code", async () => {
    const lines = ["arm", "tail", "arm", "tail"].map((code) =>
      JSON.stringify(by("1", { bodySite: coded(code) })),
    );
    writeFiles(cwd, { "data.ndjson": lines.join("\n") });
    const run = await node(cwd, [cliPath, "validate", "data.ndjson", "--terminology", server.url]);
    expect(run).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/2 invalid: 2 errors.* 0 not checked/),
    });
    expect(server.calls.map(({ inputs }) => inputs.code).sort()).toEqual(["arm", "tail"]);
  });

  it("takes new codes at a refresh, and diff sees them", async () => {
    writeFiles(cwd, { "old.lock.json": readFileSync(join(cwd, lock), "utf8") });
    await generate({ cwd, refreshTerminology: true, build: false });
    const { bump, changes } = await diff("old.lock.json", lock, { cwd });
    expect(bump).toBe("major");
    expect(JSON.stringify(changes)).toContain(REMOTE);
  });

  it("loses nothing if the server is gone at a refresh", async () => {
    server.close();
    const before = readFileSync(join(cwd, FILE), "utf8");
    await expect(generate({ cwd, refreshTerminology: true })).rejects.toThrow(/cannot be reached/);
    expect(readFileSync(join(cwd, FILE), "utf8")).toBe(before);
  });
});

describe("generate", () => {
  it("says how to give credentials, and writes nothing", async () => {
    const cwd = folderWith(guideFiles([bound]));
    const { url } = await mockServer(() => [401]);
    await expect(generate({ cwd, sources: ["guide"], terminology: url })).rejects.toThrow(
      /IGSMITH_TERMINOLOGY_TOKEN/,
    );
    expect(existsSync(join(cwd, "fhir"))).toBe(false);
  });

  it.each([
    [{ version: 2 }, /Upgrade igsmith/],
    [{ version: 1, valueSets: [{ valueSet: REMOTE, codes: [] }] }, /no file of expansions/],
  ])("refuses the stored file %j", async (stored, message) => {
    const cwd = folderWith({ ...guideFiles([bound]), [`fhir/${FILE}`]: stored });
    await expect(generate({ cwd, sources: ["guide"] })).rejects.toThrow(message);
  });
});
