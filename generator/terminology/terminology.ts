import type { ValueSet, ValueSetComposeInclude } from "fhir/r4.js";
import { splitCanonical, urlOf } from "../common/canonical.js";
import { remembered } from "../common/json.js";
import { InputError, messageOf } from "../errors.js";
import { CORE_STRUCTURES } from "../load/core.js";
import { versionOf } from "../load/dependencies/resolve.js";
import type { Definition, FhirPackage, Library } from "../load/library.js";
import { bestMatch } from "../load/packages/versions.js";
import { extensionsOf } from "../snapshot/constraints.js";
import { ignoresCase, isInactive, listsAllCodes, readHierarchy, type Hierarchy } from "./code-system.js";
import {
  addConcept,
  emptyExpansion,
  exclude,
  expansionByUrl,
  include,
  intersect,
  isFinite,
  type Expansion,
} from "./expansion.js";
import { filterTest } from "./filters.js";
import { answerFor, expansionFrom } from "./server-expansions.js";
import { expansionParameter, hasModifier, isActiveOnly, storedExpansion } from "./value-set.js";

/** Expands value sets from what a library holds. It asks no terminology server. */
export class Terminology {
  readonly #expansions = new Map<Definition<"ValueSet">, Expansion>();
  readonly #hierarchies = new Map<Definition<"CodeSystem">, Hierarchy>();

  constructor(readonly library: Library) {}

  expand(valueSet: Definition<"ValueSet">): Expansion {
    const known = this.#expansions.get(valueSet);
    if (known) return known;
    // What a value set that includes itself finds there.
    this.#expansions.set(valueSet, emptyExpansion(true));
    try {
      const composed = this.#compose(valueSet);
      const expansion = isFinite(composed)
        ? composed
        : (this.#stored(valueSet) ?? this.#completed(composed, valueSet));
      if (isActiveOnly(valueSet.resource)) this.#dropInactive(expansion, valueSet);
      this.#expansions.set(valueSet, expansion);
      return expansion;
    } catch (error) {
      if (error instanceof InputError) throw error;
      const reason = `it, or a code system that it includes, is malformed (${messageOf(error)})`;
      throw new InputError(reason, { file: valueSet.file, element: "ValueSet.compose" }, { cause: error });
    }
  }

  #compose({ resource, package: from }: Definition<"ValueSet">): Expansion {
    const { compose } = resource;
    // A modifier that is not understood may change what any part means.
    if (!compose?.include?.length || hasModifier(resource)) return emptyExpansion(true);
    const expansion = emptyExpansion();
    for (const part of compose.include) include(expansion, this.#part(part, resource, from));
    for (const part of compose.exclude ?? []) exclude(expansion, this.#part(part, resource, from));
    return expansion;
  }

  /** Within one include, the system and each value set must all hold. */
  #part(part: ValueSetComposeInclude, valueSet: ValueSet, from: FhirPackage): Expansion {
    const sets = (part.valueSet ?? []).map((url) => {
      const inner = this.library.resolve("ValueSet", url, from);
      if (!inner) {
        const answer = answerFor(url, this.library);
        return answer ? expansionFrom(answer) : expansionByUrl(url);
      }
      const expansion = this.expand(inner);
      return isVersionMeant(inner, url) ? expansion : opened(expansion);
    });
    if (part.system) sets.unshift(this.#system(part, part.system, valueSet, from));
    const expansion = sets.length > 0 ? sets.reduce(intersect) : emptyExpansion(true);
    // The codes that a ConceptMap adds may be of any system.
    const addsByMap = extensionsOf(part, `${CORE_STRUCTURES}valueset-select-by-map`).length > 0;
    return addsByMap ? { ...expansion, unknown: true } : expansion;
  }

  #system(part: ValueSetComposeInclude, system: string, valueSet: ValueSet, from: FhirPackage): Expansion {
    const expansion = emptyExpansion();
    const canonical = canonicalOf(system, part, valueSet);
    const codeSystem = this.library.resolve("CodeSystem", canonical, from);
    const supplements = [valueSet, part]
      .flatMap((holder) => extensionsOf(holder, `${CORE_STRUCTURES}valueset-supplement`))
      .flatMap(({ valueCanonical = "" }) => this.library.resolve("CodeSystem", valueCanonical, from) ?? [])
      .map(({ resource }) => resource)
      .filter((supplement) => urlOf(supplement.supplements ?? "") === system);
    const hierarchy =
      codeSystem &&
      (supplements.length > 0
        ? readHierarchy(codeSystem.resource, supplements)
        : this.#hierarchy(codeSystem));
    if (hierarchy?.ignoresCase) expansion.anyCase.add(system);
    if (part.concept?.length) {
      for (const { code, display } of part.concept) {
        if (typeof code !== "string") continue;
        const spelt = hierarchy?.spelling(code) ?? code;
        addConcept(expansion, system, spelt, display ?? hierarchy?.concepts.get(spelt)?.display);
      }
      return expansion;
    }
    const tests = hierarchy ? (part.filter ?? []).map((filter) => filterTest(filter, hierarchy)) : [];
    const isComplete = codeSystem !== undefined && listsAllCodes(codeSystem.resource);
    const isMeant = codeSystem && isVersionMeant(codeSystem, canonical, valueSet.compose?.lockedDate);
    if (!isComplete || !isMeant || tests.includes(undefined)) expansion.open.add(system);
    if (!isComplete && part.filter?.length) return expansion;
    for (const concept of hierarchy?.concepts.values() ?? []) {
      if (tests.every((test) => test?.(concept)))
        addConcept(expansion, system, concept.code, concept.display);
    }
    return expansion;
  }

  /** Takes out the codes that their code systems call inactive, whichever way they came in. */
  #dropInactive({ systems }: Expansion, { resource, package: from }: Definition<"ValueSet">): void {
    for (const [system, concepts] of systems) {
      const part = resource.compose?.include?.find((candidate) => candidate.system === system);
      const codeSystem = this.library.resolve("CodeSystem", canonicalOf(system, part, resource), from);
      if (!codeSystem) continue;
      const hierarchy = this.#hierarchy(codeSystem);
      for (const code of concepts.keys()) if (isInactive(hierarchy, code)) concepts.delete(code);
      if (concepts.size === 0) systems.delete(system);
    }
  }

  /** The expansion that a value set carries, with what its code systems say of letter case. */
  #stored({ resource, package: from }: Definition<"ValueSet">): Expansion | undefined {
    const expansion = storedExpansion(resource);
    for (const system of expansion?.systems.keys() ?? []) {
      const codeSystem = this.library.resolve("CodeSystem", system, from);
      if (codeSystem && ignoresCase(codeSystem.resource)) expansion?.anyCase.add(system);
    }
    return expansion;
  }

