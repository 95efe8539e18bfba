// HL7 moved its terminology and its extensions out of the specification. R4's copies are frozen at 2019.
import { urlOf } from "../../common/canonical.js";
import { corePackage } from "../core.js";
import type { Definition, DefinitionKind } from "../library.js";
import { referencesOf } from "./canonical-references.js";

const TERMINOLOGY = /^hl7\.terminology(\.r\d+b?)?$/i;
const EXTENSIONS = /^hl7\.fhir\.uv\.extensions(\.r\d+b?)?$/i;

/** Whether a package carries later editions of definitions that base R4 has too. */
export function updatesCore(id: string): boolean {
  return TERMINOLOGY.test(id) || EXTENSIONS.test(id);
}

/** Whether a package is where this definition of base R4 is kept now. */
export function isNewHomeOf({ resource }: Definition<DefinitionKind>, id: string): boolean {
  const url = resource.url ?? "";
  if (url.startsWith("http://terminology.hl7.org/")) return TERMINOLOGY.test(id);
  if (!EXTENSIONS.test(id)) return false;
  return resource.resourceType === "StructureDefinition"
    ? resource.type === "Extension" && resource.derivation === "constraint"
    : extensionTerminology().has(url);
}

let boundByExtensions: Set<string> | undefined;

/** The value sets that R4's extensions bind and its own types do not, and their code systems. */
function extensionTerminology(): Set<string> {
  if (boundByExtensions) return boundByExtensions;
  const core = corePackage();
  const [ofExtensions, ofTypes] = [new Set<string>(), new Set<string>()];
  for (const { resource } of core.list("StructureDefinition")) {
    for (const { binding } of resource.differential?.element ?? []) {
      if (binding?.valueSet) (resource.type === "Extension" ? ofExtensions : ofTypes).add(urlOf(binding.valueSet));
    }
  }
  const valueSets = [...ofExtensions].filter((url) => !ofTypes.has(url));
  const included = valueSets.flatMap((url) => core.find("ValueSet", url)).flatMap(referencesOf);
  return (boundByExtensions = new Set([...valueSets, ...included.map(({ canonical }) => urlOf(canonical))]));
}
