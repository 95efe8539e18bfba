import { spawn } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it, vi } from "vitest";
import { generate, InputError } from "../../generator/index.js";
import { commit } from "../../generator/project/disk/transaction.js";
import { guideFiles, profile, urlOf } from "../support/definitions.js";
import { cliPath, contentsOf, folderWith, igsmith, writeFiles } from "../support/project.js";

const named = profile("Named", "Patient", { name: { min: 1 } });
const born = profile("Born", "Patient", { birthDate: { min: 1 } });
const run = (cwd: string, more: object = {}) =>
  generate({ cwd, sources: ["guide"], offline: true, build: false, ...more });
const demo = (app: string, path = "") => join(app, "fhir/example-demo", path);
const manifest = (folder: string) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));

describe("a run", () => {
  let app: string;
  let first: Record<string, string>;
  beforeAll(async () => {
    app = folderWith(guideFiles([named, born]));
    await run(app);
    first = contentsOf(join(app, "fhir"));
  });

  it("writes the guide with the workspaces that it needs", () => {
    expect(readdirSync(join(app, "fhir")).sort()).toEqual([
      "example-demo",
      "igsmith.lock.json",
      "r4",
      "runtime",
    ]);
    expect(manifest(demo(app))).toMatchObject({
      name: "@example-demo/models",
      dependencies: { "@types/fhir": "0.0.44" },
    });
    expect(existsSync(demo(app, "dist"))).toBe(false);
  });

  it("changes no byte the second time, with or without its record of the first", async () => {
    const before = statSync(demo(app, "src/generated/Named.ts")).mtimeMs;
    expect((await run(app)).changed).toEqual([]);
    rmSync(demo(app, ".igsmith"), { recursive: true });
    expect((await run(app)).changed).toEqual([]);
    expect(contentsOf(join(app, "fhir"))).toEqual(first);
    expect(statSync(demo(app, "src/generated/Named.ts")).mtimeMs).toBe(before);
  });

  it("gives the same bytes in another place, from files in another order", async () => {
    const other = folderWith(guideFiles([born, named]));
    await run(other);
    expect(contentsOf(join(other, "fhir"))).toEqual(first);
  });

  it("exits with 2 for a broken definition under --strict, names file, element and cause, and leaves the output whole", () => {
    writeFiles(app, { "guide/broken.json": profile("Broken", "Patient", { nmae: { min: 1 } }) });
    const { status, stderr } = igsmith(["generate", "guide", "--offline", "--strict"], { cwd: app });
    rmSync(join(app, "guide/broken.json"));
    expect(stderr).toMatch(/^error: [^]*guide.broken\.json: Patient\.nmae: Patient has no element "nmae"/);
    expect(status).toBe(2);
    expect(contentsOf(join(app, "fhir"))).toEqual(first);
  });

  it("exits with 1 under --check on drift, and writes nothing", () => {
    const check = () => igsmith(["generate", "guide", "--offline", "--no-build", "--check"], { cwd: app });
    expect(check()).toMatchObject({ status: 0, stdout: "fhir is up to date.\n", stderr: "" });
    writeFiles(demo(app), { "src/generated/Named.ts": "// edited" });
    expect(check()).toMatchObject({ status: 1, stdout: expect.stringContaining("Named.ts") });
    expect(readFileSync(demo(app, "src/generated/Named.ts"), "utf8")).toBe("// edited");
  });

  it("deletes its own stale files, and touches nobody else's", async () => {
    const theirs = {
      "src/generated/notes.txt": "mine",
      "src/helpers.ts": "export const answer: number = 42;\n",
      "README.md": "# Mine\n",
      "CHANGELOG.md": "# 2.0.0\n",
    };
    writeFiles(demo(app), {
      ...theirs,
      "package.json": { ...manifest(demo(app)), version: "2.0.0", author: "Us" },
    });
    await run(app, { include: ["Named"] });
    expect(existsSync(demo(app, "src/generated/Born.ts"))).toBe(false);
    expect(contentsOf(demo(app))).toMatchObject({
      ...theirs,
      "src/generated/Named.ts": first["example-demo/src/generated/Named.ts"],
    });
    expect(manifest(demo(app))).toMatchObject({
      version: "2.0.0",
      author: "Us",
      exports: { "./helpers": { import: "./dist/helpers.js" } },
    });
  });

  it("refuses a folder that holds another package", async () => {
    writeFiles(app, { "fhir/taken/package.json": { name: "something-else" } });
    await expect(run(app, { name: "@taken/models" })).rejects.toThrow(/holds the package something-else/);
  });
});

