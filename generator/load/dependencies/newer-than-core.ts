// HL7 moved its terminology and its extensions out of the specification. The core's copies are frozen.
import { urlOf } from "../../common/canonical.js";
import { remembered } from "../../common/json.js";
import { memoize } from "../../common/lazy.js";
import { type Definition, type DefinitionKind, type FhirPackage, isCorePackage } from "../library.js";
import { type Reference, referencesOf } from "./canonical-references.js";

const TERMINOLOGY_BASE = "http://terminology.hl7.org/";
const TERMINOLOGY = /^hl7\.terminology(\.r\d+b?)?$/i;
const EXTENSIONS = /^hl7\.fhir\.uv\.extensions(\.r\d+b?)?$/i;

/** Whether a package carries later editions of definitions that the core has too. */
export function updatesCore(id: string): boolean {
  return TERMINOLOGY.test(id) || EXTENSIONS.test(id);
}

/** Whether a package is where this definition of the core is kept now, or the codes that it includes are. */
export function isNewHomeOf(found: Definition<DefinitionKind>, id: string): boolean {
  const { resource } = found;
  const url = resource.url ?? "";
  if (TERMINOLOGY.test(id)) return url.startsWith(TERMINOLOGY_BASE) || terminologyIn(found).length > 0;
  if (!EXTENSIONS.test(id) || url.startsWith(TERMINOLOGY_BASE)) return false;
  return resource.resourceType === "StructureDefinition"
    ? resource.type === "Extension" && resource.derivation === "constraint"
    : extensionTerminology(found.package).has(url);
}

/** What a value set takes whole, or by filter, from HL7's terminology. */
function terminologyIn(definition: Definition<DefinitionKind>): Reference[] {
  if (definition.resource.resourceType !== "ValueSet") return [];
  return referencesOf(definition).filter(({ canonical }) => canonical.startsWith(TERMINOLOGY_BASE));
}

const adopted = new WeakMap<FhirPackage, Map<unknown, unknown>>();

/**
 * A value set that only the core has, but whose codes are in a terminology package among `packages`, counts as
 * that package's. It then expands to the newer codes, and the copy that the core's own types bind stays as it is.
 */
export function withNewerCodes<Kind extends DefinitionKind>(
  found: Definition<Kind>,
  packages: readonly FhirPackage[],
): Definition<Kind> {
  const home = isCorePackage(found.package) && packages.find(({ id }) => TERMINOLOGY.test(id));
  if (
    !home ||
    !terminologyIn(found).some(({ kind, canonical }) => home.find(kind, urlOf(canonical)).length > 0)
  )
    return found;
  const ofHome = adopted.get(home) ?? new Map<unknown, unknown>();
  adopted.set(home, ofHome);
  return remembered(ofHome, found, () => ({ ...found, package: home })) as Definition<Kind>;
}

/** The value sets that the core's extensions bind and its own types do not, and their code systems. */
const extensionTerminology = memoize((core: FhirPackage): Set<string> => {
  const [ofExtensions, ofTypes] = [new Set<string>(), new Set<string>()];
  for (const { resource } of core.list("StructureDefinition")) {
    for (const { binding } of resource.differential?.element ?? []) {
      if (binding?.valueSet)
        (resource.type === "Extension" ? ofExtensions : ofTypes).add(urlOf(binding.valueSet));
    }
  }
  const valueSets = [...ofExtensions].filter((url) => !ofTypes.has(url));
  const included = valueSets.flatMap((url) => core.find("ValueSet", url)).flatMap(referencesOf);
  return new Set([...valueSets, ...included.map(({ canonical }) => urlOf(canonical))]);
});
