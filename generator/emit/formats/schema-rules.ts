// Reduces the model to the data from which the runtime writes JSON Schemas. A schema must accept whatever a guard
// does, so a rule that JSON Schema cannot state exactly is loosened or left out.
import { fieldNamed } from "../../model/queries.js";
import type { Condition, Field, Shape, Slicing, Structure, Value, ValueSet } from "../../model/types.js";
import { hasUnion, requiredValueSet } from "../../model/value-sets.js";
import type { FieldRules, SchemaRules, ShapeRules, SliceRules, ValueRules } from "../../runtime/schema.js";
import { jsonKind } from "../../snapshot/types.js";
import { VITAL_SIGN_UNITS } from "../guards/rules/binding.js";
import type { Links } from "../links.js";
import { approximate, isAnything } from "./slice-match.js";

/** A longer list of codes would make up most of a schema. */
const MOST_CODES = 300;
const ENUMERABLE = ["code", "string", "uri", "url", "canonical", "Coding", "CodeableConcept"];

/** An object without the properties that say nothing. */
function compact<Rules extends object>(rules: { [Key in keyof Rules]: Rules[Key] | undefined }): Rules {
  return Object.fromEntries(Object.entries(rules).filter(([, value]) => value !== undefined)) as Rules;
}

function isEmpty(rules: object): boolean {
  return Object.keys(rules).length === 0;
}

function codesOf({ expansion }: ValueSet): Record<string, string[]> {
  return Object.fromEntries(
    [...expansion.systems].map(([system, concepts]) => [system, [...concepts.keys()]]),
  );
}

function listedValueSet(value: Value): ValueSet | undefined {
  const valueSet = requiredValueSet(value);
  if (!valueSet || !ENUMERABLE.includes(value.type) || valueSet.url === VITAL_SIGN_UNITS) return undefined;
  const isExact = hasUnion(valueSet) && valueSet.anyCase.length === 0;
  return isExact && Object.values(codesOf(valueSet)).flat().length <= MOST_CODES ? valueSet : undefined;
}

/** Gives each thing a key of its own. */
class Keys<Thing> {
  readonly #keys = new Map<Thing, string>();
  readonly things = new Map<string, Thing>();

  of(thing: Thing, wish: string): string {
    let key = this.#keys.get(thing);
    if (key !== undefined) return key;
    key = wish;
    for (let count = 2; this.things.has(key); count++) key = `${wish}-${count}`;
    this.#keys.set(thing, key);
    this.things.set(key, thing);
    return key;
  }
}

class Reducer {
  readonly shapes = new Keys<Shape>();
  readonly valueSets = new Keys<ValueSet>();

  constructor(
    readonly links: Links,
    readonly isCore: boolean,
  ) {}

