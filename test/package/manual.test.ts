import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { checkConfig, configSchema } from "../../generator/project/config/config.js";
import { typeErrors, writeFiles } from "../support/project.js";
import { repository } from "../support/shared.js";

const packageReadmes = readdirSync(join(repository, "packages")).map((name) => `packages/${name}/README.md`);
const pages = [
  "README.md",
  ...readdirSync(join(repository, "docs")).map((name) => `docs/${name}`),
  ...packageReadmes,
];
const textOf = (page: string) => readFileSync(join(repository, page), "utf8");
const blocksOf = (page: string, language: string) =>
  [...textOf(page).matchAll(/^```(\w*)\n([^]*?)^```/gm)].flatMap(([, name, code]) =>
    name === language ? [code!] : [],
  );
const snippetsOf = (page: string) => blocksOf(page, "ts");
const proseOf = (page: string) => textOf(page).replace(/^```[^]*?^```/gm, "");

/** The anchors that GitHub gives a page's headings. A heading that repeats gets a number. */
function anchorsOf(page: string): string[] {
  const slugs = [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading!
      .replace(/\]\([^)]*\)/g, "")
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
  return slugs.map((slug, index) => {
    const earlier = slugs.slice(0, index).filter((other) => other === slug).length;
    return earlier === 0 ? slug : `${slug}-${earlier}`;
  });
}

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

  it("links only to headings that exist", () => {
    const links = pages.flatMap((page) =>
      [...proseOf(page).matchAll(/\]\((?!https?:)([^)#]*)#([^)]+)\)/g)].map(([, path, anchor]) => ({
        page,
        target: path ? join(dirname(page), path) : page,
        anchor: anchor!,
      })),
    );
    expect(links.length).toBeGreaterThan(20);
    expect(links.filter(({ target, anchor }) => !anchorsOf(target).includes(anchor))).toEqual([]);
  });

  it("has JSON that parses, and configs that igsmith accepts", () => {
    const blocks = pages.flatMap((page) => blocksOf(page, "json").map((text) => ({ page, text })));
    for (const { page, text } of blocks) expect(() => JSON.parse(text), `${page}: ${text}`).not.toThrow();

    // A lock has a version too, so that key alone does not make a config.
    const keys = Object.keys(configSchema.shape).filter((key) => key !== "version" && key !== "$schema");
    const configs = blocks.filter(({ text }) => keys.some((key) => Object.hasOwn(JSON.parse(text), key)));
    expect(configs.length).toBeGreaterThan(3);
    // A page may show a few keys without the guides.
    for (const { page, text } of configs)
      expect(() => checkConfig({ guides: [], ...JSON.parse(text) }, page)).not.toThrow();
  });

  it("lists every key of the config", () => {
    const keys = Object.keys({ ...configSchema.shape, ...configSchema.shape.guides.element.shape });
    const page = textOf("docs/config.md");
    expect(keys.filter((key) => !page.includes(`\`${key}\``) && !page.includes(`"${key}":`))).toEqual([]);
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
