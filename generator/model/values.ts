import { urlOf } from "../common/canonical.js";
import { lazy } from "../common/lazy.js";
import { declaredUse, withRulesOnChildren } from "../snapshot/codeable-reference.js";
import { addConstraints, type Canonical, type ValueConstraints } from "../snapshot/constraints.js";
import type { ElementNode } from "../snapshot/element.js";
import { lostTellingRule } from "../snapshot/left-out.js";
import { fitsType, type TypeUse } from "../snapshot/types.js";
import { bindingInvariants } from "./conditional-bindings.js";
import { conditionOf, positionOf } from "./discriminators.js";
import { furtherRulesOf } from "./further-rules.js";
import type { Models } from "./models.js";
import { upperFirst, word } from "./naming/identifiers.js";
import { isProfile, slicesOf } from "./queries.js";
// eslint-disable-next-line import-x/no-cycle -- A shape holds values and a value has a shape, so each builds the other.
import { covers, needsStrictShape, rulesOf, shapeOf, type Site } from "./shapes.js";
import { targetsOf } from "./targets.js";
import type { Binding, Condition, ProfileUse, ResourceUse, Slice, Slicing, Value } from "./types.js";
import { isBindable } from "./value-sets.js";

const BY_URL = [{ type: "value", path: "url" }];
/** The slice that takes whatever is in no other. */
const DEFAULT_SLICE = "@default";
const LOST_RULE: Condition = { kind: "unknown", reason: "a rule that tells the slice makes no sense" };

/** The values of an element: one for each type of a choice, else one. */
export function variantsOf(site: Site, node: ElementNode, inherited: readonly Value[]): Value[] {
  if (!node.isChoice) return [valueOf(site, node, soleType(node), node.name, inherited)];
  // A fixed or pattern value rules out the types that cannot hold it.
  const literal = node.constraints.fixed ?? node.constraints.pattern;
  const fitting = node.types.filter(
    ({ code }) => literal && fitsType(literal, code, site.models.snapshots.isA),
  );
  return (fitting.length > 0 ? fitting : node.types).map((use) => {
    const type = upperFirst(use.code.split("/").at(-1) ?? "");
    const key = node.name.replace("[x]", type);
    const id = `${site.id}:${key}`;
    return valueOf(
      { ...site, id, suffix: site.suffix + word(type) },
      node,
      use,
      key,
      inherited.filter((value) => value.key === key),
    );
  });
}

/** An element that is no choice has several types only where it holds a resource. */
function soleType(node: ElementNode): TypeUse {
  const [only, ...others] = node.types;
  return only && others.length === 0 ? only : (node.declaredTypes[0] as TypeUse);
}

