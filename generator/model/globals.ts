import type { FhirPackage, Library } from "../load/library.js";
import { runTimeName } from "./versions.js";

/** By type of resource, the profiles that some guides hold every one to. Undefined if there are none. */
export function globalsOf(
  library: Library,
  guides: readonly FhirPackage[],
): Record<string, string[]> | undefined {
  const byType = new Map<string, Set<string>>();
  for (const guide of guides) {
    for (const { type, profile } of guide.globals ?? []) {
      const source = library.resolve("StructureDefinition", profile, guide);
      byType.set(
        type,
        (byType.get(type) ?? new Set<string>()).add(source ? runTimeName(library, source) : profile),
      );
    }
  }
  return byType.size > 0
    ? Object.fromEntries([...byType].map(([type, urls]) => [type, [...urls].sort()]))
    : undefined;
}
