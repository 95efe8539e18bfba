import type { FhirPackage, Library } from "../load/library.js";
import { readHierarchy } from "../terminology/code-system.js";
import type { KnownCodes, SystemFacts } from "./coding-check.js";

/** What a library knows of the URL that a Coding gives as its system. */
export function systemIn(library: Library, url: string): SystemFacts {
  const packages = [...library.packages, library.core];
  const has = (kind: "CodeSystem" | "ValueSet"): boolean =>
    packages.some((from) => from.find(kind, url).length > 0);
  if (has("CodeSystem")) return codesOf(url, packages, library.core) ?? "unknown";
  return url.includes("/ValueSet/") && has("ValueSet") ? "value set" : "unknown";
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
    codes,
    ignoresCase,
    versions: systems.map(({ version }) => version),
    mayBeStale: !isOwnedByFhir && definitions.every((definition) => definition.package === core),
  };
}
