// Joins the generator into a few files. Node takes longer to find and link its 600 modules than `validate` takes to run.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { installed } from "../generator/installation.js";

/** As deep as dist/generator, from where generator/installation.ts finds the package's root. */
const CHUNKS = "chunks";

/** The `dependencies` are imported from node_modules, and all else is joined in. zod is one only for the type of the config. */
const INLINED = "zod";

function licenceOf(name: string): string {
  const folder = installed("node_modules", name);
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  if (file === undefined) throw new Error(`${name} has no licence file, so it cannot be shipped in dist/.`);
  return `## ${name}\n\n${readFileSync(`${folder}/${file}`, "utf8").trim()}\n`;
}

const { dependencies } = JSON.parse(readFileSync(installed("package.json"), "utf8")) as {
  dependencies: object;
};

rmSync(installed("dist", CHUNKS), { recursive: true, force: true });
const { metafile } = await build({
  absWorkingDir: installed(),
  // The first two replace what tsc wrote. The pool looks for its worker beside itself.
  entryPoints: {
    "generator/cli/main": "generator/cli/main.ts",
    "generator/index": "generator/index.ts",
    [`${CHUNKS}/worker`]: "generator/validate/threads/worker.ts",
  },
  outdir: "dist",
  chunkNames: `${CHUNKS}/[name]-[hash]`,
  external: Object.keys(dependencies).filter((name) => name !== INLINED),
  // Its main file also hooks `require`, which ESM does not have.
  alias: { handlebars: "handlebars/dist/cjs/handlebars.js" },
  mainFields: ["module", "main"],
  bundle: true,
  splitting: true,
  platform: "node",
  format: "esm",
  target: "node20",
  metafile: true,
});

const inlined = Object.keys(metafile.inputs).flatMap(
  (path) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? [],
);
writeFileSync(
  installed("dist", CHUNKS, "LICENSES.md"),
  [...new Set(inlined)].sort().map(licenceOf).join("\n"),
);
