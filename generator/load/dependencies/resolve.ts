import { splitCanonical } from "../../common/canonical.js";
import { CORE_STRUCTURES } from "../core.js";
import type { Definition, DefinitionKind, FhirPackage } from "../library.js";
import { bestMatch, isSameId } from "../packages/versions.js";
import { withNewerCodes } from "./newer-than-core.js";

/** Defines R5's elements as extensions for R4. */
export const CROSS_VERSION_ID = "hl7.fhir.uv.xver-r5.r4";

/** What `from` sees, nearest first: itself, its dependencies level by level, then the guides given with it. */
export function visibleFrom<Package extends FhirPackage & { readonly dependencies: readonly Package[] }>(
  from: Package,
  guides: readonly Package[],
): Package[] {
  const visible = new Set<Package>();
  for (const roots of [[from], guides.includes(from) ? guides : []]) {
    for (const root of roots) visible.add(root);
    for (const seen of visible) for (const dependency of seen.dependencies) visible.add(dependency);
  }
  return [...visible];
}

/** Finds `url` or `url|version` in the first package that has it, or else in the core. */
export function resolveAmong<Kind extends DefinitionKind>(
  kind: Kind,
  canonical: string,
  packages: readonly FhirPackage[],
  core: FhirPackage,
): Definition<Kind> | undefined {
  const { url, version } = splitCanonical(canonical);
  // The cross-version package carries R5's code systems under the URLs of R4's.
  const last = packages.filter(({ id }, index) => index > 0 && isSameId(id, CROSS_VERSION_ID));
  const searched =
    kind === "StructureDefinition" && isCoreType(url, core)
      ? [core]
      : [...packages.filter((other) => !last.includes(other)), core, ...last];
  // Within one package, the newest comes first.
  const candidates = searched.flatMap((candidate) => candidate.find(kind, url).toReversed());
  if (version === undefined) return candidates[0] && withNewerCodes(candidates[0], packages);
  if (candidates.length < 2) return candidates[0];
  const best = bestMatch(version, candidates.map(versionOf));
  return candidates.find((candidate) => versionOf(candidate) === best) ?? candidates[0];
}

/** Source repositories leave versions out, for the publisher to fill in with the package's. */
export function versionOf(definition: Definition<DefinitionKind>): string {
  const { version } = definition.resource;
  return typeof version === "string" ? version : definition.package.version;
}

function isCoreType(url: string, core: FhirPackage): boolean {
  if (!url.startsWith(CORE_STRUCTURES)) return false;
  const [definition] = core.find("StructureDefinition", url);
  return definition !== undefined && definition.resource.derivation !== "constraint";
}
