// What a ValueSet resource says apart from its includes and excludes.
import type { ValueSet, ValueSetExpansion, ValueSetExpansionContains } from "fhir/r4.js";
import { valuesAt } from "../common/json.js";
import { CORE_STRUCTURES } from "../load/core.js";
import { extensionsOf } from "../snapshot/constraints.js";
import { addConcept, emptyExpansion, type Expansion } from "./expansion.js";

export function hasModifier(valueSet: ValueSet): boolean {
  const parts = ["compose.include", "compose.exclude"].flatMap((path) => [
    path,
    `${path}.concept`,
    `${path}.filter`,
  ]);
  const holders = [valueSet, ...["compose", ...parts].flatMap((path) => valuesAt(valueSet, path))];
  return holders.some((holder) => valuesAt(holder, "modifierExtension").length > 0);
}

/** The values that a value set gives a parameter of its own expansion. */
export function expansionParameter({ compose }: ValueSet, name: string): unknown[] {
  const valuesOf = (part: object | undefined): unknown[] =>
    Object.entries(part ?? {}).flatMap(([key, value]) => (key.startsWith("value") ? [value] : []));
  return extensionsOf(compose, `${CORE_STRUCTURES}valueset-expansion-parameter`)
    .filter((parameter) => valuesOf(extensionsOf(parameter, "name")[0]).includes(name))
    .flatMap((parameter) => valuesOf(extensionsOf(parameter, "value")[0]));
}

export function isActiveOnly(valueSet: ValueSet): boolean {
  return (
    valueSet.compose?.inactive === false ||
    expansionParameter(valueSet, "activeOnly").map(String).includes("true")
  );
}

export function saysItIsPartial({ extension = [], parameter = [] }: ValueSetExpansion): boolean {
  return (
    extension.some(({ url, valueBoolean }) => /valueset-(toocostly|unclosed)$/.test(url) && valueBoolean) ||
    parameter.some(
      ({ name, valueBoolean, valueString, valueInteger }) =>
        (name === "limitedExpansion" || name === "filter") && (valueBoolean ?? valueString ?? valueInteger),
    )
  );
}

/** The expansion that a value set carries, unless it says that it is only a part. */
export function storedExpansion(valueSet: ValueSet): Expansion | undefined {
  const { expansion: stored } = valueSet;
  if (!stored?.contains?.length || stored.offset) return undefined;
  const activeOnly = isActiveOnly(valueSet);
  const expansion = emptyExpansion();
  let count = 0;
  const visit = (entry: ValueSetExpansionContains): void => {
    const { system, code, display, contains } = entry;
    count++;
    // An abstract entry is there for navigation, and is no value that can be chosen.
    if (system && code && !entry.abstract && !(activeOnly && entry.inactive)) {
      addConcept(expansion, system, code, display);
      if (extensionsOf(entry, `${CORE_STRUCTURES}valueset-caseSensitive`)[0]?.valueBoolean === false)
        expansion.anyCase.add(system);
    }
    contains?.forEach(visit);
  };
  stored.contains.forEach(visit);
  return saysItIsPartial(stored) || count < (stored.total ?? 0) ? undefined : expansion;
}
