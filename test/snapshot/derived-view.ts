import { declaresType } from "../../generator/snapshot/differential.js";
import type { ElementNode } from "../../generator/snapshot/element.js";
import { slicingFact, sorted, unversioned, type ElementView, type TypeView } from "./views.js";

/** A root or a variant, as the snapshot stage derives it. */
export function derivedView(node: ElementNode, isRoot = true, speaks = ownRules(node)): TypeView {
  const { fixed, pattern, binding, invariants, maxLength, minValue, maxValue } = node.constraints;
  const urls = (list: readonly { url: string }[] = []) => sorted(list.map(({ url }) => unversioned(url)));
  return {
    facts: {
      profiles: urls(node.only?.profiles),
      targets: urls(node.only?.targets),
      fixed: fixed?.value,
      pattern: pattern?.value,
      minValue: minValue?.value,
      maxValue: maxValue?.value,
      maxLength,
      binding: binding?.valueSet && `${binding.strength} ${unversioned(binding.valueSet.url)}`,
      invariants: sorted(
        invariants.map(({ key, severity, expression }) => `${key} ${severity} ${expression}`),
      ),
      mustSupport: node.mustSupport,
    },
    isExpanded:
      isRoot ||
      node.layers.some(
        ({ rules }) =>
          speaks(rules.source) &&
          rules.children.size > 0 &&
          !declaresType(rules.source) &&
          rules !== node.referenced,
      ),
    children: () => new Map(node.children.map((child) => [child.name, elementView(child, speaks)])),
  };
}

type Speaks = (source: ElementNode["source"]) => boolean;

function ownRules(root: ElementNode): Speaks {
  const lineage = new Set(root.layers.map(({ rules }) => rules.source));
  return (source) => lineage.has(source);
}

function elementView(node: ElementNode, speaks: Speaks): ElementView {
  const { min, max, slicing, slices } = node;
  const discriminators = sorted(slicing?.discriminators.map(({ type, path }) => `${type}:${path}`) ?? []);
  return {
    facts: { min, max, slicing: slicingFact(node.name, slices.length, { ...slicing, discriminators }) },
    types: new Map(node.types.map((use) => [use.code, derivedView(node.variant(use), false, speaks)])),
    slices: new Map(slices.map((slice) => [slice.sliceName!.split("/").at(-1)!, elementView(slice, speaks)])),
  };
}
