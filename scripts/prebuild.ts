// Makes what ships in dist/ besides the compiled generator: the runtime and R4 workspaces, the written helpers,
// the vendored files and the config's schema.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { transform } from "esbuild";
import { z } from "zod";
import { Formatter } from "../generator/emit/formatter.js";
import { Links, R4 } from "../generator/emit/links.js";
import { installed } from "../generator/installation.js";
import { loadLibrary } from "../generator/load/index.js";
import { Models } from "../generator/model/models.js";
import {
  COMMONJS_MARKER,
  compile,
  forwardedDeclarations,
  toCommonJs,
} from "../generator/project/build/compile.js";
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
  prebuiltPath,
  type BuildInfo,
  type Part,
  type Prebuilt,
} from "../generator/project/base/prebuilt.js";
import { emitWorkspace } from "../generator/project/workspaces/workspace-files.js";
import { bundleDeclarations, bundleRuntime, entriesOf } from "./bundle-runtime.js";
import { compactGuards } from "./compact-guards.js";
import { vendor } from "./vendor.js";

function write(path: string, content: string | Uint8Array): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

function store(name: Prebuilt, part: Part, files: ReadonlyMap<string, unknown>): void {
  write(prebuiltPath(name, part), gzipSync(JSON.stringify([...files])));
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
  for (const [name, text] of await bundleRuntime(root, [...sources.keys()]))
    built.set(`dist/${name}`, text).set(`dist/cjs/${name}`, await compacted(toCommonJs(text)));
  // tsc has compiled the runtime along with the generator, which runs it too.
  const entries = entriesOf([...sources.keys()]);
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

async function buildR4(): Promise<BuildInfo["aliases"]> {
  const models = new Models(await loadLibrary({ sources: [] }));
  const { core } = models.library;
  const structures = core
    .list("StructureDefinition")
    .filter(({ resource: { kind } }) => kind === "resource" || kind === "complex-type")
    .map((source) => models.structure(source));
  const workspace = {
    name: R4,
    directory: "r4",
    role: "base",
    package: core,
    structures,
    allValueSets: false,
    needs: [],
  } as const;
  const { sources, others, aliases } = await Formatter.use((formatter) =>
    emitWorkspace(new Links(models, () => R4), workspace, [], formatter),
  );
  const built = await compile(sources, { directory: "r4", shipsSources: false });
  for (const [path, text] of built)
    if (/^dist\/cjs\/.*\.js$/.test(path)) built.set(path, await compacted(text));
  store("r4", "src", new Map([...sources, ...others]));
  store("r4", "dist", built);
  store("r4", "compact", await compactGuards(built));
  return [...aliases].sort(([a], [b]) => (a < b ? -1 : 1));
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
  /^(generator\/(load\/formats\/type-rows|snapshot|terminology|model|code|fhirpath|emit\/(?!clients|testing)|project\/(build\/compile|workspaces\/(readme|workspace-files)))|templates\/(module|package)|scripts)/;
const r4 = fingerprint(inputs.filter((path) => SHAPES_R4.test(path)));
const earlier = readJsonIfPresent<BuildInfo & { r4?: string }>(BUILD_INFO);

await vendor();
await buildRuntime();
store("helpers", "src", helpers);
const aliases = earlier?.r4 === r4 ? earlier.aliases : await buildR4();
write(installed("dist", "config.schema.json"), jsonText(z.toJSONSchema(configSchema, { target: "draft-7" })));
write(BUILD_INFO, JSON.stringify({ id: fingerprint(inputs), r4, aliases }));
