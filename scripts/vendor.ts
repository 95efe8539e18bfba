// Copies into dist/vendor the small parts that igsmith uses of two large packages, which users then need not install.
import { cpSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { installed } from "../generator/installation.js";

const from = (path: string): string => installed("node_modules", path);
const to = (path: string): string => installed("dist", "vendor", path);

const COPIED = [
  "prettier/standalone.js",
  "prettier/plugins/babel.js",
  "prettier/plugins/estree.js",
  "prettier/LICENSE",
  "prettier/THIRD-PARTY-NOTICES.md",
  "fhirpath/LICENSE.md",
];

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
}
