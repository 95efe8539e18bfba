// Reduces a specification's definitions to what igsmith reads, in one file with an index.
import { compareText, hashOf, type JsonObject } from "../../common/json.js";
import type { FhirVersion } from "../../versions/index.js";
import type { SourceFile } from "../files.js";
import { parseFhir } from "../formats/read-resource.js";
import type { PackIndex } from "./open-pack.js";

const IDENTITY = ["resourceType", "id", "url", "version", "name", "title", "status"];
const KEPT: Record<string, string[]> = {
  StructureDefinition: [
    ...["description", "kind", "abstract", "type", "baseDefinition", "derivation"],
    ...["context", "contextInvariant", "differential"],
  ],
  ValueSet: ["compose", "expansion"],
  CodeSystem: ["content", "caseSensitive", "hierarchyMeaning", "valueSet", "property", "concept"],
  SearchParameter: ["code", "base", "type", "target", "expression"],
  OperationDefinition: [
    ...["code", "kind", "description", "affectsState"],
    ...["resource", "system", "type", "instance", "parameter"],
  ],
};
const PROSE = ["mapping", "comment", "requirements", "alias", "example", "xpath", "designation", "isSummary"];

/** Changes with what a pack of this version holds. */
export function packFormat({ furtherProperties, missingCodeSystems }: FhirVersion): string {
  return JSON.stringify([IDENTITY, KEPT, PROSE, furtherProperties, missingCodeSystems]);
}

/** The definitions of one kind, the first of each URL, in the order of their files' names. */
export function* definitionsIn(files: readonly SourceFile[], kind: string): Generator<JsonObject> {
  const urls = new Set<string>();
  for (const file of files.filter(({ path }) => path.startsWith(`${kind}-`) && path.endsWith(".json"))) {
    const resource = parseFhir(file.read(), file.name, { lenient: true });
    if (typeof resource.url !== "string" || urls.has(resource.url)) continue;
    // Two profiles that only illustrate the specification, and say that a Composition is a datatype.
    if (kind === "StructureDefinition" && String(resource.id).startsWith("example")) continue;
    urls.add(resource.url);
    yield resource;
  }
}

function missingCodeSystemsOf({ missingCodeSystems }: FhirVersion): [url: string, text: string][] {
  return Object.entries(missingCodeSystems).map(([url, codes]) => {
    const concept = codes.split(/\s+/).map((code) => ({ code }));
    const id = url.split("/").at(-1);
    const facts = { status: "active", content: "complete", caseSensitive: true };
    return [url, JSON.stringify({ resourceType: "CodeSystem", id, url, ...facts, concept })];
  });
}

/** What `openPack` reads, from the files of a core package. */
export function packCore(files: readonly SourceFile[], version: FhirVersion): Buffer {
  const entries: PackIndex["entries"] = {};
  const texts: string[] = [];
  let offset = 0;
  for (const [kind, kept] of Object.entries(KEPT)) {
    const keys = [...IDENTITY, ...kept, ...(kind === "StructureDefinition" ? version.furtherProperties : [])];
    const dropped = new Set(
      kind === "CodeSystem" || kind === "ValueSet" ? [...PROSE, "definition", "extension"] : PROSE,
    );
    const byUrl = new Map(kind === "CodeSystem" ? missingCodeSystemsOf(version) : []);
    for (const resource of definitionsIn(files, kind)) {
      const reduced = Object.fromEntries(keys.map((key) => [key, resource[key]]));
      byUrl.set(
        String(resource.url),
        JSON.stringify(reduced, (key, value: unknown) => (dropped.has(key) ? undefined : value)),
      );
    }
    const index: PackIndex["entries"][string] = (entries[kind] = {});
    for (const [url, text] of [...byUrl].sort(([a], [b]) => compareText(a, b))) {
      index[url] = [offset, Buffer.byteLength(text)];
      offset += Buffer.byteLength(text);
      texts.push(text);
    }
  }
  const body = texts.join("");
  return Buffer.from(`${JSON.stringify({ hash: hashOf(body), entries } satisfies PackIndex)}\n${body}`);
}
