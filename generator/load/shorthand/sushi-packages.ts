// Which packages SUSHI gives a project, and in what order. This follows its loadExternalDependencies.
import type { FhirVersion } from "../../versions/index.js";
import { CORE_VERSION } from "../core.js";
import { requirementsOf } from "../packages/manifest.js";
import type { Requirement } from "../packages/versions.js";
import type { SushiConfig } from "./sushi.js";

/** SUSHI lets any project use these without declaring them. */
const AUTOMATIC = ["hl7.fhir.uv.tools", "hl7.terminology", "hl7.fhir.uv.extensions"];

function guideOf(id: string): string {
  return id.toLowerCase().replace(/\.r\d$/, "");
}

export function declaredIn({ dependencies = [] }: SushiConfig): Requirement[] {
  return requirementsOf(
    dependencies.flatMap(({ packageId, version }): [string, unknown][] => {
      // The old name of a cross-version package. Its version is that of FHIR, and not of a package.
      const source = /^hl7\.fhir\.extensions\.(r\d+b?)$/i.exec(packageId ?? "")?.[1]?.toLowerCase();
      if (source) return [[`hl7.fhir.uv.xver-${source}.${releaseOf(version ?? CORE_VERSION)}`, "latest"]];
      return packageId ? [[packageId, version]] : [];
    }),
  );
}

function releaseOf(fhirVersion: string): string {
  return /^4\.[13]/.test(fhirVersion) ? "r4b" : `r${fhirVersion.charAt(0)}`;
}

/** The automatic packages that a project has not declared itself, for any FHIR version. */
export function automaticBeside(
  declared: readonly Requirement[],
  { packageSuffix }: FhirVersion,
): Requirement[] {
  return AUTOMATIC.filter((guide) => !declared.some(({ id }) => guideOf(id) === guide)).map((guide) => ({
    id: `${guide}.${packageSuffix}`,
    version: "latest",
  }));
}

/** Weakest first: tools and terminology, the other dependencies, the core, and then HL7's extensions. */
export function inPrecedence<Package extends { readonly id: string }>(
  core: Package,
  others: readonly Package[],
): Package[] {
  const rankOf = (one: Package): number => {
    const guide = guideOf(one.id);
    return one === core ? 2 : guide === "hl7.fhir.uv.extensions" ? 3 : AUTOMATIC.includes(guide) ? 0 : 1;
  };
  return [core, ...others].sort((a, b) => rankOf(a) - rankOf(b));
}
