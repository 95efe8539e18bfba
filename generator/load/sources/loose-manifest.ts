import { compareText } from "../../common/json.js";
import { type Manifest, manifestOfGuide, UNVERSIONED } from "../packages/manifest.js";
import { compareVersions, labelOf } from "../packages/versions.js";
import type { Definitions } from "./definitions.js";

/** A manifest for definitions that have none: from their ImplementationGuide, or else from their URLs. */
export function looseManifest({ entries: all, implementationGuides }: Definitions): Manifest {
  // An unreadable file whose URL is not known tells nothing.
  const entries = all.filter(({ standIn, url, path }) => !standIn || !url.startsWith(path));
  const structures = entries.filter(({ kind }) => kind === "StructureDefinition");
  const others = entries.filter(({ kind }) => kind !== "Questionnaire");
  const telling = [structures, others].find((some) => some.length > 0) ?? entries;
  const canonical = commonest(telling.map(({ url }) => baseOf(url)).sort(compareText));

  const stated = implementationGuides
    .flatMap((guide) => manifestOfGuide(guide) ?? [])
    .sort((a, b) => compareText(labelOf(a), labelOf(b)));
  const manifest = stated.find((candidate) => candidate.canonical === canonical) ?? stated[0];
  if (manifest) return manifest;

  const versions = telling.filter(({ url }) => baseOf(url) === canonical).map(({ version }) => version);
  return {
    id: looseIdOf(canonical ?? ""),
    version: commonest(versions.filter(Boolean).sort(compareVersions).reverse()) ?? UNVERSIONED,
    canonical,
    fhirVersions: [],
    requirements: [],
  };
}

function baseOf(url: string): string {
  return /^(.+)\/[A-Z][A-Za-z]+\/[^/]+$/.exec(url)?.[1] ?? /^(.+:\/\/.+)\/[^/]*$/.exec(url)?.[1] ?? url;
}

/** `http://example.org/fhir/labs` gives `example.org.fhir.labs`. */
export function looseIdOf(canonical: string): string {
  const words = canonical
    .toLowerCase()
    .replace(/^[a-z]+:\/\/(www\.)?/, "")
    .match(/[a-z0-9][a-z0-9-]*/g);
  return words?.join(".") ?? "definitions";
}

/** The earliest of the values that occur most. */
function commonest(values: readonly string[]): string | undefined {
  const counts = new Map<string, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort(([, a], [, b]) => b - a)[0]?.[0];
}
