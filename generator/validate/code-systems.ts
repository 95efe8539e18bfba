import type { Check } from "../../packages/runtime/src/guards/index.js";
import type { FhirPackage, Library } from "../load/library.js";
import { readHierarchy } from "../terminology/code-system.js";

interface KnownCodes {
  readonly has: (code: string) => boolean;
  readonly versions: readonly unknown[];
  /** Whether codes may have been added since, as they have to R4's copies of what others maintain. */
  readonly mayBeStale: boolean;
}

const MAX_KNOWN = 10_000;

/** Holds each Coding to its code system, where the library has all of that. */
export function codingCheck(library: Library): Check {
  const packages = [...library.packages, library.core];
  const known = new Map<string, KnownCodes | "value set" | "unknown">();
  const lookUp = (system: string): KnownCodes | "value set" | "unknown" => {
    const has = (kind: "CodeSystem" | "ValueSet"): boolean =>
      packages.some((from) => from.find(kind, system).length > 0);
    const found = has("CodeSystem")
      ? codesOf(system, packages, library.core)
      : system.includes("/ValueSet/") && has("ValueSet") && "value set";
    // The URLs come from instances, so there is no end to them.
    if (known.size >= MAX_KNOWN) known.clear();
    known.set(system, found || "unknown");
    return found || "unknown";
  };

  return ({ system, code, version }, run) => {
    if (typeof system !== "string") return;
    const codes = known.get(system) ?? lookUp(system);
    if (codes === "value set") {
      run.error("value", "code-system", "This is a value set. Name the code system of the code.", "system");
    } else if (codes !== "unknown" && typeof code === "string" && !codes.has(code)) {
      const isSure = !codes.mayBeStale && (version === undefined || codes.versions.includes(version));
      const message = `The code is not in ${isSure ? "" : "the loaded version of "}the code system ${system}.`;
      run[isSure ? "error" : "warn"]("code-invalid", "code-system", message, "code");
    }
  };
}

/** The codes of every version that is loaded. Undefined unless each is complete. */
function codesOf(url: string, packages: readonly FhirPackage[], core: FhirPackage): KnownCodes | undefined {
  const definitions = packages.flatMap((from) => from.find("CodeSystem", url));
  const systems = definitions.map(({ resource }) => resource);
  if (systems.some(({ content, concept }) => content !== "complete" || !concept?.length)) return undefined;
  const ignoresCase = systems.some(({ caseSensitive }) => caseSensitive !== true);
  const fold = (code: string): string => (ignoresCase ? code.toLowerCase() : code);
  const codes = new Set(systems.flatMap((system) => [...readHierarchy(system).concepts.keys()].map(fold)));
  const isOwnedByFhir = url.startsWith("http://hl7.org/fhir/") && !url.includes("/sid/");
  return {
    has: (code) => codes.has(fold(code)),
    versions: systems.map(({ version }) => version),
    mayBeStale: !isOwnedByFhir && definitions.every((definition) => definition.package === core),
  };
}
