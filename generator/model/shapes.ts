import { lazy } from "../common/lazy.js";
import { declaresType, type Rules } from "../snapshot/differential.js";
import type { ElementNode } from "../snapshot/element.js";
import type { Layer } from "../snapshot/layers.js";
import type { Models } from "./models.js";
import { word } from "./naming/identifiers.js";
import { fieldNamed } from "./queries.js";
import type { Field, Shape, Structure, Value } from "./types.js";
// eslint-disable-next-line import-x/no-cycle -- A shape holds values and a value has a shape, so each builds the other.
import { variantsOf } from "./values.js";

/** Where in a definition the model is being built. */
export interface Site {
  readonly models: Models;
  readonly owner: Structure;
  /** The element id. */
  readonly id: string;
  /** What the name of a shape here adds to the owner's. */
  readonly suffix: string;
  /** The shapes that lead here, the outermost first. */
  readonly enclosing?: readonly Shape[];
}

export function rulesOf(layers: readonly Layer[]): Set<Rules> {
  return new Set(layers.map(({ rules }) => rules));
}

/** What is built from the same layers, or from more, says the same or more. */
export function covers(
  candidate: { readonly layers: ReadonlySet<Rules> },
  layers: ReadonlySet<Rules>,
): boolean {
  for (const rules of layers) if (!candidate.layers.has(rules)) return false;
  return true;
}

function shapeLayers(node: ElementNode): Set<Rules> {
  return rulesOf(node.layers.filter(({ rules }) => rules.children.size > 0));
}

/** The rules that declare a node's properties: the root of its type, or a backbone element. */
function declarationOf(node: ElementNode, isPrimitive: boolean): Rules | undefined {
  const declared = new Set([...node.childLayers.values()].map(([first]) => first?.rules));
  const declares = (rules: Rules): boolean =>
    declaresType(rules.source) &&
    (rules.names.length === 0 || [...rules.children.values()].some((child) => declared.has(child)));
  // A primitive's are Element's. In R5 that derives from Base, which has none.
  if (isPrimitive) return node.layers.find(({ rules }) => rules.source.resource.type !== "Base")?.rules;
  return node.layers.findLast(({ rules }) => declares(rules))?.rules;
}

/** The shape of a value: one that exists already, unless the value says more of its children than any of those. */
export function shapeOf(
  site: Site,
  node: ElementNode,
  isPrimitive: boolean,
  inherited: readonly Value[],
): Shape | undefined {
  const declaration = declarationOf(node, isPrimitive);
  if (!declaration) return undefined;
  const base = site.models.declaredShape(declaration);
  const layers = shapeLayers(node);
  // A primitive's `value` is the JSON property itself, and no part of its `_key` sibling.
  if (isPrimitive) {
    for (const rules of layers)
      if (
        declaresType(rules.source)
          ? rules.names.length === 0 && !base.layers.has(rules)
          : rules.children.size === 1 && rules.children.has("value")
      )
        layers.delete(rules);
  }
  const known = [
    ...new Set([base, ...inherited.flatMap(({ shape }) => (shape?.base === base ? [shape] : []))]),
  ];
  const isRoot = site.suffix === "" && base.owner !== site.owner && !isPrimitive;
  const same = known.findLast(
    (shape) => covers(shape, layers) && (shape !== base || !needsStrictShape(site, node)),
  );
  if (same && !isRoot) return same;
  // Rules that apply again further down would otherwise give new shapes without end.
  const recurring = site.enclosing?.find(
    (shape) =>
      shape !== base &&
      shape.base === base &&
      shape.layers.size === layers.size &&
      covers(shape, layers) &&
      shape.inherits.every((other) => known.includes(other)),
  );
  if (recurring) return recurring;
  return createShape(
    isPrimitive ? { ...site, suffix: `${site.suffix}Element` } : site,
    node,
    layers,
    base,
    known,
  );
}

/** The shape that `node` declares, if `base` is undefined, or one that constrains `base`. */
export function createShape(
  site: Site,
  node: ElementNode,
  layers: ReadonlySet<Rules> = shapeLayers(node),
  base?: Shape,
  inherits: readonly Shape[] = [],
): Shape {
  const fields = lazy((): Field[] =>
    node.children
      .filter(({ name }) => !base || fieldNamed(base, name.replace("[x]", "")))
      .map((child) => fieldOf({ ...site, enclosing: [...(site.enclosing ?? []), shape] }, child, inherits)),
  );
  const shape: Shape = {
    owner: site.owner,
    id: site.id,
    type: base?.type ?? site.id,
    inherits,
    invariants: base ? [] : node.constraints.invariants,
    layers,
    get name() {
      return site.models.nameOf(site.owner, site.id, site.suffix);
    },
    get base() {
      return base ?? shape;
    },
    get fields() {
      return fields();
    },
  };
  return shape;
}

/** Whether `requireValues` has something to add to a backbone element that the profile leaves as it is. */
export function needsStrictShape({ models, owner }: Site, node: ElementNode): boolean {
  const hasRequired = (parent: ElementNode): boolean =>
    !parent.referenced &&
    parent.declaration.children.size > 0 &&
    parent.declaration.names.length > 0 &&
    parent.types.some((use) =>
      parent.variant(use).children.some((child) => child.min > 0 || hasRequired(child)),
    );
  return owner.base !== owner && models.requiresValues(owner) && hasRequired(node);
}

function fieldOf(parent: Site, node: ElementNode, inherits: readonly Shape[]): Field {
  const name = node.name.replace("[x]", "");
  const site = { ...parent, id: `${parent.id}.${node.name}`, suffix: parent.suffix + word(name) };
  const layers = rulesOf([...node.layers, ...node.typeSlices]);
  const requiresValue = node.min > 0 && site.models.requiresValues(site.owner);
  const inherited = inherits.flatMap((shape) => fieldNamed(shape, name) ?? []);
  const same = inherited.findLast((field) => covers(field, layers) && field.requiresValue === requiresValue);
  if (same && (same !== inherited[0] || !needsStrictShape(site, node))) return same;

  const { min, max, mustSupport, short, definition, isChoice, isList, isModifier } = node;
  // Guides leave rules below elements that they prohibit. No guard is written for those, so they get no shapes.
  const prohibited = max === 0 ? inherited[0] : undefined;
  const variants = lazy(
    () =>
      prohibited?.variants ??
      variantsOf(
        site,
        node,
        inherited.flatMap((field) => field.variants),
      ),
  );
  return {
    ...{
      name,
      min,
      max,
      mustSupport,
      short,
      definition,
      isChoice,
      isList,
      isModifier,
      requiresValue,
      layers,
    },
    get variants() {
      return variants();
    },
  };
}
