import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { generate } from "../../generator/project/generate.js";
import { upgrade } from "../../generator/upgrade/upgrade.js";
import { compareSources, diff } from "../../generator/diff/diff.js";
import { textReport } from "../../generator/diff/formats/text.js";
import { isolateEnvironment, startRegistry } from "../load/fixtures.js";
import { guideFiles, profile, urlOf } from "../support/definitions.js";
import { contentsOf, folderWith, igsmith, writeFiles } from "../support/project.js";
import { repository } from "../support/shared.js";
import { bound, brief, codes, slicedBy } from "./support.js";

const resident = (more: Record<string, object> = {}) =>
  profile("Resident", "Patient", {
    name: { min: 1, definition: "The name" },
    maritalStatus: bound("Status"),
    ...more,
  });
const first = [resident(), codes("Status", "a", "b")];
const read = (cwd: string, path: string) => readFileSync(join(cwd, path), "utf8");
const readJson = (cwd: string, path: string) => JSON.parse(read(cwd, path));
const LOCK = "fhir/example-demo/constraints.lock.json";
const configText = (entry: string) => `{\n\t"offline":true,\n\t"guides": [ { ${entry} } ]\n}\n`;

describe("upgrade, then changeset version", () => {
  it("releases the package and its dependants, when the old release is gone", () => {
    const child = profile("Member", "Patient", { active: { min: 1 } }, { baseDefinition: urlOf("Resident") });
    const app = folderWith({
      ...guideFiles(first, {}, "v1"),
      ...guideFiles([resident({ gender: { min: 1 } }), codes("Status", "a")], { version: "1.1.0" }, "v2"),
      ...guideFiles([child], { name: "example.child", dependencies: { "example.demo": "1.x" } }, "child"),
      "package.json": { name: "app", private: true, workspaces: ["fhir/*", "site"] },
      "site/package.json": {
        name: "site",
        version: "0.1.0",
        dependencies: { "@example-demo/models": "^1.0.0" },
      },
      "igsmith.config.json": { offline: true, guides: [{ source: "child" }, { source: "v1" }] },
      ".gitignore": "node_modules\ndist\ngenerated\n.igsmith\n",
    });
    const run = (...args: string[]) => igsmith([...args, "--no-build"], { cwd: app });
    const exec = (file: string, ...args: string[]) => execFileSync(file, args, { cwd: app, stdio: "pipe" });
    expect(run("generate").status).toBe(0);
    exec("git", "init", "-q", "-b", "main");
    exec("git", "add", ".");
    exec("git", "-c", "user.name=Test", "-c", "user.email=test@example.org", "commit", "-qm", "Start");
    // What a fresh clone has: neither the old release nor any build output.
    exec("git", "clean", "-qfdX");
    rmSync(join(app, "v1"), { recursive: true });

    const upgraded = run("upgrade", "@example-demo/models", "v2");
    expect(upgraded.status, upgraded.stderr).toBe(0);
    expect(upgraded.stdout).toContain("upgrade-example-demo-1-1-0.md is written");
    expect(readJson(app, "igsmith.config.json").guides).toEqual([{ source: "child" }, { source: "v2" }]);
    expect(readJson(app, "igsmith.lock.json").packages).toMatchObject([
      { id: "example.child" },
      { version: "1.1.0" },
    ]);

    mkdirSync(join(app, "node_modules"));
    symlinkSync(
      join(repository, "node_modules/@changesets"),
      join(app, "node_modules/@changesets"),
      "junction",
    );
    exec(process.execPath, "node_modules/@changesets/cli/bin.js", "version");
    expect(readJson(app, "fhir/example-demo/package.json").version).toBe("2.0.0");
    expect(readJson(app, "fhir/example-child/package.json")).toMatchObject({
      version: "2.0.0",
      dependencies: { "@example-demo/models": "file:../example-demo" },
    });
    expect(readJson(app, "site/package.json").version).toBe("0.1.1");
    const changelog = read(app, "fhir/example-demo/CHANGELOG.md");
    expect(changelog).toMatch(/## 2\.0\.0\s+### Major Changes/);
    expect(changelog).toContain("**gender** is now required");
    expect(changelog).toContain("loses the code b of");
    expect(run("generate", "--check")).toMatchObject({ status: 0 });
  });
});

describe("upgrade", async () => {
  const phone = { telecom: slicedBy("system"), "telecom:home-phone.system": { fixedCode: "phone" } };
  const base = [resident(phone), codes("Status", "a", "b")];
  const rival = profile("AAA", "Device", { status: { min: 1 } }, { name: "Resident" });
  const { telecom, ...slice } = phone;
  const collides = resident({ telecom, "telecom:homePhone.system": { fixedCode: "fax" }, ...slice });
  const cwd = folderWith({
    ...guideFiles(base, {}, "v1"),
    ...guideFiles([rival, collides, codes("Status", "a", "b")], { name: "other.id", version: "2.0.0" }, "v2"),
    "igsmith.config.json": configText('"source": "v1"'),
  });
  const options = { cwd, build: false };
  await generate(options);
  const start = contentsOf(cwd);

  it("keeps a lock that is as good as the source, with one line an element and no path", async () => {
    expect(await diff(LOCK, "v1", { cwd, offline: true })).toMatchObject({ bump: "none" });
    expect(read(cwd, LOCK)).toMatch(/^ +"Patient\.name": \{"min":1,"definition":"#\w{6}"\},$/m);
    expect(read(cwd, LOCK)).not.toContain(cwd);
  });

  it("writes no changeset where nothing changes", async () => {
    expect(await upgrade("example.demo", "v1", options)).toMatchObject({
      bump: "none",
      changeset: undefined,
      changed: [],
    });
  });

  it("only shows a dry run", () => {
    const { status, stdout } = igsmith(["upgrade", "fhir/example-demo", "v2", "--dry-run", "--no-build"], {
      cwd,
    });
    expect(stdout).toContain('"@example-demo/models": minor');
    expect(status).toBe(0);
    expect(contentsOf(cwd)).toEqual(start);
  });

  it("changes nothing if it fails, early or late", async () => {
    await expect(upgrade("other", "v2", options)).rejects.toThrow(
      'no guide "other". It has: @example-demo/models',
    );
    await expect(upgrade("example-demo", "./nowhere", options)).rejects.toThrow("nowhere");
    writeFiles(cwd, { ".changeset": "A file is in the way of the last thing to be written." });
    await expect(upgrade("example-demo", "v2", options)).rejects.toThrow("nothing was changed");
    rmSync(join(cwd, ".changeset"));
    expect(contentsOf(cwd)).toEqual(start);
  });

  it("keeps the npm name, the exports, the config's layout and other changesets", async () => {
    const earlier = readJson(cwd, LOCK).names;
    writeFiles(cwd, { ".changeset/upgrade-other-id-2-0-0.md": "Someone's own" });
    const { bump, changeset, warnings } = await upgrade("example-demo", "v2", options);
    expect(bump).toBe("minor");
    expect(warnings[0]).toContain("another package id");
    expect(read(cwd, "igsmith.config.json")).toBe(
      configText('"source": "v2", "name": "@example-demo/models"'),
    );
    expect(changeset?.file).toBe(join(cwd, ".changeset/upgrade-other-id-2-0-0-2.md"));
    expect(read(cwd, ".changeset/upgrade-other-id-2-0-0.md")).toBe("Someone's own");
    const { names } = readJson(cwd, LOCK);
    expect(names).toMatchObject(earlier);
    expect(names.exports).toMatchObject({ [urlOf("Resident")]: "Resident", [urlOf("AAA")]: "AAA" });
    expect(names["members Resident"]["telecom:home-phone"]).toBe("telecomHomePhone");
    expect(names["members Resident"]["telecom:homePhone"]).toMatch(/^telecomHomePhone_/);
  });

  it("follows exclude and requireValues, and reads the old source where the lock has names alone", async () => {
    const device = (min: number) => profile("Pump", "Device", { status: { min } });
    const entry = { source: "v1", exclude: ["Pump"], requireValues: true };
    const app = folderWith({
      ...guideFiles([...first, device(0)], {}, "v1"),
      ...guideFiles([resident({ gender: { mustSupport: true } }), first[1], device(1)], {}, "v2"),
      "sub/.keep": "",
      "igsmith.config.json": { offline: true, guides: [entry] },
    });
    await generate({ cwd: app, build: false });
    const { definitions, version, guide, names } = readJson(app, LOCK);
    expect(Object.keys(definitions)).toEqual([urlOf("Resident")]);
    expect(definitions[urlOf("Resident")].elements["Patient.name"].requiresValue).toBe(true);
    writeFiles(app, { [LOCK]: { version, guide, names } });
    const from = { cwd: join(app, "sub"), config: "../igsmith.config.json", build: false };
    const { changes } = await upgrade("example.demo", "../v2", from);
    expect(brief(changes)).toEqual(["minor Patient.gender must-support"]);
    expect(readJson(app, "igsmith.config.json").guides).toEqual([{ ...entry, source: "v2" }]);
  });
});

describe("a release that renames profiles", () => {
  const pump = profile("Pump", "Device", { status: { min: 1 } });
  const renamed = (definition: any, name: string) => ({ ...definition, name, id: name });
  const config = (resident: string, device: string, source: string) =>
    configText(
      `"source": "${source}", "include": [ "${resident}" ], "exclude": ["${device}"], "requireValues": ["${resident}"], "examples": { "${resident}": { "active": true } }`,
    );
  const cwd = folderWith({
    ...guideFiles([...first, pump], {}, "v1"),
    ...guideFiles(
      [
        renamed(resident({ gender: { min: 1 } }), "Citizen"),
        { ...first[1], name: "Standing" },
        renamed(pump, "Infuser"),
      ],
      { version: "2.0.0" },
      "v2",
    ),
    "igsmith.config.json": config("Resident", "Pump", "v1"),
  });

  it("is followed by URL, and diff says why it counts more", async () => {
    await generate({ cwd, build: false });
    const { changes, warnings } = await upgrade("example.demo", "v2", { cwd, build: false });
    expect(read(cwd, "igsmith.config.json")).toBe(config("Citizen", "Infuser", "v2"));
    expect(warnings).toContain(
      'The new release calls "Resident" "Citizen", so that replaces it in the config.',
    );
    expect(brief(changes.filter(({ bump }) => bump === "major"))).toEqual([
      "major Patient.gender cardinality writers",
    ]);
    expect((await generate({ cwd, build: false, check: true })).changed).toEqual([]);

    const report = textReport((await compareSources("v1", "v2", { cwd, offline: true })).comparison);
    expect(report).toContain('3 only rename exports. "igsmith upgrade" keeps the old names, so it counts 1.');
    expect(report).toContain("Pump → Infuser, Resident → Citizen, Status → Standing");
  });
});

describe("upgrade to a tag", () => {
  isolateEnvironment();

  it("moves the lock's pin once a release appears, and not before", async () => {
    for (const name of ["HOME", "USERPROFILE"]) vi.stubEnv(name, folderWith());
    const release = (version: string, definitions: any[]) => ({
      ...{ id: "example.demo", version },
      files: Object.fromEntries(
        Object.entries(guideFiles(definitions, { version })).map(([path, file]) => [basename(path), file]),
      ),
    });
    const published = [release("1.0.0", first)];
    const { url } = await startRegistry(published);
    const source = "example.demo@latest";
    const cwd = folderWith({ "igsmith.config.json": { registry: url, guides: [{ source }] } });
    const options = { cwd, build: false };
    await generate(options);
    expect(await upgrade("example.demo", source, options)).toMatchObject({ bump: "none", changed: [] });

    published.push(release("1.1.0", [resident({ gender: { mustSupport: true } }), first[1]]));
    expect(await upgrade("example.demo", source, options)).toMatchObject({
      bump: "minor",
      new: "example.demo@1.1.0",
    });
    expect(readJson(cwd, "igsmith.lock.json").packages).toMatchObject([
      { version: "1.1.0", requested: ["latest"] },
    ]);
    expect((await generate({ ...options, check: true })).changed).toEqual([]);
  });
});
