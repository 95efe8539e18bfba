import { join, relative } from "node:path";
import { build, type Plugin } from "esbuild";
import type { Files } from "../generator/project/disk/files.js";

/** What every generated package imports. */
const CORE = ["src/index.ts", "src/guards/index.ts", "src/fhirpath/index.ts"];

/** esbuild makes a chunk for each set of entries that share code. If every entry reaches all of the core, that is one. */
function oneChunk(root: string): Plugin {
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
      bundler.onLoad({ filter: /.*/, namespace: "entry" }, ({ path }) =>
        load(`${CORE.map((file) => `import "${file}";`).join("")}export * from ${JSON.stringify(path)};`),
      );
    },
  };
}

/**
 * The runtime as ESM, by path below dist/. Its many small files become a few, since each file and each
 * import of one costs an app's start-up about a millisecond.
 */
export async function bundleRuntime(root: string, sources: readonly string[]): Promise<Files> {
  const entries = sources.filter((path) => /^src\/([^/]+\/)?index\.ts$/.test(path));
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: entries.map((path) => ({ in: path, out: path.slice("src/".length, -".ts".length) })),
    outdir: "dist",
    chunkNames: "shared-[hash]",
    bundle: true,
    splitting: true,
    format: "esm",
    target: "es2022",
    plugins: [oneChunk(root)],
    write: false,
  });
  return new Map(
    outputFiles.map(({ path, text }) => [relative(join(root, "dist"), path).replaceAll("\\", "/"), text]),
  );
}
