// https://hl7.org/fhir/R4/valueset-filter-operator.html, with the two operators that R5 adds.
import type { CodeSystemConcept, ValueSetComposeIncludeFilter } from "fhir/r4.js";
import { readRegex } from "../runtime/values.js";
import type { Hierarchy } from "./code-system.js";

type ConceptTest = (concept: CodeSystemConcept) => boolean;

function reachable(start: string, links: ReadonlyMap<string, readonly string[]>): string[] {
  const found = new Set([start]);
  for (const code of found) for (const next of links.get(code) ?? []) found.add(next);
  return [...found];
}

/** The test that a filter stands for, or undefined if it cannot be applied here. */
export function filterTest(
  { property, op, value }: ValueSetComposeIncludeFilter,
  hierarchy: Hierarchy,
): ConceptTest | undefined {
  const { children, parents, spelling } = hierarchy;
  const valuesOf = hierarchy.property(property);
  if (!valuesOf || typeof value !== "string") return undefined;
  const within = (codes: readonly string[]): ConceptTest => {
    const wanted = new Set(codes.map(spelling));
    return (concept) => valuesOf(concept).some((code) => wanted.has(spelling(code)));
  };
  const outside = (codes: readonly string[]): ConceptTest => {
    const isWithin = within(codes);
    return (concept) => !isWithin(concept);
  };
  const listed = value.split(",").map((code) => code.trim());

  switch (op as string) {
    case "=":
      return within([value]);
    case "in":
      return within(listed);
    case "not-in":
      return outside(listed);
    case "exists":
      return (concept) => valuesOf(concept).length > 0 === (value === "true");
    case "regex": {
      const pattern = readRegex(value, "whole");
      return typeof pattern === "string"
        ? undefined
        : (concept) => valuesOf(concept).some((text) => pattern.test(text));
    }
  }

  // The others go by the hierarchy, which tells nothing of a code that is not in it.
  const anchor = spelling(value);
  if (!hierarchy.concepts.has(anchor)) return undefined;
  const [, ...descendants] = reachable(anchor, children);
  switch (op as string) {
    case "is-a":
      return within([anchor, ...descendants]);
    case "is-not-a":
      return outside([anchor, ...descendants]);
    case "descendent-of":
      return within(descendants);
    case "descendent-leaf":
      return within(descendants.filter((code) => !children.has(code)));
    case "child-of":
      return within(children.get(anchor) ?? []);
    case "generalizes":
      return within(reachable(anchor, parents));
    default:
      return undefined;
  }
}
