import type { ElementDefinition, ElementDefinitionSlicingDiscriminator } from "fhir/r4.js";
import type { Layer } from "./layers.js";

export interface ElementSlicing {
  readonly discriminators: readonly ElementDefinitionSlicingDiscriminator[];
  readonly rules: "open" | "closed" | "openAtEnd";
  readonly ordered: boolean;
}

type Stated = NonNullable<ElementDefinition["slicing"]>;

export interface Slicings {
  /** The last that the layers state. */
  readonly slicing: ElementSlicing | undefined;
  /** By the names of their slices, the earlier ones that hold beside it. */
  readonly others: ReadonlyMap<string, ElementSlicing>;
}

const STRICTNESS = ["open", "openAtEnd", "closed"];

function refined(known: ElementSlicing | undefined, stated: Stated): ElementSlicing {
  const rules = stated.rules ?? "open";
  return {
    discriminators: stated.discriminator ?? known?.discriminators ?? [],
    rules: known && STRICTNESS.indexOf(known.rules) > STRICTNESS.indexOf(rules) ? known.rules : rules,
    ordered: Boolean(stated.ordered || known?.ordered),
  };
}

function dropsDiscriminator(known: ElementSlicing, { discriminator }: Stated): boolean {
  return known.discriminators.some(({ path }) => discriminator?.every((other) => other.path !== path));
}

const NONE: Slicings = { slicing: undefined, others: new Map() };

/**
 * A derived profile refines its parent's slicing. But a datatype's profile, the element that names it and a slice
 * around that may each slice the same list by something else, and then each slicing sorts the items by itself.
 */
export function slicingsOf(layers: readonly Layer[], isSlice: boolean): Slicings {
  let found = NONE;
  let statedAt: string | undefined;
  for (const [index, { role, rules }] of layers.entries()) {
    for (const { slicing: stated } of rules.statements) {
      if (!stated || role !== "own") continue;
      const { slicing: known, others } = found;
      const names = layers.slice(0, index).flatMap((layer) => [...layer.rules.slices.keys()]);
      const isUnrelated = !isSlice && rules.id !== statedAt && !names.some((name) => rules.slices.has(name));
      found =
        known && names.length > 0 && isUnrelated && dropsDiscriminator(known, stated)
          ? {
              slicing: refined(undefined, stated),
              others: new Map(names.map((name) => [name, others.get(name) ?? known])),
            }
          : { slicing: refined(known, stated), others };
      statedAt = rules.id;
    }
  }
  return found;
}