/** `element` is a root, an element or a slice, and `use` the type that this value has. */
export function valueOf(
  site: Site,
  element: ElementNode,
  use: TypeUse,
  key: string,
  inherited: readonly Value[],
): Value {
  const { models } = site;
  const node = withRulesOnChildren(element.only ? element : element.variant(use));
  const layers = rulesOf(node.layers);
  const same = inherited.findLast((value) => covers(value, layers));
  if (same && !needsStrictShape(site, element)) return same;

  const type = node.only ?? use;
  const kind = models.kindOfType(type.code, node.source.package);
  const profiles = type.profiles.map((profile) => profileUse(models, profile));
  const named = profiles.length === 1 ? profiles[0]?.structure : undefined;
  // A base resource in the place of a profile only narrows the type: no check of a profile runs for it.
  const profile = named && (kind !== "resource" || isProfile(named)) ? named : undefined;
  const inherits = lazy(() => (profile ? [...inherited, profile.root] : inherited));
  const shape = lazy(() =>
    kind === "unknown" ? undefined : shapeOf(site, node, kind === "primitive", inherits()),
  );
  const slicing = lazy(() => slicingOf(site, element.reslicedType(use.code) ?? element, value, inherited));
  const constraints = kind === "primitive" ? withValueChild(node) : node.constraints;
  const { mustSupport, short, definition } = node;
  const declared = element.only ? undefined : declaredUse(element, type.code);
  // The HL7 validator holds these two to a binding as well. A weaker one on a choice is meant for its codes.
  const isBoundLink = /^(url|canonical)$/.test(type.code) && constraints.binding?.strength === "required";
  const isCoded = isBindable(type.code) || isBoundLink;

  const value: Value = {
    ...furtherRulesOf(models, node, type.code),
    key,
    type: type.code,
    kind,
    profiles,
    resources: kind === "resource" ? resourcesOf(models, element.types) : [],
    targets: targetsOf(type, declared, models.snapshots),
    fixed: constraints.fixed?.value,
    pattern: constraints.pattern?.value ?? impliedUrl(site, node, profiles),
    binding: isCoded ? bindingOf(models, constraints) : undefined,
    invariants: [...constraints.invariants, ...(isCoded ? bindingInvariants(node) : [])],
    minValue: constraints.minValue,
    maxValue: constraints.maxValue,
    maxLength: constraints.maxLength,
    regex: constraints.regex,
    mustHaveValue: kind === "primitive" && (constraints.mustHaveValue ?? false),
    valueAlternatives: constraints.valueAlternatives,
    typeSlice: element.typeSlices.some(({ variant }) => variant === use.code)
      ? { mustSupport, short, definition }
      : undefined,
    layers,
    get inherits() {
      return inherits();
    },
    get shape() {
      const found = shape();
      return kind === "resource" && found?.owner.isAbstract && found.base === found ? undefined : found;
    },
    get slicing() {
      return slicing();
    },
  };
  return value;
}

/** What a profile says of a primitive's `value` child, it says of the primitive. */
function withValueChild(node: ElementNode): ValueConstraints {
  const constraints = { ...node.constraints, invariants: [...node.constraints.invariants] };
  for (const { rules: parent } of node.layers) {
    const isTypeItself =
      parent.source.resource.kind === "primitive-type" && parent.source.resource.derivation !== "constraint";
    const rules = isTypeItself ? undefined : parent.children.get("value");
    for (const statement of rules?.statements ?? []) {
      addConstraints(constraints, statement, rules ?? parent);
      constraints.mustHaveValue ||= (statement.min ?? 0) > 0;
    }
  }
  return constraints;
}

/** An extension whose definition is missing, or fixes no URL, still has one. */
function impliedUrl({ owner, suffix }: Site, node: ElementNode, profiles: readonly ProfileUse[]): unknown {
  if (node.only?.code !== "Extension" || profiles.length > 1) return undefined;
  const { fixed, pattern } = node.children.find(({ name }) => name === "url")?.constraints ?? {};
  if (fixed ?? pattern) return undefined;
  const isRoot = suffix === "" && owner.kind === "extension";
  const partName = owner.kind === "extension" && !node.sliceName?.includes("/") ? node.sliceName : undefined;
  const url = isRoot ? owner.url : profiles[0] ? urlOf(profiles[0].url) : partName;
  return url === undefined ? undefined : { url };
}

export function profileUse(models: Models, profile: Canonical): ProfileUse {
  const source = models.snapshots.resolve(profile);
  return { url: profile.url, structure: source && models.available(source) };
}

function resourcesOf(models: Models, types: readonly TypeUse[]): ResourceUse[] {
  const byType = new Map<string, ProfileUse[] | undefined>();
  for (const { code, profiles } of types) {
    if (profiles.length === 0) byType.set(code, undefined);
    for (const use of profiles.map((profile) => profileUse(models, profile))) {
      const type = use.structure?.type ?? code;
      const isBase = use.structure !== undefined && use.structure.base === use.structure;
      const earlier = byType.has(type) ? byType.get(type) : [];
      byType.set(type, earlier && !isBase ? [...earlier, use] : undefined);
    }
  }
  return [...byType].flatMap(([named, profiles = []]) =>
    (models.snapshots.implementers(named) ?? [named]).map((type) => ({ type, profiles })),
  );
}

