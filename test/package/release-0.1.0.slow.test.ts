import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { folderWith, igsmith, linkWorkspaces, typeErrors, writeFiles } from "../support/project.js";
import { hasShared, repository, shared } from "../support/shared.js";

const node = (cwd: string, ...args: string[]) =>
  execFileSync(process.execPath, args, { cwd, encoding: "utf8" });

describe.skipIf(!hasShared)("what was written against release 0.1.0", () => {
  // Within the repository, where igsmith and the bundled packages resolve.
  const folder = join(repository, ".tmp", "release-0.1.0");
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  it("still compiles and runs", () => {
    mkdirSync(folder, { recursive: true });
    cpSync(shared("releases/0.1.0/program.ts"), join(folder, "program.ts"));
    writeFiles(folder, { "node.d.ts": '/// <reference types="node" />' });
    expect(typeErrors(folder, ["*.ts"])).toBe("");
    expect(node(repository, "--import", "tsx", join(folder, "program.ts"))).toBe("All checks passed.\n");
  });

  it("still works as an app after generate, with its config and lock as they were", () => {
    const app = folderWith();
    cpSync(shared("releases/0.1.0/app"), app, { recursive: true });
    const { status, stderr } = igsmith(["generate"], { cwd: app });
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    linkWorkspaces(app);
    expect(node(app, "app.mjs")).toBe("");
    for (const name of ["igsmith.config.json", "igsmith.lock.json", "package.json"])
      expect(readFileSync(join(app, name), "utf8")).toBe(
        readFileSync(shared("releases/0.1.0/app", name), "utf8"),
      );
  });
});