  /** A server is asked only about the includes that are open, so its answer adds to what is known. */
  #completed(composed: Expansion, valueSet: Definition<"ValueSet">): Expansion {
    const answer = answerFor(valueSet, this.library);
    if (!answer) return composed;
    const expansion = expansionFrom(answer);
    include(expansion, { ...composed, open: new Set(), unknown: false });
    return expansion;
  }

  #hierarchy(codeSystem: Definition<"CodeSystem">): Hierarchy {
    return remembered(this.#hierarchies, codeSystem, () => readHierarchy(codeSystem.resource));
  }
}

/** The same codes, where more of their systems may be members. */
function opened(expansion: Expansion): Expansion {
  return { ...expansion, open: new Set([...expansion.open, ...expansion.systems.keys()]) };
}

/** The code system that an include means: in its own version, or else in that of the value set's parameters. */
function canonicalOf(system: string, part: ValueSetComposeInclude | undefined, valueSet: ValueSet): string {
  if (part?.version) return part.version === "*" ? system : `${system}|${part.version}`;
  const pins = expansionParameter(valueSet, "system-version").map(String);
  return pins.find((pin) => urlOf(pin) === system) ?? system;
}

/** Whether a definition is the version that was asked for, and not one that stands in for it. */
function isVersionMeant(
  definition: Definition<"CodeSystem" | "ValueSet">,
  canonical: string,
  lockedDate?: string,
): boolean {
  const { version } = splitCanonical(canonical);
  if (version !== undefined) return bestMatch(version, [versionOf(definition)]) !== undefined;
  return (
    lockedDate === undefined || (definition.resource.date ?? "").slice(0, lockedDate.length) <= lockedDate
  );
}
