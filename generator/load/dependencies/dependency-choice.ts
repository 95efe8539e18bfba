import { splitCanonical } from "../../common/canonical.js";
import { compareText } from "../../common/json.js";
import type { FhirVersion } from "../../versions/index.js";
import { isReadableAs, isSurelyOlder, versionsAmong } from "../fhir-version.js";
import { type Definition, type DefinitionKind, isCorePackage } from "../library.js";
import { isFhirItself } from "../packages/manifest.js";
import type { Candidate, Outcome, PackageFinder } from "../packages/package-finder.js";
import type { LoadedPackage } from "../packages/package.js";
import { bestMatch, compareVersions, isSameId, type Requirement } from "../packages/versions.js";
import type { Reference } from "./canonical-references.js";
import { HOME, isCommonPackage, isExternal, isNamedAfterUrl, chanceOfHolding } from "./guess-package.js";
import { isNewHomeOf, updatesCore } from "./newer-than-core.js";
import { crossVersionId, versionOf } from "./resolve.js";

/** A dependency that a package declares. */
export interface Edge {
  readonly owner: LoadedPackage;
  readonly requirement: Requirement;
  /** Its id, without the suffix of the edition for the run's FHIR version. */
  readonly guide: string;
  /** Unset until it is tried. */
  outcome?: Outcome;
}

/** A reference with what its package can see. */
export interface Search {
  readonly reference: Reference;
  readonly from: LoadedPackage;
  readonly visible: readonly LoadedPackage[];
  /** What the visible packages declare, nearest first. */
  readonly edges: readonly Edge[];
}

/** Whether the reference asks for another version than the one that was found. */
export function missesPin({ canonical }: Reference, found: Definition<DefinitionKind>): boolean {
  const { version } = splitCanonical(canonical);
  return version !== undefined && !bestMatch(version, [versionOf(found)]);
}

/** The dependencies that would answer in place of `found`: in the pinned version, or from nearer by. */
export function betterThan(found: Definition<DefinitionKind>, { reference, from, edges }: Search): Edge[] {
  const { version } = splitCanonical(reference.canonical);
  const isSameGuide = ({ requirement }: Edge): boolean => isSameId(requirement.id, found.package.id);
  if (version !== undefined && !missesPin(reference, found)) return [];
  const pinned = edges.filter(
    (edge) =>
      version !== undefined &&
      bestMatch(edge.requirement.version, [version]) &&
      (isSameGuide(edge) || chanceOfHolding(edge.requirement, reference) >= HOME),
  );
  if (isCorePackage(found.package)) return [...pinned, ...newHomesOf(found, edges)];
  return [...pinned, ...(found.package === from ? [] : edges.filter(isSameGuide).slice(0, 1))];
}

/** The nearest declaration of HL7's terminology package, and of its extensions package. */
export function coreUpdatesAmong(edges: readonly Edge[]): Edge[] {
  const updates = edges.filter(({ requirement }) => updatesCore(requirement.id));
  return updates.filter((edge) => isFirstOfItsGuide(edge, updates));
}

/** The declared package that replaces this definition of the core, if there is one. */
export function newHomesOf(found: Definition<DefinitionKind>, edges: readonly Edge[]): Edge[] {
  return coreUpdatesAmong(edges).filter(({ requirement }) => isNewHomeOf(found, requirement.id));
}

