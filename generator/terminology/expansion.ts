import type { Concepts } from "./code-system.js";

/** What is known offline of a value set's members. It is finite if nothing is `open` or `unknown`. */
export interface Expansion {
  /** The codes that are surely members, by system. */
  readonly systems: Map<string, Concepts>;
  /** Systems in which other codes may be members too. */
  readonly open: Set<string>;
  /** Whether codes of any system may be members. */
  unknown: boolean;
  /** The systems in which letter case does not matter. */
  readonly anyCase: Set<string>;
}

export function emptyExpansion(unknown: boolean = false): Expansion {
  return { systems: new Map(), open: new Set(), unknown, anyCase: new Set() };
}

/** The URLs that stand for some codes of one system, with no ValueSet: https://hl7.org/fhir/R4/valueset.html#implicit */
const IMPLICIT =
  /^(http:\/\/snomed\.info\/sct)(?:\/[^?]*)?\?fhir_vs(?:=|$)|^(http:\/\/loinc\.org)\/vs(?:\/|$)/;

/** What the URL alone says of a value set that is not available. */
export function expansionByUrl(url: string): Expansion {
  const [, snomed, loinc] = IMPLICIT.exec(url) ?? [];
  const system = snomed ?? loinc;
  return system ? { ...emptyExpansion(), open: new Set([system]) } : emptyExpansion(true);
}

export function isFinite({ open, unknown }: Expansion): boolean {
  return !unknown && open.size === 0;
}

function mayHoldMore(expansion: Expansion, system: string): boolean {
  return expansion.unknown || expansion.open.has(system);
}

function mentioned(expansion: Expansion): string[] {
  return [...expansion.systems.keys(), ...expansion.open];
}

export function addConcept(into: Expansion, system: string, code: string, display: string | undefined): void {
  const concepts: Concepts = into.systems.get(system) ?? new Map();
  into.systems.set(system, concepts.set(code, concepts.get(code) ?? display));
}

export function include(into: Expansion, part: Expansion): void {
  for (const [system, concepts] of part.systems) {
    for (const [code, display] of concepts) addConcept(into, system, code, display);
  }
  for (const system of part.open) into.open.add(system);
  for (const system of part.anyCase) into.anyCase.add(system);
  into.unknown ||= part.unknown;
}

export function exclude(from: Expansion, part: Expansion): void {
  for (const [system, concepts] of from.systems) {
    if (mayHoldMore(part, system)) {
      concepts.clear();
      from.open.add(system);
    }
    for (const code of part.systems.get(system)?.keys() ?? []) concepts.delete(code);
    if (concepts.size === 0) from.systems.delete(system);
  }
}

export function intersect(a: Expansion, b: Expansion): Expansion {
  const both = emptyExpansion(a.unknown && b.unknown);
  for (const system of new Set([...mentioned(a), ...mentioned(b)])) {
    if (a.anyCase.has(system) || b.anyCase.has(system)) both.anyCase.add(system);
    for (const [code, display] of a.systems.get(system) ?? []) {
      if (b.systems.get(system)?.has(code)) addConcept(both, system, code, display);
    }
    const mayAdd = (open: Expansion, other: Expansion): boolean =>
      mayHoldMore(open, system) && (mayHoldMore(other, system) || other.systems.has(system));
    if (mayAdd(a, b) || mayAdd(b, a)) both.open.add(system);
  }
  return both;
}
