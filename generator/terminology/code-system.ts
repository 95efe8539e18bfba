import type { CodeSystem, CodeSystemConcept, ValueSetComposeIncludeFilter } from "fhir/r4.js";

/** Code to display. */
export type Concepts = Map<string, string | undefined>;

/** A complete code system, flattened, with its hierarchy. */
export interface Hierarchy {
  readonly concepts: ReadonlyMap<string, CodeSystemConcept>;
  readonly children: ReadonlyMap<string, readonly string[]>;
  readonly parents: ReadonlyMap<string, readonly string[]>;
}

export function readHierarchy(system: CodeSystem): Hierarchy {
  const concepts = new Map<string, CodeSystemConcept>();
  const children = new Map<string, string[]>();
  const parents = new Map<string, string[]>();
  const add = (map: Map<string, string[]>, key: string, code: string): void => {
    if (!map.get(key)?.push(code)) map.set(key, [code]);
  };
  const link = (parent: string, child: string): void => {
    add(children, parent, child);
    add(parents, child, parent);
  };
  const visit = (concept: CodeSystemConcept, parent?: string): void => {
    if (typeof concept?.code !== "string") return;
    concepts.set(concept.code, concept);
    if (parent !== undefined) link(parent, concept.code);
    for (const { code, valueCode } of concept.property ?? []) {
      if (valueCode && code === "child") link(concept.code, valueCode);
      if (valueCode && (code === "parent" || code === "subsumedBy")) link(valueCode, concept.code);
    }
    for (const child of concept.concept ?? []) visit(child, concept.code);
  };
  for (const concept of system.concept ?? []) visit(concept);
  return { concepts, children, parents };
}

function reachable(start: string, links: ReadonlyMap<string, readonly string[]>): Set<string> {
  const found = new Set([start]);
  for (const code of found) for (const next of links.get(code) ?? []) found.add(next);
  return found;
}

/** The test that a filter stands for, or undefined if it cannot be applied here. */
export function filterTest(
  { property, op, value }: ValueSetComposeIncludeFilter,
  hierarchy: Hierarchy,
): ((concept: CodeSystemConcept) => boolean) | undefined {
  const valuesOf = (concept: CodeSystemConcept): readonly string[] => {
    if (property === "code" || property === "concept") return [concept.code];
    if (property === "display") return concept.display ? [concept.display] : [];
    if (property === "parent") return hierarchy.parents.get(concept.code) ?? [];
    if (property === "child") return hierarchy.children.get(concept.code) ?? [];
    return (concept.property ?? [])
      .filter(({ code }) => code === property)
      .map((item) =>
        String(item.valueCoding?.code ?? Object.entries(item).find(([key]) => key.startsWith("value"))?.[1]),
      );
  };
  const within = (codes: Set<string>) => (concept: CodeSystemConcept) =>
    valuesOf(concept).some((code) => codes.has(code));
  const outside = (codes: Set<string>) => (concept: CodeSystemConcept) => !within(codes)(concept);
  const listed = (): Set<string> => new Set(value.split(",").map((code) => code.trim()));
  if (typeof value !== "string") return undefined;

  switch (op) {
    case "=":
      return within(new Set([value]));
    case "in":
      return within(listed());
    case "not-in":
      return outside(listed());
    case "is-a":
      return within(reachable(value, hierarchy.children));
    case "is-not-a":
      return outside(reachable(value, hierarchy.children));
    case "descendent-of":
      return within(new Set([...reachable(value, hierarchy.children)].slice(1)));
    case "generalizes":
      return within(reachable(value, hierarchy.parents));
    case "exists":
      return (concept) => valuesOf(concept).length > 0 === (value === "true");
    case "regex":
      try {
        const pattern = new RegExp(`^(?:${value})$`);
        return (concept) => valuesOf(concept).some((text) => pattern.test(text));
      } catch {
        return undefined;
      }
    default:
      return undefined;
  }
}
