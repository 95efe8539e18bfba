import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, it, vi } from "vitest";
import { appAt } from "../../generator/project/app/find-app.js";
import { DEFAULT_VERSION } from "../../generator/versions/index.js";
import { wire } from "../../generator/project/app/wiring.js";
import { commit } from "../../generator/project/disk/transaction.js";
import { init } from "../../generator/project/init.js";
import { manifestOf } from "../../generator/project/workspaces/manifest.js";
import { contentsOf, folderWith } from "../support/project.js";

afterEach(() => vi.unstubAllEnvs());

function wired(files: Record<string, unknown>, at = ".", layout: "workspaces" | "folder" = "workspaces") {
  const root = folderWith(files);
  const again = () =>
    wire(appAt(join(root, at)), join(root, at, "fhir"), layout, ["@demo/models"], [DEFAULT_VERSION]);
  const { changes, warnings } = again();
  commit(changes);
  const read = (path: string) => readFileSync(join(root, path), "utf8");
  return { read, json: (path: string) => JSON.parse(read(path)), again, warnings };
}

describe("the package manager", () => {
  it.each([
    [{ "package.json": { packageManager: "pnpm@10.1.0" }, "package-lock.json": {} }, "npm/11", "pnpm"],
    [{ "package.json": { packageManager: "yarn@1.22.22" } }, "npm/11", "yarn-classic"],
    [{ "package.json": { packageManager: "yarn@10.0.0" } }, "npm/11", "yarn"],
    [{ "pnpm-lock.yaml": "" }, "npm/11", "pnpm"],
    [{ "yarn.lock": "# yarn lockfile v1\n" }, "npm/11", "yarn-classic"],
    [{ "yarn.lock": "__metadata:\n" }, "npm/11", "yarn"],
    [{ "package-lock.json": {} }, "pnpm/10.1.0 npm/?", "npm"],
    [{}, "pnpm/10.1.0 npm/?", "pnpm"],
    [{ "package.json": "{ broken" }, "", "npm"],
  ])("of %j, run by %s, is %s", (files, agent, manager) => {
    vi.stubEnv("npm_config_user_agent", agent);
    expect(appAt(folderWith(files)).manager).toBe(manager);
  });
});

describe("wiring", () => {
  const web = { "apps/web/package.json": { name: "web" } };

  it("adds to pnpm's list at the root, keeps its comments, and changes nothing the second time", () => {
    const list = '# Ours\npackages:\n  - "apps/*" # the apps\ncatalog:\n  react: ^19\n';
    const { read, json, again } = wired(
      { ...web, "package.json": {}, "pnpm-workspace.yaml": list },
      "apps/web",
    );
    expect(read("pnpm-workspace.yaml")).toBe(list.replace("catalog", "  - apps/web/fhir/*\ncatalog"));
    expect(json("apps/web/package.json").dependencies["@demo/models"], [DEFAULT_VERSION]).toBe("workspace:^");
    expect(json("package.json")).toEqual({});
    expect(again()).toMatchObject({ changes: new Map(), lines: [] });
  });

  it("keeps the form of Yarn 1's list, and makes the root private", () => {
    const workspaces = { packages: ["./apps/*"], nohoist: ["**/x"] };
    const { json } = wired(
      { ...web, "package.json": { workspaces }, "yarn.lock": "# yarn lockfile v1" },
      "apps/web",
    );
    expect(json("package.json")).toEqual({
      private: true,
      workspaces: { packages: ["./apps/*", "apps/web/fhir/*"], nohoist: ["**/x"] },
    });
    expect(json("apps/web/package.json").dependencies["@demo/models"], [DEFAULT_VERSION]).toBe(
      "link:fhir/demo",
    );
  });

  it("leaves a monorepo alone that the app is no part of", () => {
    const root = { workspaces: ["apps/*", "!apps/web"] };
    const { json } = wired({ ...web, "package.json": root }, "apps/web");
    expect(json("package.json")).toEqual(root);
    expect(json("apps/web/package.json").workspaces).toEqual(["fhir/*"]);
  });

  it("replaces a version range, and keeps line ends", () => {
    const text = '{\r\n    "devDependencies": { "@demo/models": "^1.0.0" }\r\n}\r\n';
    const { read } = wired({ "package.json": text, "package-lock.json": {} });
    expect(read("package.json")).toContain(
      '"devDependencies": {\r\n        "@demo/models": "file:fhir/demo",',
    );
  });

  it("adds only @types/fhir for a folder, and warns of another version", () => {
    expect(wired({ "package.json": {} }, ".", "folder").json("package.json")).toEqual({
      devDependencies: { "@types/fhir": "0.0.44" },
    });
    const other = { "package.json": { devDependencies: { "@types/fhir": "^3.0.2" } } };
    expect(wired(other, ".", "folder").warnings).toEqual([expect.stringContaining("asks for ^3.0.2")]);
  });

  it("refuses a second set of workspaces in one monorepo, and then writes no config", async () => {
    const root = folderWith({
      ...web,
      "package.json": { workspaces: ["apps/*", "apps/api/fhir/*"] },
      "apps/api/fhir/runtime/package.json": { name: "@igsmith/runtime" },
    });
    const before = contentsOf(root);
    await expect(init({ cwd: join(root, "apps/web") })).rejects.toThrow(
      /in \.\.\/api\/fhir already.*--config/,
    );
    expect(contentsOf(root)).toEqual(before);
  });
});

it.each([
  ["^1.0.0", "workspace:^", "workspace:^"],
  ["file:../r4", "workspace:^", "workspace:^"],
  ["workspace:*", "workspace:^", "workspace:*"],
  ["file:../r4", undefined, "^1.2.0"],
  ["^1.0.0", undefined, "^1.0.0"],
])("a sibling at %s, where %s is wanted, becomes %s", (range, localRange, expected) => {
  const needs = new Map([["@igsmith/r4", { version: "1.2.0", localRange }]]);
  const mark = { version: 1, role: "guide", needs: ["@igsmith/r4"] } as const;
  const parts = { name: "demo", description: "", mark, needs, subpaths: new Map() };
  const { dependencies } = manifestOf(parts, { dependencies: { "@igsmith/r4": range }, igsmith: mark });
  expect(dependencies?.["@igsmith/r4"]).toBe(expected);
});