describe("a parent in another guide", () => {
  const child = (name: string, parent: string) =>
    profile(
      name,
      "Patient",
      {},
      { baseDefinition: urlOf(parent), url: `http://${name}.example.org/${name}` },
    );
  const files = {
    ...guideFiles([named, born], { name: "example.parent" }, "packages/parent"),
    ...guideFiles([child("First", "Named")], { dependencies: { "example.parent": "1.0.x" } }),
    ...guideFiles(
      [child("Second", "Born")],
      { name: "example.second", dependencies: { "example.parent": "1.0.0" } },
      "second",
    ),
  };

  it("is an error that names the package when it is missing", async () => {
    await expect(run(folderWith(files))).rejects.toThrow(
      /the parent \S+Named was not found\. Supply the package example\.parent@1\.0\.x/,
    );
  });

  it("gets a workspace with what is used of it, for as long as any guide uses it", async () => {
    const app = folderWith(files);
    const generated = () =>
      readdirSync(join(app, "fhir/example-parent-1.0.0/src/generated"))
        .filter((name) => /^[A-Z]/.test(name))
        .sort();
    await run(app, { packagesDirs: ["packages"] });
    expect(generated()).toEqual(["Named.ts"]);
    await run(app, { packagesDirs: ["packages"], sources: ["second"] });
    expect(generated()).toEqual(["Born.ts", "Named.ts"]);

    writeFiles(app, { ...guideFiles([named]), ...guideFiles([born], { name: "example.second" }, "second") });
    await run(app);
    expect(generated()).toContain("Born.ts");
    await run(app, { sources: ["second"] });
    expect(existsSync(join(app, "fhir/example-parent-1.0.0"))).toBe(false);
  });
});

describe("a write that fails", () => {
  it("is undone", () => {
    const folder = folderWith({ "kept.txt": "old", "doomed.txt": "old" });
    mkdirSync(join(folder, "blocked"));
    const changes = new Map(
      [
        ["kept.txt", "new"],
        ["doomed.txt", undefined],
        ["deep/new.txt", "new"],
        ["blocked", "new"],
      ].map(([path, text]) => [join(folder, path!), text]),
    );
    expect(() => commit(changes)).toThrow(InputError);
    expect(contentsOf(folder)).toEqual({ "kept.txt": "old", "doomed.txt": "old" });
    expect(readdirSync(folder).sort()).toEqual(["blocked", "doomed.txt", "kept.txt"]);
  });
});

describe("--watch", () => {
  it("generates again on a change, and outlasts a broken definition", async () => {
    const app = folderWith(guideFiles([named]));
    const watcher = spawn(
      process.execPath,
      [cliPath, "generate", "guide", "--offline", "--no-build", "--strict", "--watch"],
      { cwd: app },
    );
    let output = "";
    for (const stream of [watcher.stdout, watcher.stderr]) stream.on("data", (data) => (output += data));
    const until = (text: RegExp) => vi.waitFor(() => expect(output).toMatch(text), { timeout: 120_000 });
    try {
      await until(/1 profile\n[^]*Watching/);
      writeFiles(app, { "guide/more.json": profile("Born", "Patient", { birthDate: { min: 2, max: "1" } }) });
      await until(/error: [^]*min 2 is above max 1[^]*Watching/);
      writeFiles(app, { "guide/more.json": born });
      await until(/2 profiles/);
      expect(existsSync(demo(app, "src/generated/Born.ts"))).toBe(true);
    } finally {
      watcher.kill();
    }
  });
});

describe("a later release", () => {
  it("keeps the name of a profile whose URL has changed", async () => {
    const app = folderWith(guideFiles([named]));
    await run(app);
    writeFiles(app, guideFiles([{ ...named, url: urlOf("moved") }]));
    await run(app);
    expect(readFileSync(demo(app, "src/generated/Named.ts"), "utf8")).toContain(urlOf("moved"));
  });
});
