// Reduces the R4 specification's definitions to dist/r4.pack, which generator/load/core.ts reads.
// The mappings and other lists that only SUSHI needs go in a file of their own, which other runs never open.
import { mkdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { gzipSync } from "node:zlib";
import type { StructureDefinition } from "fhir/r4.js";
import { installed } from "../generator/installation.js";
import { definitionsIn, packCore } from "../generator/load/cores/pack-core.js";
import { listFolder } from "../generator/load/files.js";
import { R4 } from "../generator/versions/r4.js";

const files = listFolder(
  dirname(createRequire(import.meta.url).resolve("hl7.fhir.r4.examples/package.json")),
);
const forSushi: Record<string, unknown> = {};
for (const resource of definitionsIn(files, "StructureDefinition")) {
  const { url, mapping, differential } = resource as unknown as StructureDefinition;
  const elements = differential?.element.map(({ mapping, alias, example }) => ({ mapping, alias, example }));
  forSushi[url] = { mapping, elements };
}

mkdirSync(installed("dist"), { recursive: true });
writeFileSync(installed("dist", "r4.pack"), packCore(files, R4));
writeFileSync(installed("dist", "r4-mappings.json.gz"), gzipSync(JSON.stringify(forSushi)));