/** The dependencies worth trying for what was not found: likeliest first, and nearest first among equals. */
export function mightHold({ reference, from, visible, edges }: Search): Edge[] {
  if (isExternal(reference)) return [];
  const { version } = splitCanonical(reference.canonical);
  const isPinned = ({ requirement }: Edge): boolean => requirement.version === version;
  const scored = edges
    .map((edge) => ({ edge, score: chanceOfHolding(edge.requirement, reference) }))
    .sort((a, b) => b.score - a.score || Number(isPinned(b.edge)) - Number(isPinned(a.edge)));

  const homes = scored.filter(({ score }) => score >= HOME);
  const isHomeMissing = homes.some(({ edge }) => edge.outcome && !edge.outcome.package);
  // Outside HL7, a package's id may match the URL by chance, so the search goes on if it lacks the definition.
  const isHomeCertain =
    /^https?:\/\/([\w.]+\.)?hl7\.org\//.test(reference.canonical) &&
    (homes.length > 0 ||
      visible.some((seen) => isNamedAfterUrl(seen.id) && chanceOfHolding(seen, reference) >= HOME));
  // Many code systems are in no package at all, so only likely packages are tried for one.
  const others = scored.filter(
    ({ edge, score }) => score >= 0 && (score > 0 || reference.kind !== "CodeSystem" || edge.owner === from),
  );
  const worthTrying = (isHomeMissing || isHomeCertain ? homes : others).map(({ edge }) => edge);
  return worthTrying.filter(
    (edge) => !isCommonPackage(edge.requirement.id) || isFirstOfItsGuide(edge, worthTrying),
  );
}

function isFirstOfItsGuide(edge: Edge, edges: readonly Edge[]): boolean {
  return edge === edges.find(({ guide }) => guide === edge.guide);
}

/** Of the dependencies that were tried in vain, the missing ones that are worth telling the user about. */
export function toBlame(tried: readonly Edge[], { reference, from }: Search): Edge[] {
  const missing = tried.filter(({ outcome }) => !outcome?.package);
  return missing.filter((edge) => {
    const isHome = chanceOfHolding(edge.requirement, reference) >= HOME;
    const mayLeadThere = edge.owner === from && reference.kind !== "CodeSystem";
    return (
      isFirstOfItsGuide(edge, missing) && (isHome || mayLeadThere || !isNamedAfterUrl(edge.requirement.id))
    );
  });
}

/**
 * Packages at hand that `from` may use without declaring them, best first. Loose definitions may use any in
 * the packages folders. A package gets only its parents from there, and what the IG publisher adds unasked.
 */
export async function undeclaredCandidates(
  { reference, from, visible, edges }: Search,
  finder: PackageFinder,
  fhirVersion: FhirVersion,
): Promise<Candidate[]> {
  if (isExternal(reference)) return [];
  const { version: pin } = splitCanonical(reference.canonical);
  const companions = await Promise.all(fhirVersion.companions.map((id) => finder.local(id)));
  const inFolders = [...new Set([...(await finder.inFolders()), ...companions.flat()])]
    .filter(({ manifest }) => !isSurelyOlder(manifest) && !isFhirItself(manifest.id))
    .map(({ manifest, load }) => ({ ...manifest, load }));
  const id = crossVersionId(fhirVersion);
  const crossVersion = (await finder.atHand(id)).map((candidate) => ({ ...candidate, id, fhirVersions: [] }));
  const isForOther = ({ fhirVersions }: { fhirVersions: readonly string[] }): boolean =>
    fhirVersions.length > 0 &&
    !versionsAmong(fhirVersions).some((stated) => isReadableAs(stated, fhirVersion));

  function isAllowed(id: string, score: number): boolean {
    if (!from.hasManifest)
      return score >= (reference.kind === "CodeSystem" && isNamedAfterUrl(id) ? HOME : 0);
    return (
      score >= HOME &&
      (reference.isParent || isCommonPackage(id)) &&
      ![...visible, ...edges.map(({ requirement }) => requirement)].some((known) => isSameId(known.id, id))
    );
  }

  return [...inFolders, ...crossVersion]
    .map((candidate) => ({ ...candidate, score: chanceOfHolding(candidate, reference) }))
    .filter(({ id, score }) => isAllowed(id, score))
    .sort(
      (a, b) =>
        Number(b.version === pin) - Number(a.version === pin) ||
        b.score - a.score ||
        Number(isForOther(a)) - Number(isForOther(b)) ||
        compareText(a.id, b.id) ||
        compareVersions(b.version, a.version),
    );
}
