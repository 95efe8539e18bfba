import { spawn } from "node:child_process";
import { once } from "node:events";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { createValidator } from "../../generator/index.js";
import { merge } from "../../generator/validate/repeated-issues.js";
import { CORE, errorsOf, guideFiles, profile, urlOf } from "../support/definitions.js";
import { cliPath, folderWith, igsmith } from "../support/project.js";

const good = { resourceType: "Patient", gender: "male" };
const bad = { resourceType: "Patient", active: true, birthDate: "1980-02-30" };
const ndjson = (items) =>
  items.map((item) => (typeof item === "string" ? item : JSON.stringify(item))).join("\n");
const absent = { extension: [{ url: `${CORE}/data-absent-reason`, valueCode: "unknown" }] };
const metric = profile(
  "Metric",
  "Metric",
  { "": {}, count: { min: 1, max: "1", type: [{ code: "integer" }] } },
  {
    kind: "logical",
    derivation: "specialization",
    baseDefinition: `${CORE}/Element`,
  },
);

const cwd = folderWith({
  ...guideFiles([profile("Born", "Patient", { birthDate: { min: 1 } }), metric]),
  "good.json": good,
  "bad.json": bad,
  "bad.xml":
    '<Patient xmlns="http://hl7.org/fhir">\n  <active value="true"/>\n  <gender value="x"/>\n</Patient>',
  "broken.json": '{"resourceType": "Patient",\n}',
  "claims.json": { ...good, meta: { profile: ["urn:a", "urn:b"] } },
  "lines.ndjson.gz": gzipSync(ndjson([good, "{", bad, good])),
  "metrics/one.json": { count: 1 },
  "metrics/two.ndjson": ndjson([{ count: 2 }, {}]),
  "project/igsmith.config.json": { offline: true, guides: [{ source: "../guide", requireValues: ["Born"] }] },
  "project/absent.json": { resourceType: "Patient", meta: { profile: [urlOf("Born")] }, _birthDate: absent },
});
const validate = (args, options = {}) => igsmith(["validate", ...args, "--offline"], { cwd, ...options });

describe("text", () => {
  test("gives file, line and path, and counts what is not checked", () => {
    const { stdout, stderr, status } = validate(["bad.json", "bad.xml", "claims.json", "--ignore", "dom-6"]);
    expect(stdout.split("\n")).toEqual([
      expect.stringMatching(/^bad\.json:4:3: error: Patient\.birthDate: .* \[\S+\]$/),
      expect.stringMatching(/^bad\.xml:3:3: error: Patient\.gender: /),
      expect.stringMatching(/^claims\.json:6: not checked \(2 times\): Patient\.meta\.profile: /),
      "3 resources, 2 invalid: 2 errors, 0 warnings, 2 not checked.",
      "",
    ]);
    expect([stderr, status]).toEqual(["", 1]);
  });

  test("a warning does not fail, and --quiet leaves it out", () => {
    expect(validate(["-", "--quiet"], { input: JSON.stringify(good, undefined, 2) })).toMatchObject({
      stdout: "1 resource, valid: 0 errors, 1 warning, 0 not checked.\n",
      status: 0,
    });
  });

  test("an unusable file gives 2, and the others are still checked", () => {
    const { stdout, stderr, status } = validate(["gone.json", "broken.json", "bad.json"]);
    expect(stderr).toMatch(
      /^error: gone\.json: No such file or folder\.\nerror: broken\.json:2:1: Invalid JSON/,
    );
    expect(stdout).toContain(
      "1 resource, 1 invalid: 1 error, 1 warning, 0 not checked. 2 files could not be read.",
    );
    expect(status).toBe(2);
  });

  test("NDJSON lists errors by line and folds warnings, unless --verbose", () => {
    const { stdout, status } = validate(["lines.ndjson.gz"]);
    expect(stdout.split("\n")).toEqual([
      expect.stringMatching(/^lines\.ndjson\.gz:2:2: error: .*Invalid JSON.*\[syntax\]$/),
      expect.stringMatching(/^lines\.ndjson\.gz:3: error: Patient\.birthDate: /),
      expect.stringMatching(/^lines\.ndjson\.gz:1: warning \(3 times\): Patient: .*\[dom-6\]$/),
      "4 resources, 2 invalid: 2 errors, 3 warnings, 0 not checked.",
      "",
    ]);
    expect(status).toBe(1);
    expect(validate(["lines.ndjson.gz", "--verbose"]).stdout.match(/:\d: warning: /g)).toHaveLength(3);
  });

  test("folds stay few, however many paths there are, and lose no count", () => {
    const total = new Map();
    for (let index = 0; index < 5000; index++)
      merge(total, new Map([["", { issue: { rule: "a", path: `A.b${index}` }, line: index, count: 2 }]]));
    expect(total.size).toBe(1001);
    expect([...total.values()].reduce((sum, { count }) => sum + count, 0)).toBe(10_000);
  });
});

