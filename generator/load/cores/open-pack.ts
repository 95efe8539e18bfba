import type { FhirVersion } from "../../versions/index.js";
import type { CorePackage, Definition, DefinitionKind, DefinitionKinds } from "../library.js";

/** The first line of a pack. Offsets count bytes from the start of its second line. */
export interface PackIndex {
  readonly hash: string;
  readonly entries: Record<string, Record<string, readonly [start: number, length: number]>>;
}

/** The core that `packCore` packed. A definition is parsed when first asked for, and has a differential only. */
export function openPack(bytes: Buffer, fhirVersion: FhirVersion): CorePackage {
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
      parsed.set(start, { resource, package: pack, file: `${pack.id}/${kind}-${resource.id}.json` });
    }
    return [parsed.get(start) as Definition<Kind>];
  }

  const pack: CorePackage = {
    ...fhirVersion.core,
    fhirVersion,
    title: `FHIR ${fhirVersion.name}`,
    canonical: "http://hl7.org/fhir",
    hash,
    dependencies: [],
    missingDependencies: [],
    find,
    list: (kind) => Object.keys(entries[kind] ?? {}).flatMap((url) => find(kind, url)),
  };
  return pack;
}
