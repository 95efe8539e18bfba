import { lazy, memoize } from "../common/lazy.js";
import type { Field, Invariant, ProfileUse, Shape, Slice, Structure, Value } from "../model/types.js";
import { isObject } from "../runtime/values.js";
import { declaresType, type Rules as Layer, type Source } from "../snapshot/differential.js";
import { NONE, type Element, type Elements } from "./element.js";
import type { Keys } from "./keys.js";
import { unlessEmpty, type InvariantRecord, type Rules } from "./records.js";
import { matchOf } from "./slice-match.js";

/** Shows the model as element trees. */
export class ModelElements {
  constructor(readonly keys: Keys) {}

  readonly root = memoize((structure: Structure): Element => {
    const { root, shapes, base } = structure;
    const layers = [...root.layers].filter(
      ({ source }) => source.resource.type === structure.source.resource.type,
    );
    const element = this.#value(root, wordingOf(layers));
    const children = (): Elements => (root.shape || base !== structure ? element.children() : NONE);
    // The root of a logical model has the type of its parent, and the shape that the model declares.
    const declared = structure.kind === "logical" && base === structure ? shapes[0] : undefined;
    return { ...element, children: declared ? () => this.#children(declared) : children };
  });

  readonly #children = memoize(
    (shape: Shape): Elements =>
      new Map(shape.fields.map((field) => [field.name + (field.isChoice ? "[x]" : ""), this.#field(field)])),
  );

  // Most fields are never looked into: both sides have the same object.
  readonly #field = memoize((field: Field): Element => {
    const element = lazy(() => this.#elementOf(field));
    return {
      get rules() {
        return element().rules;
      },
      children: () => element().children(),
      parts: () => element().parts(),
    };
  });

  #elementOf(field: Field): Element {
    const isWhole = ({ id }: Layer): boolean => !field.isChoice || id.endsWith("[x]");
    const own: Rules = {
      ...occurrenceOf(field),
      isList: field.isList || undefined,
      isModifier: field.isModifier || undefined,
      requiresValue: field.requiresValue || undefined,
      ...wordingOf([...field.layers].filter(isWhole)),
    };
    const { variants } = field;
    const [first] = variants;
    if (!field.isChoice && first) return this.#value(first, own);

    const variant = (value: Value): Element =>
      this.#value(value, {
        mustSupport: (variants.length > 1 && value.typeSlice?.mustSupport) || undefined,
        ...wordingOf([...value.layers].filter((layer) => isElement(layer) && !isWhole(layer))),
      });
    return {
      rules: {
        ...own,
        mustSupport:
          own.mustSupport ?? ((variants.length === 1 && first?.typeSlice?.mustSupport) || undefined),
        types: variants.map(({ type }) => type),
      },
      children: () => NONE,
      parts: lazy(() => new Map(variants.map((value) => [value.type, variant(value)]))),
    };
  }

  #slice(slice: Slice, common: Value): Element {
    const { value, condition } = slice;
    const own = {
      ...occurrenceOf(slice),
      match: matchOf(condition),
      ...wordingOf([...value.layers].filter(isElement)),
    };
    return this.#value(value, own, value !== common);
  }

  #value(value: Value, own: Rules, hasOwnSlicing = true): Element {
    const slicing = lazy(() => (hasOwnSlicing ? value.slicing : undefined));
    const nameOf = ({ sliceName }: Slice): string => sliceName.split("/").at(-1) ?? sliceName;
    const rules = lazy((): Rules => {
      const { rules: openness, ordered, slices } = slicing() ?? {};
      return {
        ...own,
        ...this.#rulesOf(value),
        slicing: openness === "open" ? undefined : openness,
        ordered: ordered || undefined,
        slices: unlessEmpty(slices?.map(nameOf)),
      };
    });
    return {
      get rules() {
        return rules();
      },
      children: () => (value.shape ? this.#children(value.shape) : NONE),
      parts: lazy(
        () => new Map(slicing()?.slices.map((slice) => [nameOf(slice), this.#slice(slice, value)])),
      ),
    };
  }

  #rulesOf(value: Value): Rules {
    const { keys } = this;
    const { binding, targets } = value;
    const keyOf = ({ url, structure }: ProfileUse): string => (structure ? keys.structure(structure) : url);
    const logical = value.type.includes(":") ? value.shape?.base.owner : undefined;
    return {
      type: logical?.url === value.type ? keys.structure(logical) : value.type,
      profiles: unlessEmpty(value.profiles.map(keyOf)),
      resources: unlessEmpty(
        value.resources.flatMap(({ type, profiles }) =>
          profiles.length === 0 ? [type] : profiles.map((use) => `${type} ${keyOf(use)}`),
        ),
      ),
      targets: targets && [
        ...(targets.types ?? (targets.profiles.length === 0 ? ["Resource"] : [])).filter((type) =>
          targets.profiles.every((profile) => (profile.type ?? type) !== type),
        ),
        ...targets.profiles.map(({ url, source, type = "Resource" }) => {
          return `${type} ${keyOf({ url, structure: source && keys.models.available(source) })}`;
        }),
      ],
      aggregation: unlessEmpty(targets?.aggregation),
      fixed: inOrder(value.fixed),
      pattern: inOrder(value.pattern),
      strength: binding?.strength,
      valueSet: binding?.valueSet && keys.valueSet(binding.valueSet, binding.strength === "required"),
      maxValueSets: unlessEmpty(
        [binding?.limits ?? [], value.allowedUnits ?? []].flat().map((limit) => keys.valueSet(limit, true)),
      ),
      minValue: inOrder(value.minValue?.value),
      maxValue: inOrder(value.maxValue?.value),
      maxLength: value.maxLength,
      minLength: value.minLength,
      maxDecimalPlaces: value.maxDecimalPlaces,
      maxSize: value.maxSize,
      mimeTypes: value.mimeTypes?.toSorted(),
      versioning: value.versioning,
      literalExtensions: inOrder(unlessEmpty(value.fixedExtensions) ?? value.patternExtensions),
      regex: value.regex,
      mustHaveValue: value.mustHaveValue || undefined,
      valueAlternatives: value.valueAlternatives,
      invariants: unlessEmpty(value.invariants.flatMap((invariant) => this.#invariant(invariant))),
    };
  }

  #invariant({ key, severity, expression, human, source }: Invariant): InvariantRecord[] {
    const { models } = this.keys;
    const isOfCore = source.package === models.library.core && declaresType(source);
    if (key === "ele-1" || (isOfCore && (severity === "warning" || !warningsIn(source).has(key)))) return [];
    const valueSets = [...(expression ?? "").matchAll(/memberOf\s*\(\s*'([^']+)'/g)].map(([, url = ""]) =>
      this.keys.valueSet(models.valueSets.resolve({ url, from: source.package }), true),
    );
    return [{ key, severity, expression, human, valueSets: unlessEmpty(valueSets) }];
  }
}

/** The keys of a definition's warnings, which a profile may make errors. */
const warningsIn = memoize(({ resource }: Source): Set<string> => {
  const constraints = resource.differential?.element.flatMap(({ constraint }) => constraint ?? []) ?? [];
  return new Set(constraints.filter(({ severity }) => severity === "warning").map(({ key }) => key));
});

function isElement({ names }: Layer): boolean {
  return names.length > 0;
}

function occurrenceOf({ min, max, mustSupport }: Field | Slice): Rules {
  return { min, max: max === Infinity ? "*" : max, mustSupport: mustSupport || undefined };
}

function wordingOf(layers: readonly Layer[]): Rules {
  const statements = layers.flatMap((layer) => layer.statements);
  const last = (name: "short" | "definition" | "comment" | "requirements"): string | undefined =>
    statements.findLast((statement) => typeof statement[name] === "string")?.[name];
  return {
    short: last("short"),
    definition: last("definition"),
    comment: last("comment"),
    requirements: last("requirements"),
  };
}

/** The order of properties means nothing, and differs between JSON, XML and FSH. */
function inOrder(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(inOrder);
  if (!isObject(value)) return value;
  return Object.fromEntries(
    Object.keys(value)
      .sort()
      .map((key) => [key, inOrder(value[key])]),
  );
}
