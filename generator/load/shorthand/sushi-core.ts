import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import type * as fhir from "fhir/r4.js";
import { installed } from "../../installation.js";
import { CORE_VERSION } from "../core.js";
import { type CorePackage, DEFINITION_KINDS } from "../library.js";
import type { PackageFinder } from "../packages/package-finder.js";
import { jsonFile, type SushiInput } from "./sushi.js";

/** The lists that a profile inherits and that only SUSHI has a use for, by the URL of their structure. */
type InheritedLists = Record<
  string,
  {
    readonly mapping?: unknown;
    readonly elements: readonly Pick<fhir.ElementDefinition, "mapping" | "alias" | "example">[];
  }
>;

/** The published package if it is to be had, for its snapshots. Only R4's may be missing, and igsmith's own then serves. */
export async function coreForSushi(finder: PackageFinder, core: CorePackage): Promise<SushiInput> {
  const identity = core.fhirVersion.core;
  const { package: published } = await finder.find(identity);
  if (published) return { ...identity, files: await published.openFiles() };
  const packed = readFileSync(installed("dist", "r4-mappings.json.gz"));
  const lists = JSON.parse(gunzipSync(packed).toString("utf8")) as InheritedLists;
  const files = DEFINITION_KINDS.flatMap((kind) => core.list(kind)).map(({ file, resource }) =>
    jsonFile(
      file,
      file,
      resource.resourceType === "StructureDefinition" ? inFull(resource, lists) : resource,
    ),
  );
  return { ...identity, files };
}

function inFull(structure: fhir.StructureDefinition, lists: InheritedLists): object {
  const { mapping, elements = [] } = lists[structure.url] ?? {};
  const element = structure.differential?.element.map((own, index) => ({ ...own, ...elements[index] }));
  return { ...structure, fhirVersion: CORE_VERSION, mapping, differential: element && { element } };
}
