import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { decode } from "@jridgewell/sourcemap-codec";
import ts from "typescript";
import { describe, expect, it } from "vitest";
import { declarationsIn } from "../../generator/project/build/declarations.js";
import { statementsOf } from "../../generator/project/build/statements.js";
import { repository } from "../support/shared.js";

/** The declarations with their comments, but without layout, and with every import as one of types. */
function normalized(text: string): string {
  const file = ts.createSourceFile("module.d.ts", text, ts.ScriptTarget.Latest);
  return ts
    .createPrinter()
    .printFile(file)
    .replace(/^import .*/gm, (line) => line.replaceAll("type ", ""))
    .replace(/\s+/g, "")
    .replaceAll(",}", "}");
}

function expectSameAsCompiler(source: string): void {
  const compiled = ts.transpileDeclaration(source, { fileName: "module.ts" }).outputText;
  expect(normalized(declarationsIn(statementsOf(source))?.text ?? "")).toBe(normalized(compiled));
}

const SOURCE = `// Generated.

import type * as unused from "fhir/r4.js";
import { define, type Profile as Typed, type Run } from "runtime";

const table = { a: "export const b: B = 1;" };

interface Local {
  /** Names Run, which is no use of it. */
  kind?: "Run" | "typeof";
}

/** A profile. */
export const Some: Typed<
  "a = b",
  () => Local
> = /* @__PURE__ */ define(table);

/** Codes. */
// prettier-ignore
export const Codes = {
  "a: b": { code: "a: b", display: "c: d" },
  e: { code: "e" },
} as const;

export function check(node: Local): void {
  define(node);
}
`;

describe("the declarations of generated code", () => {
  it("are the compiler's for each form of statement", () => expectSameAsCompiler(SOURCE));

  it.each(["davinci-dtr", "specialty-rx"])("are the compiler's for packages/%s", (name) => {
    const folder = join(repository, "packages", name, "src/generated");
    const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((file) =>
      file.endsWith(".ts"),
    );
    expect(files.length).toBeGreaterThan(10);
    for (const file of files) expectSameAsCompiler(readFileSync(join(folder, file), "utf8"));
  });

  it("map each declared name to the same name in the source", () => {
    const { text, mappings } = declarationsIn(statementsOf(SOURCE))!;
    const [lines, sourceLines] = [text.split("\n"), SOURCE.split("\n")];
    const pairs = decode(mappings()).flatMap((segments, index) =>
      segments.flatMap(([start, , line, column], at) => {
        const [end, , , last] = segments[at + 1] ?? [];
        return at % 2 ? [] : [[lines[index]!.slice(start, end), sourceLines[line!]!.slice(column, last)]];
      }),
    );
    expect(pairs.filter(([declared, source]) => declared !== source)).toEqual([]);
    expect(pairs.map(([name]) => name)).toEqual(
      expect.arrayContaining(["Local", "kind", "Some", "Codes", '"a: b"', "display", "check"]),
    );
  });

  it.each([
    "export const a = 1;",
    "export class A {}",
    "const a = 1;\nexport type A = typeof a;",
    "export function a(b: { c: string }): void {}",
  ])("are left to the compiler for %j", (source) => {
    expect(declarationsIn(statementsOf(source))).toBeUndefined();
  });
});
