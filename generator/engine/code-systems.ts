import type { CodeSystem } from "fhir/r4.js";
import { urlOf } from "../common/canonical.js";
import { textOf, textsAt } from "../common/json.js";
import { versionOf } from "../load/dependencies/resolve.js";
import type { Definition, Library } from "../load/library.js";
import { foldCode, itemsOf, own } from "../runtime/values.js";
import { isInactive, isNotSelectable, listsAllCodes, readHierarchy } from "../terminology/code-system.js";
import {
  withoutRegion,
  type CodeStatus,
  type KnownCodes,
  type KnownVersion,
  type SystemFacts,
} from "./coding-check.js";

/** What a library knows of the URL that a Coding gives as its system. */
export function systemIn(library: Library, url: string): SystemFacts {
  const packages = [...library.packages, library.core];
  const definitions = packages.flatMap((from) => from.find("CodeSystem", url));
  if (definitions.length === 0) {
    const isValueSet =
      url.includes("/ValueSet/") && packages.some((from) => from.find("ValueSet", url).length > 0);
    if (isValueSet) return "value set";
    const forms = packages.flatMap((from) => from.find("Questionnaire", url));
    if (forms.length > 0) return { versions: forms.map(linkIdsOf), needsVersion: false, mayBeStale: false };
    const [structure] = packages.flatMap((from) => from.find("StructureDefinition", url));
    const root = textOf(structure?.resource.type)?.replace(/.*\//, "");
    return root === undefined ? "unknown" : { root };
  }
  if (definitions.every(({ resource }) => resource.content === "supplement")) return "supplement";
  if (!definitions.every(({ resource }) => listsAllCodes(resource))) return "unknown";
  const isOwnedByFhir = url.startsWith("http://hl7.org/fhir/") && !url.includes("/sid/");
  const supplements = library.guides
    .flatMap((guide) => guide.list("CodeSystem"))
    .flatMap(({ resource }) => (urlOf(textOf(resource.supplements) ?? "") === url ? [resource] : []));
  return {
    versions: definitions.map((definition) => codesOf(definition, supplements)),
    needsVersion: definitions.every(({ resource }) => resource.versionNeeded),
    mayBeStale: !isOwnedByFhir && definitions.every((definition) => definition.package === library.core),
  } satisfies KnownCodes;
}

/** For the HL7 validator, a Questionnaire is a system whose codes are its link ids. */
function linkIdsOf(definition: Definition<"Questionnaire">): KnownVersion {
  const below = (holder: unknown): string[] =>
    itemsOf(own(holder, "item")).flatMap((item) => [...textsAt(item, "linkId"), ...below(item)]);
  const codes = new Map(below(definition.resource).map((code) => [code, "active"] as const));
  return { version: versionOf(definition), ignoresCase: false, codes, displays: new Map(), language: "en" };
}

function codesOf(definition: Definition<"CodeSystem">, supplements: readonly CodeSystem[]): KnownVersion {
  const hierarchy = readHierarchy(definition.resource);
  const { concepts, ignoresCase } = hierarchy;
  const statusOf = (code: string): CodeStatus =>
    isInactive(hierarchy, code) ? "inactive" : isNotSelectable(hierarchy, code) ? "not selectable" : "active";
  const codes = new Map(
    [...concepts.keys()].map((code) => [foldCode(code, ignoresCase), statusOf(code)] as const),
  );
  const displays = new Map<string, string[]>();
  for (const listed of [concepts, ...supplements.map((supplement) => readHierarchy(supplement).concepts)]) {
    for (const [code, concept] of listed) {
      const key = foldCode(code, ignoresCase);
      const texts = [...textsAt(concept, "display"), ...textsAt(concept, "designation.value")];
      // A designation alone does not say what the display is.
      if (displays.has(key) || textOf(concept.display))
        displays.set(key, [...(displays.get(key) ?? []), ...texts]);
    }
  }
  const language = withoutRegion(textOf(definition.resource.language) ?? "en");
  return { version: versionOf(definition), ignoresCase, codes, displays, language };
}
