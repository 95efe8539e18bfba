// The runtime's table of types, worked out from a core package. The loader reads rows as it needs them, and the
// core's generated package holds them all.
import type * as fhir from "fhir/r4.js";
import { memoize } from "../../common/lazy.js";
import { type Types, typesFrom, type TypeTable } from "../../runtime/xml.js";
import { CORE_STRUCTURES } from "../core.js";
import type { FhirPackage } from "../library.js";

function declaresObjects({ kind, derivation }: fhir.StructureDefinition): boolean {
  return (kind === "resource" || kind === "complex-type") && derivation !== "constraint";
}

function isBackbone({ type }: fhir.ElementDefinition): boolean {
  return type?.[0]?.code === "BackboneElement" || type?.[0]?.code === "Element";
}

function entryOf(element: fhir.ElementDefinition): string {
  const { path, contentReference, type = [], max, representation } = element;
  // Ids and an extension's URL have one of FHIRPath's own types.
  const codes = new Set(type.map(({ code }) => (code.includes("/") ? "string" : code)));
  const types = contentReference?.split("#")[1] ?? (isBackbone(element) ? path : [...codes].join("|"));
  return `${representation?.includes("xmlAttr") ? "@" : ""}${path.split(".").at(-1)} ${types}${max === "1" ? "" : "*"}`;
}

/** The rows of a type and of its backbone elements. */
const rowsOf = memoize((structure: fhir.StructureDefinition): Map<string, string> => {
  const { type, kind, abstract, baseDefinition = "" } = structure;
  const elements = (structure.differential?.element ?? []).filter(({ path }) => path.includes("."));
  const row = (path: string, base: string): [string, string] => {
    const own = elements.filter((element) => element.path.slice(0, element.path.lastIndexOf(".")) === path);
    return [path, `${base}: ${own.map(entryOf).join(", ")}`.trimEnd()];
  };
  return new Map([
    row(
      type,
      `${kind === "resource" && !abstract ? "resource " : ""}${baseDefinition.slice(CORE_STRUCTURES.length)}`,
    ),
    ...elements.filter(isBackbone).map(({ path, type }) => row(path, type?.[0]?.code ?? "")),
  ]);
});

export const typesOf = memoize((core: FhirPackage): Types =>
  typesFrom((name) => {
    const structure = core.find("StructureDefinition", CORE_STRUCTURES + name.split(".")[0])[0]?.resource;
    return structure && declaresObjects(structure) ? rowsOf(structure).get(name) : undefined;
  }),
);

export function typeTableOf(core: FhirPackage): TypeTable {
  const structures = core.list("StructureDefinition").map(({ resource }) => resource);
  const rows = structures.filter(declaresObjects).flatMap((structure) => [...rowsOf(structure)]);
  return Object.fromEntries(rows.sort(([a], [b]) => (a < b ? -1 : 1)));
}
