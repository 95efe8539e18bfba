// Reduces the R4 specification's definitions to dist/r4.pack, which generator/load/core.ts reads.
// The mappings and other lists that only SUSHI needs go in a file of their own, which other runs never open.
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import type { StructureDefinition } from "fhir/r4.js";
import { installed } from "../generator/installation.js";

const identity = ["resourceType", "id", "url", "version", "name", "title", "status"];
const kept: Record<string, string[]> = {
  StructureDefinition: [
    ...["description", "kind", "abstract", "type", "baseDefinition", "derivation"],
    ...["context", "contextInvariant", "differential"],
  ],
  ValueSet: ["compose", "expansion"],
  CodeSystem: ["content", "caseSensitive", "hierarchyMeaning", "valueSet", "property", "concept"],
  SearchParameter: ["code", "base", "type", "target", "expression"],
  OperationDefinition: [
    "code",
    "kind",
    "description",
    "affectsState",
    "resource",
    "system",
    "type",
    "instance",
    "parameter",
  ],
};
const prose = ["mapping", "comment", "requirements", "alias", "example", "xpath", "designation", "isSummary"];

const source = dirname(createRequire(import.meta.url).resolve("hl7.fhir.r4.examples/package.json"));
const files = readdirSync(source).sort();
const entries: Record<string, Record<string, [number, number]>> = {};
const texts: string[] = [];
const forSushi: Record<string, unknown> = {};
let offset = 0;

for (const [kind, keys] of Object.entries(kept)) {
  const dropped = new Set(
    kind === "CodeSystem" || kind === "ValueSet" ? [...prose, "definition", "extension"] : prose,
  );
  const byUrl = new Map<string, string>();
  for (const file of files.filter((name) => name.startsWith(`${kind}-`))) {
    const resource = JSON.parse(readFileSync(join(source, file), "utf8")) as Record<string, unknown>;
    if (typeof resource.url !== "string" || byUrl.has(resource.url)) continue;
    // Two profiles that only illustrate the specification, and say that a Composition is a datatype.
    if (kind === "StructureDefinition" && String(resource.id).startsWith("example")) continue;
    if (kind === "StructureDefinition") {
      const { mapping, differential } = resource as Partial<StructureDefinition>;
      const elements = differential?.element.map(({ mapping, alias, example }) => ({
        mapping,
        alias,
        example,
      }));
      forSushi[resource.url] = { mapping, elements };
    }
    const reduced = Object.fromEntries([...identity, ...keys].map((key) => [key, resource[key]]));
    byUrl.set(
      resource.url,
      JSON.stringify(reduced, (key, value: unknown) => (dropped.has(key) ? undefined : value)),
    );
  }
  const index: Record<string, [number, number]> = (entries[kind] = {});
  for (const [url, text] of [...byUrl].sort(([a], [b]) => (a < b ? -1 : 1))) {
    index[url] = [offset, Buffer.byteLength(text)];
    offset += Buffer.byteLength(text);
    texts.push(text);
  }
}

const body = texts.join("");
const hash = `sha256-${createHash("sha256").update(body).digest("base64")}`;
mkdirSync(installed("dist"), { recursive: true });
writeFileSync(installed("dist", "r4.pack"), `${JSON.stringify({ hash, entries })}\n${body}`);
writeFileSync(installed("dist", "r4-mappings.json.gz"), gzipSync(JSON.stringify(forSushi)));
