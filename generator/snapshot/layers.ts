import type { Rules } from "./differential.js";
import { upperFirst } from "./types.js";

/**
 * How far one definition's rules apply to an element.
 * - `own`: they are about this very element.
 * - `common`: they are about the element that this one slices, so they bind its values but not their number.
 * - `root`: they are the root of the element's type, or of a profile on that type.
 */
export type Role = "own" | "common" | "root";

export interface Layer {
  readonly rules: Rules;
  readonly role: Role;
  /** Set where the rules are for one type of a choice only. */
  readonly variant?: string;
}

export function asCommon(layer: Layer): Layer {
  return layer.role === "own" ? { ...layer, role: "common" } : layer;
}

/** A child's name as its declaration has it, and the layers that speak of it, the declaration first. */
export type ChildLayers = Map<string, Layer[]>;

/**
 * Sorts the children of `parents` by the element that they speak of. A name that no earlier layer has
 * declares an element if `mayDeclare` says so, and is left out otherwise.
 */
export function groupChildren(parents: readonly Rules[], mayDeclare: (rules: Rules) => boolean): ChildLayers {
  const groups: ChildLayers = new Map();
  for (const parent of parents) {
    for (const [name, rules] of parent.children) {
      const found = findChild(groups, name);
      if (found) found.layers.push({ rules, role: "own", ...(found.variant && { variant: found.variant }) });
      else if (mayDeclare(parent)) groups.set(name, [{ rules, role: "own" }]);
    }
  }
  return groups;
}

/** Finds an element by its name, or a choice by the name of a variant: `valueQuantity` for `value[x]`. */
export function findChild(
  groups: ChildLayers,
  name: string,
): { layers: Layer[]; variant?: string } | undefined {
  const layers = groups.get(name) ?? groups.get(`${name}[x]`);
  if (layers) return { layers };
  for (const [choice, choiceLayers] of groups) {
    if (!choice.endsWith("[x]") || !name.startsWith(choice.slice(0, -3))) continue;
    const variant = choiceLayers[0]?.rules.statements[0]?.type?.find(
      ({ code }) => upperFirst(code) === name.slice(choice.length - 3),
    );
    if (variant) return { layers: choiceLayers, variant: variant.code };
  }
  return undefined;
}