describe("json and outcome", async () => {
  const validator = await createValidator({ offline: true });

  test("json has the library's issues, each with its place", () => {
    const { issues, valid, summary } = JSON.parse(
      validate(["bad.json", "gone.json", "--format", "json"]).stdout,
    );
    expect(issues).toMatchObject([
      ...validator.validate(bad).issues.map((issue) => ({ ...issue, file: "bad.json" })),
      { file: "gone.json", rule: "unreadable" },
    ]);
    expect(issues.find(({ path }) => path === "Patient.birthDate")).toMatchObject({ line: 4, column: 3 });
    expect([valid, summary.resources, summary.unreadable]).toEqual([false, 1, 1]);
    const clean = JSON.parse(validate(["good.json", "--format", "json", "--quiet"]).stdout);
    expect(clean).toMatchObject({ issues: [], valid: true });
  });

  test("one resource gives an OperationOutcome", () => {
    const outcome = JSON.parse(validate(["bad.json", "--format", "outcome", "--quiet"]).stdout);
    expect(outcome.issue).toMatchObject([{ expression: ["Patient.birthDate"], location: ["bad.json:4:3"] }]);
    expect(errorsOf(validator.validate(outcome))).toEqual([]);
  });

  test("several give a valid Bundle with one for each", () => {
    const bundle = JSON.parse(validate(["lines.ndjson.gz", "--format", "outcome", "--quiet"]).stdout);
    const severities = bundle.entry.map(({ resource }) => resource.issue[0].severity);
    expect(severities).toEqual(["information", "error", "error", "information"]);
    expect(errorsOf(validator.validate(bundle))).toEqual([]);
  });
});

describe("definitions", () => {
  test("--profile takes a name, and an unknown one gives 2", () => {
    const { stdout, status } = validate(["good.json", "--ig", "guide", "--profile", "Born"]);
    expect([stdout, status]).toEqual([expect.stringContaining("error: Patient.birthDate"), 1]);
    expect(validate(["good.json", "--profile", "Born"])).toMatchObject({
      stdout: "",
      stderr: expect.stringContaining("The profile Born is not among"),
      status: 2,
    });
  });

  test("a logical model's instances need no resourceType", () => {
    const { stdout } = validate(["metrics", "--ig", "guide", "--profile", "Metric"]);
    expect(stdout).toMatch(/two\.ndjson:2: error: Metric\.count[^]*3 resources, 1 invalid/);
  });

  test("the config's guides and requireValues apply, unless --ig is given", () => {
    const options = { cwd: `${cwd}/project` };
    expect(validate(["absent.json"], options).stdout).toContain("error: Patient.birthDate");
    expect(validate(["absent.json", "--ig", "../guide"], options).status).toBe(0);
  });

  test("the config's lock is read", () => {
    const project = folderWith({
      "igsmith.config.json": { guides: [{ source: `${cwd}/guide` }] },
      "igsmith.lock.json": "{",
    });
    const { stderr, status } = validate([`${cwd}/good.json`], { cwd: project });
    expect([stderr, status]).toEqual([expect.stringContaining("igsmith.lock.json"), 2]);
  });
});

describe("streaming", () => {
  test("worker threads change nothing in the output", () => {
    const born = { meta: { profile: [urlOf("Born")] }, resourceType: "Patient", _birthDate: absent };
    const input = ndjson(Array.from({ length: 97_000 }, (_, index) => [born, "{"][index % 97] ?? good));
    const [one, two] = ["1", "2"].map((threads) =>
      validate(["-", "--threads", threads], { input, cwd: `${cwd}/project` }),
    );
    expect(one.stdout).toContain("97000 resources, 2000 invalid");
    expect([two.stdout, two.stderr, two.status]).toEqual([one.stdout, "", 1]);
  });

  test("findings come out while the input is still open", async () => {
    const child = spawn(process.execPath, [cliPath, "validate", "-", "--format", "json", "--quiet"], { cwd });
    child.stdin.write(`${ndjson([bad, ...Array(10_000).fill(good)])}\n`);
    const [first] = await once(child.stdout, "data");
    expect(String(first)).toContain("Patient.birthDate");
    child.stdin.end();
    expect((await once(child, "close"))[0]).toBe(1);
  });
});
