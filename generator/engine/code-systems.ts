import { versionOf } from "../load/dependencies/resolve.js";
import type { Definition, Library } from "../load/library.js";
import { foldCode } from "../runtime/values.js";
import { isInactive, isNotSelectable, listsAllCodes, readHierarchy } from "../terminology/code-system.js";
import type { CodeStatus, KnownCodes, KnownVersion, SystemFacts } from "./coding-check.js";

/** What a library knows of the URL that a Coding gives as its system. */
export function systemIn(library: Library, url: string): SystemFacts {
  const packages = [...library.packages, library.core];
  const definitions = packages.flatMap((from) => from.find("CodeSystem", url));
  if (definitions.length === 0) {
    const isValueSet =
      url.includes("/ValueSet/") && packages.some((from) => from.find("ValueSet", url).length > 0);
    return isValueSet ? "value set" : "unknown";
  }
  if (definitions.every(({ resource }) => resource.content === "supplement")) return "supplement";
  if (!definitions.every(({ resource }) => listsAllCodes(resource))) return "unknown";
  const isOwnedByFhir = url.startsWith("http://hl7.org/fhir/") && !url.includes("/sid/");
  return {
    versions: definitions.map(codesOf),
    needsVersion: definitions.every(({ resource }) => resource.versionNeeded),
    mayBeStale: !isOwnedByFhir && definitions.every((definition) => definition.package === library.core),
  } satisfies KnownCodes;
}

function codesOf(definition: Definition<"CodeSystem">): KnownVersion {
  const hierarchy = readHierarchy(definition.resource);
  const { concepts, ignoresCase } = hierarchy;
  const statusOf = (code: string): CodeStatus =>
    isInactive(hierarchy, code) ? "inactive" : isNotSelectable(hierarchy, code) ? "not selectable" : "active";
  const codes = new Map(
    [...concepts.keys()].map((code) => [foldCode(code, ignoresCase), statusOf(code)] as const),
  );
  return { version: versionOf(definition), ignoresCase, codes };
}
