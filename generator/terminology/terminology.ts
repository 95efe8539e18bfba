import type { ValueSet, ValueSetComposeInclude, ValueSetExpansionContains } from "fhir/r4.js";
import { InputError, messageOf } from "../errors.js";
import type { Definition, FhirPackage, Library } from "../load/library.js";
import { filterTest, readHierarchy, type Hierarchy } from "./code-system.js";
import {
  addConcept,
  emptyExpansion,
  exclude,
  include,
  intersect,
  isFinite,
  type Expansion,
} from "./expansion.js";

/** Expands value sets from what a library holds, with no terminology server. */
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
      const expansion = isFinite(composed) ? composed : (storedExpansion(valueSet.resource) ?? composed);
      this.#expansions.set(valueSet, expansion);
      return expansion;
    } catch (error) {
      if (error instanceof InputError) throw error;
      const reason = `it, or a code system that it includes, is malformed (${messageOf(error)})`;
      throw new InputError(reason, { file: valueSet.file, element: "ValueSet.compose" }, { cause: error });
    }
  }

  /** Whether a code system says that letter case does not matter. */
  ignoresCase(system: string, from: FhirPackage): boolean {
    return this.library.resolve("CodeSystem", system, from)?.resource.caseSensitive === false;
  }

  #compose({ resource: { compose }, package: from }: Definition<"ValueSet">): Expansion {
    const expansion = emptyExpansion(!compose?.include?.length);
    for (const part of compose?.include ?? []) include(expansion, this.#part(part, from));
    for (const part of compose?.exclude ?? []) exclude(expansion, this.#part(part, from));
    return expansion;
  }

  /** Within one include, the system and each value set must all hold. */
  #part(part: ValueSetComposeInclude, from: FhirPackage): Expansion {
    const sets = (part.valueSet ?? []).map((url) => {
      const valueSet = this.library.resolve("ValueSet", url, from);
      return valueSet ? this.expand(valueSet) : emptyExpansion(true);
    });
    if (part.system) sets.unshift(this.#system(part, part.system, from));
    return sets.length > 0 ? sets.reduce(intersect) : emptyExpansion(true);
  }

  #system(part: ValueSetComposeInclude, system: string, from: FhirPackage): Expansion {
    const expansion = emptyExpansion();
    const codeSystem = this.library.resolve(
      "CodeSystem",
      part.version ? `${system}|${part.version}` : system,
      from,
    );
    const hierarchy = codeSystem && this.#hierarchy(codeSystem);
    if (part.concept?.length) {
      for (const { code, display } of part.concept) {
        if (typeof code === "string")
          addConcept(expansion, system, code, display ?? hierarchy?.concepts.get(code)?.display);
      }
      return expansion;
    }
    const tests = hierarchy ? (part.filter ?? []).map((filter) => filterTest(filter, hierarchy)) : [];
    const isComplete = codeSystem?.resource.content === "complete" && Boolean(hierarchy?.concepts.size);
    if (!isComplete || tests.includes(undefined)) expansion.open.add(system);
    if (!isComplete && part.filter?.length) return expansion;
    for (const concept of hierarchy?.concepts.values() ?? []) {
      if (tests.every((test) => test?.(concept)))
        addConcept(expansion, system, concept.code, concept.display);
    }
    return expansion;
  }

  #hierarchy(codeSystem: Definition<"CodeSystem">): Hierarchy {
    const hierarchy = this.#hierarchies.get(codeSystem) ?? readHierarchy(codeSystem.resource);
    this.#hierarchies.set(codeSystem, hierarchy);
    return hierarchy;
  }
}

/** The expansion that a value set carries, unless it says that it is only a part. */
function storedExpansion({ expansion: stored }: ValueSet): Expansion | undefined {
  if (!stored?.contains?.length || stored.offset) return undefined;
  const isPartial =
    stored.extension?.some(
      ({ url, valueBoolean }) => /valueset-(toocostly|unclosed)$/.test(url) && valueBoolean,
    ) ||
    stored.parameter?.some(
      ({ name, valueBoolean, valueString }) => name === "limitedExpansion" && (valueBoolean ?? valueString),
    );
  const expansion = emptyExpansion();
  let count = 0;
  const visit = ({ system, code, display, contains }: ValueSetExpansionContains): void => {
    count++;
    if (system && code) addConcept(expansion, system, code, display);
    contains?.forEach(visit);
  };
  stored.contains.forEach(visit);
  return isPartial || count < (stored.total ?? 0) ? undefined : expansion;
}
