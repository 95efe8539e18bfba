import { readFileSync } from "node:fs";
import { installed } from "../installation.js";
import type { Definition, DefinitionKind, DefinitionKinds, FhirPackage } from "./library.js";

export const CORE_ID = "hl7.fhir.r4.core";
export const CORE_VERSION = "4.0.1";
export const CORE_STRUCTURES = "http://hl7.org/fhir/StructureDefinition/";

/** The first line of the pack. Offsets count bytes from the start of its second line. */
export interface PackIndex {
  readonly hash: string;
  readonly entries: Record<string, Record<string, readonly [start: number, length: number]>>;
}

let core: FhirPackage | undefined;

/**
 * Base R4, from the pack that scripts/pack-r4.ts builds. A definition is parsed when first asked for.
 * Its StructureDefinitions hold differentials only.
 */
export function corePackage(): FhirPackage {
  return (core ??= openPack(readFileSync(installed("dist", "r4.pack"))));
}

function openPack(bytes: Buffer): FhirPackage {
  const body = bytes.indexOf("\n") + 1;
  const { hash, entries } = JSON.parse(bytes.toString("utf8", 0, body)) as PackIndex;
  const parsed = new Map<number, unknown>();

  function find<Kind extends DefinitionKind>(kind: Kind, url: string): Definition<Kind>[] {
    const ofKind = entries[kind] ?? {};
    const entry = Object.hasOwn(ofKind, url) ? ofKind[url] : undefined;
    if (!entry) return [];
    const [start, length] = entry;
    if (!parsed.has(start)) {
      const text = bytes.toString("utf8", body + start, body + start + length);
      const resource = JSON.parse(text) as DefinitionKinds[Kind];
      parsed.set(start, { resource, package: pack, file: `${CORE_ID}/${kind}-${resource.id}.json` });
    }
    return [parsed.get(start) as Definition<Kind>];
  }

  const pack: FhirPackage = {
    id: CORE_ID,
    version: CORE_VERSION,
    title: "FHIR R4",
    canonical: "http://hl7.org/fhir",
    hash,
    dependencies: [],
    missingDependencies: [],
    find,
    list: (kind) => Object.keys(entries[kind] ?? {}).flatMap((url) => find(kind, url)),
  };
  return pack;
}
