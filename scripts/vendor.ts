// Copies into dist/vendor the small parts that igsmith uses of some large packages, which users then need not install.
import { cpSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { installed } from "../generator/installation.js";
import { SUBTAG_KINDS } from "../generator/terminology/grammars.js";

const from = (path: string): string => installed("node_modules", path);
const to = (path: string): string => installed("dist", "vendor", path);

const COPIED = [
  "prettier/standalone.js",
  "prettier/doc.js",
  "prettier/plugins/babel.js",
  "prettier/plugins/estree.js",
  "prettier/LICENSE",
  "prettier/THIRD-PARTY-NOTICES.md",
  "fhirpath/LICENSE.md",
  "@lhncbc/ucum-lhc/LICENSE.md",
  ...["bcp-47", "is-alphabetical", "is-alphanumerical", "is-decimal"].map((name) => `${name}/license`),
  ...SUBTAG_KINDS.map((kind) => `language-subtag-registry/data/json/${kind}.json`),
];

/** Each of these becomes one file, with all that it imports. */
const BUNDLED = ["@lhncbc/ucum-lhc/source-cjs/ucumPkg.js", "bcp-47/index.js"];

export async function vendor(): Promise<void> {
  rmSync(to(""), { recursive: true, force: true });
  mkdirSync(to(""), { recursive: true });
  writeFileSync(to("package.json"), '{ "type": "commonjs" }\n');
  for (const path of COPIED) cpSync(from(path), to(path));
  await build({
    absWorkingDir: installed(),
    entryPoints: [from("fhirpath/src/parser/index.js")],
    outfile: to("fhirpath/src/parser/index.js"),
    bundle: true,
    platform: "node",
    format: "cjs",
    // That leaves antlr4, which igsmith depends on for it.
    packages: "external",
  });
  for (const path of BUNDLED) {
    const form = { bundle: true, minify: true, platform: "node", format: "cjs" } as const;
    await build({ absWorkingDir: installed(), entryPoints: [from(path)], outfile: to(path), ...form });
  }
}