function bindingOf({ valueSets }: Models, { binding }: ValueConstraints): Binding | undefined {
  if (!binding) return undefined;
  const { strength, valueSet, maxValueSets, additional } = binding;
  const always = additional.filter(({ isForAny, usages }) => !isForAny && usages?.length === 0);
  const limits = [...maxValueSets, ...always.map((addition) => addition.valueSet)];
  return {
    strength,
    valueSet: valueSet && valueSets.resolve(valueSet),
    limits: [...new Set(limits.map((limit) => valueSets.resolve(limit)))],
    // Over an extensible binding, the HL7 validator takes a maximum value set for a required one.
    limitsNeedCode: always.length > 0 || (strength === "extensible" && maxValueSets.length > 0),
  };
}

function slicingOf(
  site: Site,
  element: ElementNode,
  common: Value,
  inherited: readonly Value[],
): Slicing | undefined {
  if (element.only) return undefined;
  const { slicing, otherSlicings } = element;
  const parts = [...new Set(otherSlicings.values()), slicing].flatMap(
    (part) => slicingPart(site, element, part, common, inherited) ?? [],
  );
  const last = parts.at(-1);
  return last && parts.length > 1 ? { ...last, slices: parts.flatMap(({ slices }) => slices), parts } : last;
}

function slicingPart(
  site: Site,
  element: ElementNode,
  slicing: ElementNode["slicing"],
  common: Value,
  inherited: readonly Value[],
): Slicing | undefined {
  const stated = slicing?.discriminators;
  const isExtension = common.type === "Extension" && !element.sliceName;
  const discriminators = stated?.length
    ? stated
    : isExtension
      ? BY_URL
      : element.sliceName
        ? (element.outerDiscriminators ?? [])
        : [];
  const rules = slicing?.rules ?? "open";
  const ordered = slicing?.ordered ?? false;
  const nodes = element.slices.filter(
    ({ sliceName = "", types }) =>
      (element.otherSlicings.get(sliceName) ?? element.slicing) === slicing &&
      (!element.isChoice || types.some(({ code }) => code === common.type)),
  );
  if (nodes.length === 0 && (rules !== "closed" || element.typeSlices.length > 0 || element.isChoice))
    return undefined;

  const slices: Slice[] = nodes.map((node, index): Slice => {
    const sliceName = node.sliceName ?? "";
    const ownName = sliceName.split("/").at(-1) ?? "";
    const { models, owner } = site;
    const id = `${site.id}${element.sliceName ? "/" : ":"}${ownName}`;
    const suffix = site.suffix + word(ownName);
    const earlier = inherited.flatMap(slicesOf).filter((slice) => slice.sliceName === sliceName);
    const use = (node.isChoice && node.types.find(({ code }) => code === common.type)) || soleType(node);
    const value = lazy(() =>
      valueOf({ ...site, id, suffix }, node, use, common.key, [
        common,
        ...earlier.map((slice) => slice.value),
      ]),
    );
    const condition = lazy((): Condition => {
      if (ownName !== DEFAULT_SLICE || discriminators.length === 0) {
        const stated = conditionOf(value(), common, discriminators, positionOf(nodes, index), (source) =>
          models.available(source),
        );
        const hasLost = node.layers.some(
          ({ role, rules }) =>
            role === "own" && discriminators.some(({ path }) => lostTellingRule(rules, path)),
        );
        return hasLost && stated.kind !== "unknown"
          ? { kind: "all", conditions: [stated, LOST_RULE] }
          : stated;
      }
      const others = slices.filter((slice) => slice.id !== id);
      return { kind: "not", condition: { kind: "any", conditions: others.map((slice) => slice.condition) } };
    });
    const { min, max, mustSupport, short, definition } = node;
    const origin = node.layers.find(({ role }) => role === "own")?.rules.id.replace(/:[^.]*$/, "") ?? "";
    return {
      ...{ owner, id, sliceName, origin, min, max, mustSupport, short, definition },
      get name() {
        return models.nameOf(owner, id, suffix);
      },
      get value() {
        return value();
      },
      get condition() {
        return condition();
      },
    };
  });
  return { rules, ordered, discriminators: discriminators.map(({ type, path }) => ({ type, path })), slices };
}
