// The binding of a CodeableReference is about its `concept`, and its targets are about its `reference`:
// https://hl7.org/fhir/R5/references.html#CodeableReference. Once they stand there, no later stage needs to know the type.
import type { ElementDefinition } from "fhir/r4.js";
import { memoize } from "../common/lazy.js";
import { declaresType, descend, type Rules } from "./differential.js";
import type { ElementNode } from "./element.js";
import { statedTypes, type TypeUse } from "./types.js";

export const CODEABLE_REFERENCE = "CodeableReference";

/** What some rules say of a CodeableReference, as rules for its two children. Undefined if they say nothing. */
const rulesForChildren = memoize((rules: Rules): Rules | undefined => {
  const holder: Rules = { ...rules, statements: [], children: new Map(), slices: new Map(), leftOut: [] };
  const state = (name: string, statement: Omit<ElementDefinition, "path">): void => {
    const child = descend(holder, { name, slice: undefined });
    child.statements.push({ path: child.id, ...statement });
  };
  for (const { binding, type = [] } of rules.statements) {
    if (binding) state("concept", { binding });
    const references = type
      .filter(({ code }) => code === CODEABLE_REFERENCE)
      .map(({ profile, _profile, ...use }) => ({ ...use, code: "Reference" }));
    if (references.some((use) => use.targetProfile ?? use.aggregation ?? use.versioning))
      state("reference", { type: references });
  }
  return holder.children.size > 0 ? holder : undefined;
});

/** A root or variant, with the binding and targets of a CodeableReference on the children that they are about. */
export function withRulesOnChildren(node: ElementNode): ElementNode {
  if (node.only?.code !== CODEABLE_REFERENCE) return node;
  return node.withLayers(
    node.layers.flatMap((layer) => {
      const rules = rulesForChildren(layer.rules);
      return rules ? [layer, { rules, role: layer.role }] : [layer];
    }),
  );
}

/** One of an element's types as it was declared. A CodeableReference declares the targets of its `reference`. */
export function declaredUse(element: ElementNode, code: string): TypeUse | undefined {
  const moved = element.declaration.id === `${CODEABLE_REFERENCE}.reference` && element.layers[1]?.rules;
  const [statement] = moved && declaresType(moved.source) ? moved.statements : [];
  const types = moved && statement ? statedTypes(statement, moved) : element.declaredTypes;
  return types.find((use) => use.code === code);
}
