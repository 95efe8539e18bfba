import fc from "fast-check";
import { format } from "prettier";
import { describe, expect, it } from "vitest";
import { layOut } from "../../generator/emit/layout/declarations.js";

const byPrettier = async (text: string) =>
  (await format(text, { parser: "babel-ts", printWidth: 110 })).trimEnd();

/** Each `N` becomes a name of some length, so that the lines break in many places. */
const FORMS = [
  'import type * as N from "N";\nimport { N, type N, N as N } from "N";\nimport type { N as N } from "N";',
  'export { N, type N } from "N";\nexport type { N } from "N";',
  '/** N */\nexport type N = ("N" | "N" | N | N);',
  'export type N = Omit<N, "N"> & { N?: "N" | undefined } & ({ N: object; N?: never } | { N: string });',
  "export type N = N<(N | N | N)>;",
  "export interface N extends fhir.N {\n/**\n * N\n *\n * N\n */\nN?: (N | N)[] | undefined;\nreadonly: (N)[];\n}",
  'export interface N extends N<N, "N", ("N" | "N")> {\n\n}',
  'export interface N {\nreadonly "N-N"?: N<(N & N<"N">)> | N<N> | undefined;\nN: N<N, [N, { N?: N[]; N: N }]>;\n}',
  'export interface N<N extends string = ("N" | "N")> extends N<N<N>, N>, N<N, { N: N }> {\nN(): N<this["N"]>;\n}',
  'export interface N<N extends string = ("N" | "N")> extends N<N<N>, N> {\nN(N: N<N> | N<N>, N?: N): N<N<N, "N">>;\n}',
  'interface N {\nN<N extends ("N" | "N" | "N")>(N: N, N?: N): N<N<N, N>>;\n}',
  "export const N: N<N, N<never>, fhir.N> = /* @__PURE__ */ N(N, { N: N, N: true });",
  "export const N: N = /* @__PURE__ */ N(N);",
  "export const N: N = /* @__PURE__ */ N(() => [...N(), ...N()]);",
  'export const N = {\n  N: { N: "N", url: "N N N" },\n  "N-N": { N: "N \\"N\\" N\'s", N: "\\"N\'N\'" },\n} as const;',
  'const N: Record<string, () => N> = { N: () => ({ N: ["N", N], N: 1 }), N: () => ({\n...N(), N: {  }\n}) };',
  'const N = [{ N: "N", N: [] }, { N: "N", N: [["N", "N"], ["N", N.N]] }];',
  'const N: N = { N: (node) => N(N(node.N, (item) => N(item, "N") === "N"), N), N: (node) => node.N !== N && N(N) };',
  'function N(node: N, run: N): void {\nif (node.N === undefined && node.N === undefined) N(run, "N", { N: "N" });\nN(run, "N", node.N ?? node.N, (node, run) => {\nrun.N("N N");\n});\n}',
  'export function N(node: N): N[] {\nrun.N.N = "N";\nfor (const key in node) {\nconst N = node[key];\nif (N || N) continue;\nswitch (key) {\ncase "N":\ncase "N": N(run, N, N); break;\ndefault: N(N, { N: "N" });\n}\n}\nreturn [N, N];\n}',
];

describe("the layout of regular statements", () => {
  it.each(FORMS)("is prettier's for %j", async (form) => {
    const lengths = fc.array(fc.integer({ min: 1, max: 48 }), { minLength: 40, maxLength: 40 });
    const property = fc.asyncProperty(lengths, async (sizes) => {
      let count = 0;
      const text = form.replace(/\bN\b/g, () => `n${count}`.padEnd(sizes[count++] ?? 0, "x"));
      expect(layOut(text)).toBe(await byPrettier(text));
    });
    await fc.assert(property, { seed: 19, numRuns: 25 });
  });

  it("keeps a statement that is marked for prettier to ignore", () => {
    const text = "/** Rows. */\n// prettier-ignore\nconst rows = [ 1,2 ];";
    expect(layOut(text)).toBe(text);
  });

  it.each([
    "const a = b ? c : d;",
    "const a = b && c || d;",
    "const a = (b || c) && d;",
    "const a = /b/.test(c);",
    "const a = [1, 2, 3];",
    'const a = { "שם": 1 };',
    "function a(): void {\n// b\nc();\n}",
    "function a(): void {\nif (b) c(); else d();\n}",
    "type A = (() => B)[];",
    "type A = (readonly B[])[];",
    "const a = { b: ",
    'const a = "b',
  ])("leaves %j to prettier", (text) => {
    expect(layOut(text)).toBeUndefined();
  });
});
