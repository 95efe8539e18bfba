import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { repository } from "../support/shared.js";

const MAX_FILES = 20;
/** What is in these is not laid out for a reader. */
const SKIPPED = ["generated", "fixtures", "node_modules"];

const textOf = (page: string) => readFileSync(join(repository, page), "utf8");
const entriesOf = (folder: string) => readdirSync(join(repository, folder), { withFileTypes: true });

/** The folders below `root` at any depth, by their paths from it. */
function foldersIn(root: string): string[] {
  return entriesOf(root)
    .filter((entry) => entry.isDirectory() && !SKIPPED.includes(entry.name))
    .flatMap(({ name }) => [name, ...foldersIn(`${root}/${name}`).map((path) => `${name}/${path}`)]);
}

/** The first column of the table under a heading of the architecture page. */
function mapped(heading: string): string[] {
  const section = textOf("docs/architecture.md")
    .split(/^#+ /m)
    .find((text) => text.startsWith(`${heading}\n`));
  return [...(section ?? "").matchAll(/^\| `([^`]+)`/gm)].map(([, folder]) => folder!);
}

describe("the architecture page", () => {
  it.each([
    ["The generator", "generator"],
    ["The runtime", "packages/runtime/src"],
  ])("has a row under %j for each folder of %s, and no other", (heading, root) => {
    expect(mapped(heading).sort()).toEqual(foldersIn(root).sort());
  });

  it("lists the stages in the order that ESLint enforces", () => {
    const [, list = ""] = /const stages = \[([^\]]*)\]/.exec(textOf("eslint.config.js")) ?? [];
    const stages = [...list.matchAll(/"(.+?)"/g)].map(([, stage]) => stage);
    expect(mapped("The generator").filter((folder) => !folder.includes("/"))).toEqual(["runtime", ...stages]);
  });
});

describe("the source tree", () => {
  it.each(["docs/architecture.md", "docs/contributing.md"])("has every file that %s names", (page) => {
    const paths = [...textOf(page).matchAll(/`((?:generator|packages|profiles|scripts|test)\/[\w./-]*)`/g)];
    expect(paths.length).toBeGreaterThan(5);
    expect(paths.map(([, path]) => path!).filter((path) => !existsSync(join(repository, path)))).toEqual([]);
  });

  it(`has no folder with more than ${MAX_FILES} files directly in it`, () => {
    const sources = entriesOf("packages").map(({ name }) => `packages/${name}/src`);
    const crowded = ["generator", "test", ...sources]
      .filter((root) => existsSync(join(repository, root)))
      .flatMap((root) => [root, ...foldersIn(root).map((path) => `${root}/${path}`)])
      .filter((folder) => entriesOf(folder).filter((entry) => entry.isFile()).length > MAX_FILES);
    expect(crowded).toEqual([]);
  });
});
