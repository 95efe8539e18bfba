// What the features of random profiles are made of.
import { CANONICAL, CORE, valueSet } from "../../support/differentials.js";
import type { Random } from "../random.js";

export type Elements = Record<string, object>;

/** What a profile says about one element of a resource. */
export interface Feature {
  elements: Elements;
  /** What a profile that derives from it may add. */
  narrower?: Elements;
  /** The extensions, datatype profiles and value sets that it names. */
  definitions?: any[];
  /** Properties for an instance, which may or may not conform. */
  sample(random: Random): object;
}

export const SYSTEM = `${CANONICAL}/codes`;
export const LETTERS = ["a", "b", "c"];
export const coding = (code: string) => ({ system: SYSTEM, code });
export const concept = (...codes: string[]) => ({ coding: codes.map(coding) });
export const UCUM = "http://unitsofmeasure.org";
export const quantity = (value: number, code: string) => ({ value, unit: code, system: UCUM, code });
export const extended = (name: string, key: string, value: unknown, base = CORE) => ({
  extension: [{ url: `${base}/${name}`, [key]: value }],
});
export const types = (...codes: string[]) => ({ type: codes.map((code) => ({ code })) });
export const capital = (text: string) => text[0]!.toUpperCase() + text.slice(1);
export const maybe = (random: Random, properties: object, chance = 0.5) =>
  random.chance(chance) ? properties : {};
export const below = (prefix: string, elements: Elements): Elements =>
  Object.fromEntries(Object.entries(elements).map(([id, rules]) => [id ? `${prefix}.${id}` : prefix, rules]));

/** Adds to what `elements` say of their root, and puts that first. */
export function withRoot(more: object, { "": root, ...children }: Elements): Elements {
  return { "": { ...more, ...root }, ...children };
}

export function cardinality(random: Random) {
  const [min, max] = random.pick(["0..0", "0..1", "0..*", "1..1", "1..*", "0..2"]).split("..");
  return { min: Number(min), max };
}

export function listOf(random: Random, key: string, item: (letter: string) => unknown): object {
  const letters = random.chance(0.6) ? LETTERS.filter(() => random.chance(0.7)) : [];
  if (letters.length === 0)
    letters.push(...Array.from({ length: random.below(4) }, () => random.pick(LETTERS)));
  return letters.length > 0 ? { [key]: letters.map(item) } : {};
}

export const CODE_SYSTEM = {
  resourceType: "CodeSystem",
  id: "codes",
  url: SYSTEM,
  status: "active",
  content: "complete",
  caseSensitive: true,
  concept: LETTERS.map((code) => ({ code })),
};

/** A value set of one letter. */
export const setOf = (name: string, code: string) =>
  valueSet(name + code, { include: [{ system: SYSTEM, concept: [{ code }] }] });
