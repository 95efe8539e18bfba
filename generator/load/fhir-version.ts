import { isObject, valuesAt } from "../common/json.js";
import { InputError } from "../errors.js";
import { CORE_ID, CORE_VERSION } from "./core.js";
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

export interface OtherRelease {
  /** Such as "FHIR R5 (5.0.0)". */
  readonly label: string;
  /** R4B differs from R4 in few resources, so most of its guides work. */
  readonly usable: boolean;
  readonly isOlder: boolean;
}

/** Undefined when R4 is among the stated versions, or none of them is known. */
export function otherRelease(versions: readonly string[]): OtherRelease | undefined {
  const known = versions.flatMap((version) => {
    const release = RELEASES.find(([pattern]) => pattern.test(version))?.[1];
    return release
      ? {
          release,
          label: `FHIR ${release} (${version})`,
          usable: release === "R4B",
          isOlder: release.includes("STU"),
        }
      : [];
  });
  if (known.some(({ release }) => release === "R4")) return undefined;
  return known.find(({ usable }) => usable) ?? known[0];
}

function statesR4(versions: readonly string[]): boolean {
  return versions.some((version) => RELEASES.find(([pattern]) => pattern.test(version))?.[1] === "R4");
}

/** Whether a package is for a FHIR version before R4, as far as its manifest tells. */
export function isSurelyOlder({ fhirVersions, coreVersions = [] }: Manifest): boolean {
  return (otherRelease(fhirVersions)?.isOlder ?? false) && !statesR4(coreVersions);
}

/** Published manifests sometimes state the wrong FHIR version. The definitions and the core dependency then decide. */
export function withVersionOfContent(manifest: Manifest, entries: readonly Entry[]): Manifest {
  const { fhirVersions, coreVersions = [] } = manifest;
  const versions = entries.flatMap(({ fhirVersion }) => fhirVersion ?? []);
  const forR4 = versions.filter((version) => statesR4([version]));
  const others = versions.filter((version) => otherRelease([version]));
  const stated = otherRelease(fhirVersions);
  const isInOlderForm = (): boolean =>
    entries.some((entry) => entry.kind === "StructureDefinition" && hasOlderForm(resourceOf(entry)));
  const warned = (claim: string, fact: string): Manifest => ({
    ...manifest,
    fhirVersions: [CORE_VERSION],
    versionWarning: `The manifest of ${labelOf(manifest)} states ${claim}, but ${fact}. It is read as R4.`,
  });

  if (stated) {
    if (forR4.length > 0 && others.length === 0) return warned(stated.label, "its definitions are for R4");
    const dependsOnR4 = statesR4(coreVersions) && coreVersions.length === 1;
    return dependsOnR4 && forR4.length >= others.length && !isInOlderForm()
      ? warned(stated.label, `it depends on ${CORE_ID}`)
      : manifest;
  }
  const content = statesR4(fhirVersions) && forR4.length === 0 ? otherRelease(others) : undefined;
  if (!content?.isOlder) return manifest;
  return isInOlderForm()
    ? { ...manifest, fhirVersions: others }
    : warned("FHIR R4", `its definitions state ${content.label}`);
}

/** Throws for a guide of another FHIR version. Returns a warning for R4B. */
export function assertUsable(manifest: Manifest, file: string): string | undefined {
  const release = otherRelease(manifest.fhirVersions);
  if (!release) return undefined;
  const statement = `${labelOf(manifest)} is a guide for ${release.label}.`;
  if (!release.usable) throw new InputError(`${statement} igsmith reads FHIR R4 (4.0.1) only.`, { file });
  return `${statement} It is read as R4, which lacks some of its resources and elements.`;
}

/**
 * Throws for a loose definition of another FHIR version. People copy `fhirVersion` from old files, so when
 * `tolerant`, one that is in R4's form only gets a warning.
 */
export function checkLooseRelease(entry: Entry, tolerant: boolean): string[] {
  const release = otherRelease(entry.fhirVersion ? [entry.fhirVersion] : []);
  if (!release || release.usable) return [];
  const statement = `This definition is for ${release.label}.`;
  if (tolerant && !hasOlderForm(resourceOf(entry))) return [`${entry.file}: ${statement} It is read as R4.`];
  throw new InputError(`${statement} igsmith reads FHIR R4 (4.0.1) only.`, { file: entry.file });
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