  /** Whether the runtime's table of types has this shape's properties. */
  #isTabled({ base: { owner } }: Shape): boolean {
    return this.links.isCore(owner) && owner.kind !== "logical";
  }

  key(shape: Shape): string {
    if (shape === shape.base && this.#isTabled(shape)) return this.shapes.of(shape, shape.type);
    const { owner, name } = shape;
    const below = name === owner.name ? "" : `.${name.replace(owner.name, "")}`;
    return this.shapes.of(shape, `${this.links.isCore(owner) ? "" : "#"}${owner.name}${below}`);
  }

  root({ root, kind, name }: Structure): SchemaRules["profiles"][string] {
    const { resources, needsValue, shape, ...rules } = this.#value(root, false);
    if (kind === "primitive") return { name, ...rules };
    const key = root.shape ? this.key(root.shape) : "Resource";
    return { name, ...rules, ...(key !== name && { shape: key }) };
  }

  shape(shape: Shape): ShapeRules {
    const { base, owner } = shape;
    const parent = shape === base ? undefined : (shape.inherits.at(-1) ?? base);
    const fields = shape.fields.flatMap((field) => {
      const inherited = parent && fieldNamed(parent, field.name);
      if (inherited === field) return [];
      const rules = this.#field(shape, field);
      const known = inherited ? this.#field(parent, inherited) : this.#isTabled(shape) ? {} : undefined;
      if (JSON.stringify(rules) === JSON.stringify(known)) return [];
      return [[field.isChoice ? `${field.name}[x]` : field.name, rules] as const];
    });
    return compact<ShapeRules>({
      base: parent && this.key(parent),
      isOpen: (!parent && owner.kind === "resource" && owner.isAbstract) || undefined,
      fields: fields.length > 0 ? Object.fromEntries(fields) : undefined,
    });
  }

  #field(shape: Shape, field: Field): FieldRules {
    const { max, isList, isChoice, short } = field;
    if (max === 0) return { max };
    const isTabled = this.#isTabled(shape);
    const declared = fieldNamed(shape.base, field.name);
    const values = field.variants.map((value) => {
      const slicing = isList && value.kind !== "primitive" ? this.#slicing(value.slicing) : undefined;
      return [value.key, { ...this.#value(value, isTabled, field.requiresValue), ...slicing }] as const;
    });
    const isUntouched =
      isTabled && values.length === declared?.variants.length && values.every(([, rules]) => isEmpty(rules));
    const needsSlice = !isChoice && field.variants[0]?.slicing?.slices.some(({ min }) => min > 0);
    return compact<FieldRules>({
      min: field.min || (needsSlice ? 1 : undefined),
      max: isList && max < Infinity ? max : undefined,
      isList: (isList && !isTabled) || undefined,
      description: this.isCore || (isTabled && short === declared?.short) ? undefined : short,
      ...(isChoice ? { variants: isUntouched ? undefined : Object.fromEntries(values) } : values[0]?.[1]),
    });
  }

  #value(value: Value, isTabled: boolean, requiresValue: boolean = false): ValueRules {
    const { kind, type, shape, fixed, pattern } = value;
    const isPrimitive = kind === "primitive";
    const isText = isPrimitive && jsonKind(type) === "string";
    const isImplied = shape === shape?.base && (isPrimitive || (isTabled && kind !== "resource"));
    const valueSet = listedValueSet(value);
    const limit = (bound: Value["minValue"]): number | undefined =>
      isPrimitive && jsonKind(type) === "number" && typeof bound?.value === "number"
        ? bound.value
        : undefined;
    return compact<ValueRules>({
      type: isPrimitive && !isTabled ? type : undefined,
      shape: shape && !isImplied && kind !== "resource" ? this.key(shape) : undefined,
      resources: kind === "resource" ? this.#resources(value) : undefined,
      fixed,
      pattern,
      codes: valueSet && this.valueSets.of(valueSet, `${this.isCore ? "" : "#"}${valueSet.id}`),
      needsValue: (isPrimitive && (requiresValue || value.mustHaveValue)) || undefined,
      minLength: isText ? value.minLength : undefined,
      maxLength: isText ? value.maxLength : undefined,
      minimum: limit(value.minValue),
      maximum: limit(value.maxValue),
    });
  }

  /** Undefined where any resource may stand. A profile's own guard does not look into one, so no schema does. */
  #resources({ resources, shape }: Value): string[] | undefined {
    const { models } = this.links;
    const shapes = resources.flatMap(({ type, profiles }) => {
      const base = models.snapshots.type(type) && models.type(type);
      if (!base || base.isAbstract) return undefined;
      if (resources.length === 1 && profiles.length <= 1 && shape?.type === type) return shape;
      const known = profiles.map(({ structure }) => structure?.root.shape);
      return known.length > 0 && known.every(Boolean) ? known : base.root.shape;
    });
    return shapes.length > 0 && shapes.every((option) => option !== undefined)
      ? shapes.map((option) => this.key(option))
      : undefined;
  }

  #slicing(slicing: Slicing | undefined): Pick<ValueRules, "slices" | "isClosed"> | undefined {
    if (!slicing) return undefined;
    const all = this.#slices(slicing, []);
    const isClosed =
      slicing.rules === "closed" && all.length > 0 && !all.some(({ match }) => isAnything(match));
    const slices = all.filter(({ match, ...rules }) => isClosed || !(isEmpty(rules) || isAnything(match)));
    return slices.length > 0 ? { slices, ...(isClosed && { isClosed }) } : undefined;
  }

  /** `outer` holds the conditions of the slices that these reslice. */
  #slices({ slices }: Slicing, outer: readonly Condition[]): SliceRules[] {
    return slices.flatMap(({ sliceName, condition, min, max, value }) => {
      // The default slice takes whatever is in no other.
      if (sliceName.endsWith("@default")) return { match: { all: [] } };
      const conditions = [...outer, condition];
      const { match, isExact } = approximate({ kind: "all", conditions });
      const rules = isExact && max > 0 ? this.#value(value, true) : {};
      const slice = compact<SliceRules>({
        match,
        min: min || undefined,
        max: isExact && max < Infinity && max >= min ? max : undefined,
        value: isEmpty(rules) ? undefined : rules,
      });
      const isResliced = value.slicing && value.slicing.slices !== slices;
      return [slice, ...(isResliced ? this.#slices(value.slicing, conditions) : [])];
    });
  }
}

/** The rules of some structures. Where two have one URL, the later wins. A guide's leave out what the core's have. */
export function schemaRulesOf(links: Links, structures: readonly Structure[], isCore: boolean): SchemaRules {
  const reducer = new Reducer(links, isCore);
  const profiles = Object.fromEntries(
    structures.map((structure) => [structure.url, reducer.root(structure)]),
  );
  const wanted = new Set(Object.values(profiles).map(({ name, shape = name }) => shape));
  const codes = new Map<string, Record<string, string[]>>();
  // Keys are also given out for rules that turn out to be inherited, so only those that are written count.
  const follow = (rules: object): void =>
    void JSON.stringify(rules, (name, item: unknown) => {
      for (const key of name === "resources" || name === "base" || name === "shape" ? [item].flat() : [])
        if (typeof key === "string") wanted.add(key);
      const valueSet = name === "codes" ? reducer.valueSets.things.get(item as string) : undefined;
      if (valueSet) codes.set(item as string, codesOf(valueSet));
      return item;
    });
  follow(profiles);
  // The table of types names these, so no rule does.
  for (const { base, shapes } of isCore
    ? [...structures, links.models.type("Resource"), links.models.type("DomainResource")]
    : [])
    for (const shape of shapes) if (shape.owner === base) wanted.add(reducer.key(shape));

  const shapes = new Map<string, ShapeRules>();
  for (const key of wanted) {
    const shape = reducer.shapes.things.get(key);
    if (!shape || links.isCore(shape.owner) !== isCore) continue;
    const rules = reducer.shape(shape);
    follow(rules);
    if (!isEmpty(rules)) shapes.set(key, rules);
  }
  const sorted = <Item>(entries: Map<string, Item>): Record<string, Item> =>
    Object.fromEntries([...entries].sort(([a], [b]) => (a < b ? -1 : 1)));
  return { profiles, shapes: sorted(shapes), codes: sorted(codes) };
}
