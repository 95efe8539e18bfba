// Makes what ships in dist/ besides the compiled generator: the runtime and R4 workspaces, the written helpers,
// the vendored files and the config's schema.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { transform } from "esbuild";
import { z } from "zod";
import { Formatter } from "../generator/emit/formatter.js";
import { installed } from "../generator/installation.js";
import { corePackage } from "../generator/load/index.js";
import { buildCore } from "../generator/project/base/build-core.js";
import { COMMONJS_MARKER, forwardedDeclarations, toCommonJs } from "../generator/project/build/compile.js";
import { HELPERS } from "../generator/project/bundled/helpers.js";
import { configSchema } from "../generator/project/config/config.js";
import {
  hashOf,
  jsonText,
  listFiles,
  readJsonIfPresent,
  writtenSources,
  type Files,
} from "../generator/project/disk/files.js";
import {
  BUILD_INFO,
  packPart,
  prebuiltPath,
  type BuildInfo,
  type Part,
} from "../generator/project/base/prebuilt.js";
import { bundleDeclarations, bundleRuntime, entriesOf } from "./bundle-runtime.js";
import { vendor } from "./vendor.js";

function write(path: string, content: string | Uint8Array): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

function store(name: string, part: Part, files: ReadonlyMap<string, unknown>): void {
  write(prebuiltPath(name, part), packPart(files));
}

function read(root: string, paths: string[]): Files {
  return new Map(paths.map((path) => [path, readFileSync(join(root, path), "utf8")]));
}

/** The ESM is there to be read, so the CommonJS need not be. Names stay, for stack traces. */
async function compacted(code: string): Promise<string> {
  return (await transform(code, { minifyWhitespace: true, minifySyntax: true, target: "es2022" })).code;
}

async function buildRuntime(): Promise<void> {
  const root = installed("packages", "runtime");
  const sources = read(root, listFiles(root, "src"));
  const built: Files = new Map([COMMONJS_MARKER]);
  // The entry for browsers stands in for `guards`, has its types, and is ESM alone.
  const isForBrowsers = (name: string): boolean => name.startsWith("browser/");
  for (const [name, text] of await bundleRuntime(root, [...sources.keys()])) {
    built.set(`dist/${name}`, text);
    if (!isForBrowsers(name)) built.set(`dist/cjs/${name}`, await compacted(toCommonJs(text)));
  }
  // tsc has compiled the runtime along with the generator, which runs it too.
  const entries = entriesOf([...sources.keys()]).filter((entry) => !isForBrowsers(entry));
  for (const [name, text] of await bundleDeclarations(
    installed("dist", "packages", "runtime", "src"),
    entries,
  ))
    built.set(`dist/cjs/${name}`, text);
  for (const entry of entries) built.set(...forwardedDeclarations(entry));
  rmSync(join(root, "dist"), { recursive: true, force: true });
  for (const [path, text] of built) write(join(root, path), text);
  store("runtime", "src", new Map([...sources, ...read(root, ["package.json", "README.md"])]));
  store("runtime", "dist", built);
}

async function buildR4(): Promise<void> {
  const minifier = {
    keepingNames: compacted,
    whole: async (code: string) => (await transform(code, { minify: true, target: "es2022" })).code,
  };
  const parts = await Formatter.use((formatter) => buildCore(corePackage(), formatter, minifier));
  for (const [part, bytes] of parts) write(prebuiltPath("r4", part), bytes);
}

function fingerprint(paths: string[]): string {
  return hashOf(JSON.stringify([...read(installed(), ["package-lock.json", ...paths])]));
}

const helpers: Files = new Map(
  HELPERS.flatMap(({ folder }) =>
    [...writtenSources(installed("packages", folder))].map(([path, text]) => [`${folder}/${path}`, text]),
  ),
);
const inputs = [
  ...["generator", "templates", "scripts", "packages/runtime/src"].flatMap((folder) =>
    listFiles(installed(), folder),
  ),
  ...[...helpers.keys()].map((path) => `packages/${path}`),
];
// R4 takes most of the time, so it is made again only when something that shapes it has changed.
const SHAPES_R4 =
  /^(generator\/(versions|load\/(cores|formats\/type-rows)|snapshot|terminology|model|code|fhirpath|emit\/(?!clients|testing)|project\/(base\/(build-core|compact-modules|prebuilt)|build\/(compile|declarations|statements)|workspaces\/(readme|workspace-files)))|templates\/(module|package)|scripts)/;
const r4 = fingerprint(inputs.filter((path) => SHAPES_R4.test(path)));
const earlier = readJsonIfPresent<BuildInfo & { r4?: string }>(BUILD_INFO);

// What an earlier build left there under another name would go into the tarball.
if (earlier?.r4 !== r4) rmSync(dirname(BUILD_INFO), { recursive: true, force: true });
await vendor();
await buildRuntime();
store("helpers", "src", helpers);
if (earlier?.r4 !== r4) await buildR4();
write(installed("dist", "config.schema.json"), jsonText(z.toJSONSchema(configSchema, { target: "draft-7" })));
write(BUILD_INFO, JSON.stringify({ id: fingerprint(inputs), r4 }));
