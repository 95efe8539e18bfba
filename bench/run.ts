// npm run bench [-- ROW... --no-peers]. Each row is measured beside its peer, in this one run.
import { execSync } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { downloadRows } from "./download.js";
import { sizeRows, startRows } from "./footprint.js";
import { generateGrowthRows, generateRows } from "./generate.js";
import { guides, repository, scratch, type Row } from "./measure.js";
import { ndjsonRows } from "./ndjson.js";
import { compilerRows } from "./tsc.js";
import { bundleGrowthRows, validateRows } from "./validate.js";

const ROWS: Record<string, (withPeers: boolean) => Promise<Row[]>> = {
  validate: validateRows,
  size: sizeRows,
  start: startRows,
  generate: generateRows,
  ndjson: ndjsonRows,
  download: downloadRows,
  tsc: compilerRows,
  "generate-growth": generateGrowthRows,
  "bundle-growth": bundleGrowthRows,
};

const { values, positionals } = parseArgs({
  options: { "no-peers": { type: "boolean" } },
  allowPositionals: true,
});
const unknown = positionals.find((name) => !Object.hasOwn(ROWS, name));
if (unknown) throw new Error(`There is no row "${unknown}". There are: ${Object.keys(ROWS).join(", ")}.`);
if (!existsSync(guides))
  throw new Error(`The guides' packages are not in ${guides}. Set IGSMITH_GUIDES: see docs/performance.md.`);
if (!values["no-peers"] && !existsSync(join(repository, "bench", "node_modules"))) {
  execSync("npm ci --ignore-scripts", { cwd: join(repository, "bench"), stdio: "inherit" });
}
mkdirSync(scratch, { recursive: true });

console.log(
  `Node ${process.version}, ${cpus().length} cores (${cpus()[0]?.model}), ${Math.round(totalmem() / 2 ** 30)} GB\n`,
);
console.log("| Measure | igsmith | Peer | Target |\n| --- | --- | --- | --- |");
for (const [name, measure] of Object.entries(ROWS)) {
  if (positionals.length > 0 && !positionals.includes(name)) continue;
  for (const { measure: what, igsmith, peer, target, met } of await measure(!values["no-peers"])) {
    console.log(
      `| ${what} | ${igsmith} | ${peer} | ${target ? `${target}: ${met ? "met" : "**missed**"}` : ""} |`,
    );
  }
}
