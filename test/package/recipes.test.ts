import { spawnSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { typeErrors, writeFiles } from "../support/project.js";
import { repository } from "../support/shared.js";

const recipes = readFileSync(join(repository, "docs/recipes.md"), "utf8")
  .split(/^## /m)
  .slice(1)
  .map((section) => ({
    title: section.split("\n")[0],
    program: /^```ts\n([^]*?)^```/m.exec(section)![1]!,
    output: /^```text\n([^]*?)^```/m.exec(section)![1]!,
  }));

// Within the repository, where the bundled packages resolve.
const folder = join(repository, ".tmp", "recipes");
const SEPARATOR = "=== next recipe";
beforeAll(() =>
  writeFiles(folder, {
    ...Object.fromEntries(recipes.map(({ program }, index) => [`${index}.ts`, program])),
    "all.ts": `${recipes.map((_, index) => `await import("./${index}.js");`).join(`console.log("${SEPARATOR}");`)}export {};`,
  }),
);
afterAll(() => rmSync(folder, { recursive: true, force: true }));

/** The casts, `!` and `any` in a program. */
function escapesIn(node: ts.Node): string[] {
  const isEscape =
    ts.isAssertionExpression(node) || ts.isNonNullExpression(node) || node.kind === ts.SyntaxKind.AnyKeyword;
  return isEscape ? [node.getText()] : node.getChildren().flatMap(escapesIn);
}

describe("the recipes", () => {
  it("compile with no cast", () => {
    const parse = (text: string) => ts.createSourceFile("recipe.ts", text, ts.ScriptTarget.Latest, true);
    expect(escapesIn(parse("f(a as B, c!);"))).toEqual(["a as B", "c!"]);
    expect(recipes.flatMap(({ program }) => escapesIn(parse(program)))).toEqual([]);
    expect(typeErrors(folder, ["*.ts"])).toBe("");
  });

  it("print what the page says", () => {
    const { status, stdout, stderr } = spawnSync(
      process.execPath,
      ["--import", "tsx", join(folder, "all.ts")],
      {
        cwd: repository,
        encoding: "utf8",
      },
    );
    expect(status, stderr).toBe(0);
    expect(recipes.length).toBeGreaterThanOrEqual(7);
    expect(stdout.split(`${SEPARATOR}\n`)).toEqual(recipes.map(({ output }) => output));
  });
});
