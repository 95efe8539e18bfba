import { join, relative } from "node:path";
import { rollup, type Plugin as RollupPlugin } from "@rollup/wasm-node";
import { parseAst } from "@rollup/wasm-node/parseAst";
import { build, type Plugin } from "esbuild";
import { dts } from "rollup-plugin-dts";
import type { Files } from "../generator/project/disk/files.js";
import { PRIVATE_PROPERTIES } from "./private-properties.js";

/** What every profile imports. Like code stands together in this order, which compresses best. */
const CORE = ["src/builder/root.ts", "src/fhirpath/index.ts", "src/guards/index.ts"];

/** The entries that need no more than that. The others come with the package root, and so with its `validate`. */
const LEAN = /^src.(guards|fhirpath|browser)\b/;

/** esbuild makes a chunk for each set of entries that share code. If they all reach the same, there are just two. */
function fewChunks(root: string): Plugin {
  const load = (contents: string): { contents: string; resolveDir: string } => ({
    contents,
    resolveDir: root,
  });
  return {
    name: "one-chunk",
    setup(bundler): void {
      bundler.onResolve({ filter: /.*/ }, ({ path, kind, namespace }) => {
        if (kind === "entry-point") return { path: relative(root, join(root, path)), namespace: "entry" };
        return namespace === "entry" ? { path: join(root, path), sideEffects: true } : undefined;
      });
      bundler.onLoad({ filter: /.*/, namespace: "entry" }, ({ path }) => {
        const reached = LEAN.test(path) ? CORE : [...CORE, "src/index.ts"];
        return load(
          `${reached.map((file) => `import "${file}";`).join("")}export * from ${JSON.stringify(path)};`,
        );
      });
    },
  };
}

/**
 * Functions are hoisted anyway. With them out of the way a minifier joins all the `var`s, and the checks among
 * them, which take a `run`, come to stand near the generated code that is most like them.
 */
function functionsFirst(text: string): string {
  const rank = ({ type, code }: { type: string; code: string }): number => {
    if (type !== "FunctionDeclaration") return type === "ImportDeclaration" ? 0 : 3;
    return /^function \w+\(.*\brun\b/m.test(code) ? 2 : 1;
  };
  const statements = parseAst(text).body as unknown as { type: string; end: number }[];
  return statements
    .map(({ type, end }, index) => ({ type, code: text.slice(statements[index - 1]?.end ?? 0, end).trim() }))
    .sort((a, b) => rank(a) - rank(b))
    .map(({ code }) => `${code}\n`)
    .join("");
}

/** The modules behind the runtime's subpaths, such as `guards/index`. */
export function entriesOf(sources: readonly string[]): string[] {
  return sources.flatMap((path) => /^src\/((?:[^/]+\/)?index)\.ts$/.exec(path)?.[1] ?? []);
}

/**
 * The runtime as ESM, by path below dist/. Its many small files become a few, since each file and each
 * import of one costs an app's start-up about a millisecond.
 */
export async function bundleRuntime(root: string, sources: readonly string[]): Promise<Files> {
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: entriesOf(sources).map((entry) => ({ in: `src/${entry}.ts`, out: entry })),
    outdir: "dist",
    chunkNames: "shared-[hash]",
    bundle: true,
    splitting: true,
    format: "esm",
    target: "es2022",
    mangleProps: RegExp(`^(${PRIVATE_PROPERTIES.join("|")})$`),
    plugins: [fewChunks(root)],
    write: false,
  });
  return new Map(
    outputFiles.map(({ path, text }) => [
      relative(join(root, "dist"), path).replaceAll("\\", "/"),
      functionsFirst(text),
    ]),
  );
}

/** The declarations that tsc wrote below `root`, as one file and a list of exports for each entry. */
export async function bundleDeclarations(root: string, entries: readonly string[]): Promise<Files> {
  const bundle = await rollup({
    input: Object.fromEntries(entries.map((entry) => [entry, join(root, `${entry}.d.ts`)])),
    external: [/^fhir\//],
    plugins: [dts() as RollupPlugin],
  });
  const { output } = await bundle.generate({
    format: "es",
    chunkFileNames: "[name].d.ts",
    minifyInternalExports: false,
    manualChunks: (id) => (entries.some((entry) => id === join(root, `${entry}.d.ts`)) ? undefined : "types"),
  });
  return new Map(output.flatMap((file) => (file.type === "chunk" ? [[file.fileName, file.code]] : [])));
}
