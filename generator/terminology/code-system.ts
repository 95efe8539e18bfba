import type { CodeSystem, CodeSystemConcept } from "fhir/r4.js";
import { remembered } from "../common/json.js";
import { foldCode } from "../runtime/values.js";

/** Code to display. */
export type Concepts = Map<string, string | undefined>;

/** A code system, flattened, with its hierarchy. All codes in it are spelt as the code system defines them. */
export interface Hierarchy {
  readonly concepts: ReadonlyMap<string, CodeSystemConcept>;
  readonly children: ReadonlyMap<string, readonly string[]>;
  readonly parents: ReadonlyMap<string, readonly string[]>;
  readonly ignoresCase: boolean;
  /** A code as the code system spells it, or else as it is given. */
  spelling(code: string): string;
  /** A concept's values for a property, by the property's code or standard name. Undefined if there is no such property. */
  property(name: string): ((concept: CodeSystemConcept) => readonly string[]) | undefined;
}

const STANDARD_PROPERTY = "http://hl7.org/fhir/concept-properties#";

/** Where a code system does not say whether case matters, FHIR asks that codes be accepted in any case. */
export function ignoresCase({ caseSensitive }: CodeSystem): boolean {
  return caseSensitive !== true;
}

/** Whether a code system lists every code that it has. One with a grammar has more than can be listed. */
export function listsAllCodes(system: CodeSystem): boolean {
  const { content, concept, compositional, modifierExtension } = system;
  return content === "complete" && Boolean(concept?.length) && !compositional && !modifierExtension?.length;
}

function flatten(concepts: readonly CodeSystemConcept[] = []): CodeSystemConcept[] {
  return concepts.flatMap((concept) =>
    typeof concept?.code === "string" ? [concept, ...flatten(concept.concept)] : [],
  );
}

/** `supplements` add properties to the system's concepts. */
export function readHierarchy(system: CodeSystem, supplements: readonly CodeSystem[] = []): Hierarchy {
  const concepts = new Map(flatten(system.concept).map((concept) => [concept.code, concept]));
  const anyCase = ignoresCase(system);
  const spellings = new Map(anyCase ? [...concepts.keys()].map((code) => [foldCode(code, true), code]) : []);
  const spelling = (code: string): string =>
    concepts.has(code) ? code : (spellings.get(foldCode(code, anyCase)) ?? code);
  const add = (map: Map<string, string[]>, key: string, value: string): void => {
    if (!map.get(key)?.push(value)) map.set(key, [value]);
  };

  /** By the name of a property, and then by concept. */
  const properties = new Map<string, Map<string, string[]>>();
  const tableOf = (name: string): Map<string, string[]> => remembered(properties, name, () => new Map());
  const children = tableOf("child");
  const parents = tableOf("parent");
  const link = (parent: string, child: string): void => {
    add(children, parent, child);
    add(parents, child, parent);
  };
  for (const { property: declared = [], concept: listed } of [system, ...supplements]) {
    // A property has a standard meaning by its URI, whatever its code is.
    const meanings = new Map([["subsumedBy", "parent"]]);
    for (const { code, uri } of declared) {
      if (uri?.startsWith(STANDARD_PROPERTY)) meanings.set(code, uri.slice(STANDARD_PROPERTY.length));
      const meaning = meanings.get(code) ?? code;
      properties.set(code, tableOf(meaning));
    }
    for (const concept of flatten(listed)) {
      const code = spelling(concept.code);
      if (listed === system.concept) for (const child of concept.concept ?? []) link(code, child?.code);
      for (const item of concept.property ?? []) {
        const meaning = meanings.get(item.code) ?? item.code;
        const value = String(
          item.valueCoding?.code ?? Object.entries(item).find(([key]) => key.startsWith("value"))?.[1],
        );
        if (meaning === "child") link(code, spelling(value));
        else if (meaning === "parent") link(spelling(value), code);
        else add(tableOf(meaning), code, value);
        if (!properties.has(item.code)) properties.set(item.code, tableOf(meaning));
      }
    }
  }
  const property: Hierarchy["property"] = (name) => {
    if (name === "code" || name === "concept") return ({ code }) => [code];
    if (name === "display") return ({ display }) => (display ? [display] : []);
    const table = properties.get(name);
    return table && (({ code }) => table.get(code) ?? []);
  };
  return { concepts, children, parents, ignoresCase: anyCase, spelling, property };
}

function hasValue(hierarchy: Hierarchy, code: string, name: string, ...values: string[]): boolean {
  return (
    hierarchy
      .property(name)?.({ code })
      .some((value) => values.includes(value)) ?? false
  );
}

/** A deprecated concept is still active. */
export function isInactive(hierarchy: Hierarchy, code: string): boolean {
  return (
    hasValue(hierarchy, code, "inactive", "true") ||
    hasValue(hierarchy, code, "status", "retired", "inactive")
  );
}

export function isNotSelectable(hierarchy: Hierarchy, code: string): boolean {
  return hasValue(hierarchy, code, "notSelectable", "true");
}
