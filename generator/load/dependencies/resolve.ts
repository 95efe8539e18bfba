import { splitCanonical } from "../../common/canonical.js";
import type { FhirVersion } from "../../versions/index.js";
import { CORE_STRUCTURES } from "../core.js";
import type { Definition, DefinitionKind, FhirPackage } from "../library.js";
import { bestMatch } from "../packages/versions.js";
import { withNewerCodes } from "./newer-than-core.js";

/** The packages that define the elements of one FHIR version as extensions for another. */
const CROSS_VERSION = /^hl7\.fhir\.uv\.xver-r\d+b?\.r\d+b?$/i;

/** The one for R5's elements, which guides use without declaring it. */
export function crossVersionId({ packageSuffix }: FhirVersion): string {
  return `hl7.fhir.uv.xver-r5.${packageSuffix}`;
}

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
  // A cross-version package carries the other version's code systems under the URLs of the core's.
  const last = packages.filter(({ id }, index) => index > 0 && CROSS_VERSION.test(id));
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
