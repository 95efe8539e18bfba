// What the engine works out about value sets for its own checks, as plain data that another thread can use.
import type { ValueSetComposeInclude } from "fhir/r4.js";
import { InputError } from "../errors.js";
import type { Definition } from "../load/library.js";
import type { Models } from "../model/models.js";
import type { ValueSet } from "../model/types.js";
import type { CodeSet } from "../runtime/guards.js";
import { emptyExpansion, isFinite, type Expansion } from "../terminology/expansion.js";
import { hasModifier } from "../terminology/value-set.js";
import type { OpenSystems } from "./code-checks.js";

/** A malformed value set that no guard enforces costs only the checks here. */
function expansionOf(valueSet: ValueSet): Expansion {
  try {
    return valueSet.expansion;
  } catch (error) {
    if (error instanceof InputError) return emptyExpansion(true);
    throw error;
  }
}

/** Null unless all of its codes are at hand. */
export function membersOf(valueSet: ValueSet): CodeSet | null {
  const expansion = expansionOf(valueSet);
  if (!isFinite(expansion) || expansion.systems.size === 0) return null;
  const codes = [...expansion.systems].map(([system, concepts]) => [system, [...concepts.keys()]] as const);
  return { url: valueSet.url, codes: Object.fromEntries(codes), anyCase: valueSet.anyCase };
}

/** Every loaded version of a value set. A guard asks by URL alone. */
export function versionsOf({ library, isUsable }: Models, url: string): Definition<"ValueSet">[] {
  return [...library.packages, library.core].flatMap((from) => from.find("ValueSet", url)).filter(isUsable);
}

/** What goes for all the loaded versions of a value set. */
export function openSystemsOf(models: Models, url: string): OpenSystems {
  const versions = versionsOf(models, url);
  const expansions = versions.map((definition) => expansionOf(models.valueSets.of(definition)));
  const open = [...new Set(expansions.flatMap((expansion) => [...expansion.open]))];
  const isKnown = versions.length > 0 && expansions.every(({ unknown }) => !unknown);
  return {
    open: isKnown ? open : undefined,
    whole: open.filter((system) => versions.every((definition) => holdsAllOf(system, definition, models))),
  };
}

function holdsAllOf(
  system: string,
  definition: Definition<"ValueSet">,
  models: Models,
  above: readonly unknown[] = [],
): boolean {
  const { resource, package: from } = definition;
  const { include = [], exclude = [] } = resource.compose ?? {};
  const mayTakeSome = (part: ValueSetComposeInclude): boolean => (part.system ?? system) === system;
  if (above.includes(definition) || hasModifier(resource) || exclude.some(mayTakeSome)) return false;
  return include.some(({ system: own, concept = [], filter = [], valueSet = [] }) => {
    const inner = valueSet.map((url) => models.resolve("ValueSet", url, from));
    return (
      (own === undefined ? inner.length > 0 : own === system) &&
      concept.length + filter.length === 0 &&
      inner.every((part) => part && holdsAllOf(system, part, models, [...above, definition]))
    );
  });
}
