// What manifests and definitions say of their FHIR version.
import { isObject, valuesAt } from "../common/json.js";
import { InputError } from "../errors.js";
import { DEFAULT_VERSION, FHIR_VERSION_NAMES, FHIR_VERSIONS, type FhirVersion } from "../versions/index.js";
import type { Manifest } from "./packages/manifest.js";
import { labelOf } from "./packages/versions.js";
import { type Entry, resourceOf } from "./sources/definitions.js";

const RELEASES: readonly (readonly [RegExp, string])[] = [
  [/^(4\.0|4$|R4$)/i, "R4"],
  [/^(4\.[13]|R4B$)/i, "R4B"],
  [/^(3\.0|1\.[1-9]|STU3$|R3$)/i, "STU3"],
  // The ballots of R4 were numbered 3.2 to 3.5.
  [/^3\./, "R4"],
  [/^([01]\.|DSTU2$|R2$)/i, "DSTU2"],
  [/^([45]\.|R5$)/i, "R5"],
  [/^(6\.|R6$)/i, "R6"],
];

const SUPPORTED = `igsmith reads FHIR ${FHIR_VERSION_NAMES.slice(0, -1).join(", ")} and ${FHIR_VERSION_NAMES.at(-1)} only.`;

export interface Release {
  /** Such as "FHIR R5 (5.0.0)". */
  readonly label: string;
  /** Undefined for one that igsmith does not read. */
  readonly version: FhirVersion | undefined;
  readonly isOlder: boolean;
}

function releasesOf(numbers: readonly string[]): Release[] {
  return numbers.flatMap((number) => {
    const name = RELEASES.find(([pattern]) => pattern.test(number))?.[1];
    if (!name) return [];
    const version = FHIR_VERSIONS.find((candidate) => candidate.name === name);
    return { label: `FHIR ${name} (${number})`, version, isOlder: name.includes("STU") };
  });
}

/** The versions that igsmith reads among those with these numbers, oldest first. */
export function versionsAmong(numbers: readonly string[]): FhirVersion[] {
  const releases = releasesOf(numbers);
  return FHIR_VERSIONS.filter((version) => releases.some((release) => release.version === version));
}

/** What the numbers state, if igsmith reads none of them. */
export function unreadableRelease(numbers: readonly string[]): Release | undefined {
  return versionsAmong(numbers).length > 0 ? undefined : releasesOf(numbers)[0];
}

/** Whether a package is for a FHIR version before R4, as far as its manifest tells. */
export function isSurelyOlder({ fhirVersions, coreVersions = [] }: Manifest): boolean {
  return (unreadableRelease(fhirVersions)?.isOlder ?? false) && versionsAmong(coreVersions).length === 0;
}

/** The versions that a package is for: those of its manifest, or else the one that most of its definitions state. */
export function versionsOfPackage({ fhirVersions }: Manifest, entries: readonly Entry[]): FhirVersion[] {
  if (releasesOf(fhirVersions).length > 0) return versionsAmong(fhirVersions);
  const stated = releasesOf(numbersIn(entries));
  const countOf = (version: FhirVersion): number => stated.filter((one) => one.version === version).length;
  return FHIR_VERSIONS.filter(countOf)
    .sort((a, b) => countOf(b) - countOf(a))
    .slice(0, 1);
}

function numbersIn(entries: readonly Entry[]): string[] {
  return entries.flatMap(({ fhirVersion }) => fhirVersion ?? []);
}

/**
 * Published manifests sometimes state another FHIR version for what is R4, or the reverse. The definitions and the
 * core dependency then decide.
 */
export function withVersionOfContent(manifest: Manifest, entries: readonly Entry[]): Manifest {
  const { fhirVersions, coreVersions = [] } = manifest;
  const { name, core } = DEFAULT_VERSION;
  const isDefault = (number: string): boolean => versionsAmong([number])[0] === DEFAULT_VERSION;
  const numbers = numbersIn(entries);
  const forDefault = numbers.filter(isDefault);
  const others = numbers.filter((number) => !isDefault(number) && releasesOf([number]).length > 0);
  const statesDefault = fhirVersions.some(isDefault);
  const [stated] = statesDefault ? [] : releasesOf(fhirVersions);
  const isInOlderForm = (): boolean =>
    entries.some((entry) => entry.kind === "StructureDefinition" && hasOlderForm(resourceOf(entry)));
  const warned = (claim: string, fact: string): Manifest => ({
    ...manifest,
    fhirVersions: [core.version],
    versionWarning: `The manifest of ${labelOf(manifest)} states ${claim}, but ${fact}. It is read as ${name}.`,
  });

  if (stated) {
    if (forDefault.length > 0 && others.length === 0)
      return warned(stated.label, `its definitions are for ${name}`);
    const dependsOnDefault = coreVersions.length === 1 && coreVersions.every(isDefault);
    return dependsOnDefault && forDefault.length >= others.length && !isInOlderForm()
      ? warned(stated.label, `it depends on ${core.id}`)
      : manifest;
  }
  const content = statesDefault && forDefault.length === 0 ? unreadableRelease(others) : undefined;
  if (!content?.isOlder) return manifest;
  return isInOlderForm()
    ? { ...manifest, fhirVersions: others }
    : warned(`FHIR ${name}`, `its definitions state ${content.label}`);
}

/** Throws for a guide of a FHIR version that igsmith does not read. */
export function assertUsable(manifest: Manifest, file: string): void {
  const release = unreadableRelease(manifest.fhirVersions);
  if (release)
    throw new InputError(`${labelOf(manifest)} is a guide for ${release.label}. ${SUPPORTED}`, { file });
}

/** Whether what is written for one version can be read as the other. */
export function isReadableAs(stated: FhirVersion, version: FhirVersion): boolean {
  return stated === version || stated.closeTo === version.name;
}

/**
 * Throws for a loose definition of another FHIR version than the one that it is read as. People copy `fhirVersion`
 * from old files, so when `tolerant`, one that is in today's form only gets a warning.
 */
export function checkLooseRelease(entry: Entry, version: FhirVersion, tolerant: boolean): string[] {
  const [release] = releasesOf(numbersIn([entry]));
  if (!release || (release.version && isReadableAs(release.version, version))) return [];
  const statement = `This definition is for ${release.label}.`;
  if (tolerant && !hasOlderForm(resourceOf(entry)))
    return [`${entry.file}: ${statement} It is read as ${version.name}.`];
  const reason = release.version ? `Its guide is read as ${version.name}.` : SUPPORTED;
  throw new InputError(`${statement} ${reason}`, { file: entry.file });
}

function hasOlderForm(structure: unknown): boolean {
  const types = valuesAt(structure, "differential.element.type").filter(isObject);
  const gone = [
    "contextType",
    "differential.element.binding.valueSetReference",
    "differential.element.binding.valueSetUri",
  ];
  return (
    gone.some((path) => valuesAt(structure, path).length > 0) ||
    types.some(
      ({ profile, targetProfile }) => typeof profile === "string" || typeof targetProfile === "string",
    )
  );
}
