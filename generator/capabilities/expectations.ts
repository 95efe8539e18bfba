// https://hl7.org/fhir/R4/extension-capabilitystatement-expectation.html
import { isObject, textsAt, valuesAt } from "../common/json.js";
import type { Expectation } from "../runtime/clients.js";

export type { Expectation };

/** SHOULD-NOT and SHALL-NOT are both `NOT`: a client offers neither. */
export type Stance = Expectation | "NOT";

const ORDER: readonly Stance[] = ["NOT", "MAY", "SHOULD", "SHALL"];

export function extensionsOf(element: unknown, name: string): unknown[] {
  return valuesAt(element, "extension").filter((item) => textsAt(item, "url")[0]?.endsWith(`/${name}`));
}

/** What an element says of itself, if anything. */
export function stanceOf(element: unknown): Stance | undefined {
  const [code] = textsAt(extensionsOf(element, "capabilitystatement-expectation")[0], "valueCode");
  return code && /^(SHALL|SHOULD)[- ]?NOT$/.test(code) ? "NOT" : ORDER.find((stance) => stance === code);
}

/** The texts of a list, each with what its `_key` sibling says. */
export function textsWithStance(owner: unknown, key: string): [string, Stance | undefined][] {
  const list = (name: string): unknown[] => (isObject(owner) ? [owner[name]].flat() : []);
  const siblings = list(`_${key}`);
  return list(key).flatMap((text, index) =>
    typeof text === "string" && text.trim() ? [[text.trim(), stanceOf(siblings[index])]] : [],
  );
}

export function weaker<Level extends Stance>(a: Level, b: Level): Level {
  return ORDER.indexOf(a) < ORDER.indexOf(b) ? a : b;
}

export function stronger<Level extends Stance>(a: Level, b: Level): Level {
  return weaker(a, b) === a ? b : a;
}

export interface Declared<Item> {
  readonly name: string;
  readonly expectation: Expectation;
  readonly item: Item;
}

/** What some statements say of one kind of item. They are heard nearest first. */
export class Declarations<Item = undefined> {
  readonly #known = new Map<string, { stance: Stance; item: Item }>();

  /** The first to name an item decides whether it is prohibited. Otherwise the strongest expectation holds. */
  add(name: string, stance: Stance, item: Item): Item {
    const known = this.#known.get(name) ?? { stance, item };
    if (known.stance !== "NOT") known.stance = stronger(known.stance, stance);
    this.#known.set(name, known);
    return known.item;
  }

  get(name: string): Item | undefined {
    return this.#known.get(name)?.item;
  }

  get allowed(): Declared<Item>[] {
    return [...this.#known].flatMap(([name, { stance, item }]) =>
      stance === "NOT" ? [] : [{ name, expectation: stance, item }],
    );
  }
}
