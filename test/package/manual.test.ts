import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { typeErrors, writeFiles } from "../support/project.js";
import { repository } from "../support/shared.js";

const packageReadmes = readdirSync(join(repository, "packages")).map((name) => `packages/${name}/README.md`);
const pages = [
  "README.md",
  ...readdirSync(join(repository, "docs")).map((name) => `docs/${name}`),
  ...packageReadmes,
];
const textOf = (page: string) => readFileSync(join(repository, page), "utf8");
const snippetsOf = (page: string) =>
  [...textOf(page).matchAll(/^```ts\n([^]*?)^```/gm)].map(([, code]) => code!);

// Within the repository, where the bundled packages resolve.
const folder = join(repository, ".tmp", "manual");
afterAll(() => rmSync(folder, { recursive: true, force: true }));

function run(path: string): string {
  const { status, stdout, stderr } = spawnSync(process.execPath, ["--import", "tsx", path], {
    cwd: repository,
    encoding: "utf8",
  });
  expect(status, stderr).toBe(0);
  return stdout;
}

describe("the manual", () => {
  it("has snippets that compile", () => {
    const files = pages.flatMap((page) =>
      snippetsOf(page).map((code, index) => [
        `${page.replace(/\W/g, "-")}-${index + 1}.ts`,
        `${code}\nexport {};\n`,
      ]),
    );
    mkdirSync(folder, { recursive: true });
    writeFiles(folder, { ...Object.fromEntries(files), "node.d.ts": '/// <reference types="node" />' });
    expect(files.length).toBeGreaterThan(20);
    expect(typeErrors(folder, ["*.ts", "../../examples/*.ts"])).toBe("");
  });

  it("has a snippet in each package's README that runs", () => {
    const snippets = packageReadmes.flatMap(snippetsOf);
    const files = Object.fromEntries(snippets.map((code, index) => [`run/${index}.ts`, code]));
    writeFiles(folder, {
      ...files,
      "run/all.ts": snippets.map((_, index) => `import "./${index}.js";`).join("\n"),
    });
    expect(run(join(folder, "run/all.ts")).match(/^OperationOutcome$/gm)).toHaveLength(
      packageReadmes.length - 1,
    );
  });

  it("has no broken link, and a README that lists every page", () => {
    const links = pages.flatMap((page) =>
      [...textOf(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, path]) => join(dirname(page), path!)),
    );
    expect(links.filter((path) => !existsSync(join(repository, path)))).toEqual([]);
    expect(
      pages.filter((page) => page.startsWith("docs/") && !textOf("README.md").includes(`(${page})`)),
    ).toEqual([]);
  });
});

describe("the examples", () => {
  it("build a patient and refuse a bad one", () => {
    expect(run("examples/quick-start.ts")).toMatch(
      /^Built:[^]*"system": "phone"[^]*Refused:\n {2}Patient\.birthDate: /,
    );
  });

  it("mark data as missing", () => {
    expect(run("examples/missing-data.ts")).toMatch(
      /^birthDate: asked-declined\ngender: unknown\nmedication: {"text":"The blue inhaler"}\nclinicalStatus: 404 /,
    );
  });
});
