// Derives from the model what `example()` makes its values from.
import { urlOf } from "../common/canonical.js";
import type { Models } from "../model/models.js";
import { extensionUrl, isProfile, slicesOf } from "../model/queries.js";
import type { Field, Shape, Slice, Structure, Value } from "../model/types.js";
import type { Cookbook, Part, Recipe, Target } from "../runtime/testing.js";
import { own, type JsonObject } from "../runtime/values.js";
import { alsoHeldTo, isBundledByRule, valueByRule } from "./built-in-rules.js";
import { likelyVariants, MAX_OPTIONS } from "./choice-types.js";
import {
  joinMentions,
  mentionsOf,
  mentionsWithin,
  NO_MENTIONS,
  ownLiterals,
  type Mentions,
} from "./invariant-hints.js";
import { mergeRecipes, outlineOf } from "./merge-recipes.js";
import {
  demandsOfCondition,
  demandsOfPattern,
  demandsWithin,
  fillersOf,
  isDemanded,
  type Demands,
} from "./required-paths.js";
import { isOpen, valuesFor } from "./values.js";

type Option = Part["options"][number];

/** What the elements above ask of a value. */
interface Wishes {
  readonly mentions: Mentions;
  readonly demands: Demands;
}

const NO_WISHES: Wishes = { mentions: NO_MENTIONS, demands: [] };

export function hasExample({ isAbstract, kind, base }: Structure): boolean {
  return !isAbstract && !(kind === "resource" && base.isAbstract);
}

/** The recipes of some structures. `presetOf` gives the values that the config has for one. */
export function cookbookOf(
  models: Models,
  structures: Iterable<Structure>,
  presetOf: (structure: Structure) => JsonObject | undefined = () => undefined,
): Cookbook {
  const writer = new Writer(models, new Set([...structures].filter(hasExample)), presetOf);
  const profiles = new Map<string, number[]>();
  for (const structure of writer.wanted)
    profiles.set(structure.url, [...(profiles.get(structure.url) ?? []), writer.structure(structure)]);
  return { profiles: Object.fromEntries(profiles), recipes: writer.recipes };
}

class Writer {
  readonly recipes: Recipe[] = [];
  readonly #indexes = new Map<string, number>();
  readonly #plain = new Map<Value, number>();
  /** The values that are being written, one within the other. */
  readonly #open: Value[] = [];
  /** The type of the innermost resource that is being written. */
  #resource: string | undefined;

  constructor(
    readonly models: Models,
    /** It grows by the targets that have to be contained or bundled. */
    readonly wanted: Set<Structure>,
    readonly presetOf: (structure: Structure) => JsonObject | undefined,
  ) {}

  structure(structure: Structure, value: Value = structure.root, wishes: Wishes = NO_WISHES): number {
    const isResource = structure.kind === "resource";
    const outer = this.#resource;
    if (isResource) this.#resource = structure.type;
    let recipe = this.recipes[this.#value(value, wishes, isResource)] as Recipe;
    for (const other of alsoHeldTo(this.models, structure, () => outlineOf(this, recipe)))
      recipe = this.#meeting(recipe, other);
    this.#resource = outer;
    return this.add({
      ...(isResource && { resourceType: structure.type }),
      ...(isResource && isProfile(structure) && { claim: structure.url }),
      ...recipe,
      preset: this.presetOf(structure),
    });
  }

  #meeting(recipe: Recipe, { root, kind }: Structure): Recipe {
    return mergeRecipes(
      this,
      recipe,
      this.recipes[this.#value(root, NO_WISHES, kind === "resource")] as Recipe,
    );
  }

  /** Equal recipes are kept once, whichever profiles they come from. */
  add(recipe: Recipe): number {
    const key = JSON.stringify(recipe);
    if (!this.#indexes.has(key)) this.#indexes.set(key, this.recipes.push(JSON.parse(key) as Recipe) - 1);
    return this.#indexes.get(key) as number;
  }

  #value(value: Value, wishes: Wishes, mayBeEmpty: boolean = false): number {
    const isPlain = wishes.mentions === NO_MENTIONS && wishes.demands.length === 0;
    const known = isPlain ? this.#plain.get(value) : undefined;
    if (known !== undefined) return known;
    this.#open.push(value);
    const index = this.add(this.#recipe(value, wishes, mayBeEmpty));
    this.#open.pop();
    if (isPlain) this.#plain.set(value, index);
    return index;
  }

  #recipe(value: Value, wishes: Wishes, mayBeEmpty: boolean): Recipe {
    const { kind, type, shape } = value;
    const mentions = joinMentions([wishes.mentions, mentionsOf(value)]);
    let values = valuesFor(value, mentions);
    if (kind === "primitive" || kind === "unknown") {
      const parts = shape
        ? this.#parts(shape, { mentions, demands: wishes.demands }, true).filter(
            ({ options }) => options[0]?.[0] !== "value",
          )
        : [];
      return {
        primitive: type,
        values,
        isOpen: (values && isOpen(value)) || undefined,
        element: parts.length > 0 ? this.add({ parts }) : undefined,
      };
    }
    if (value.fixed !== undefined) return { values };
    if (!shape) return { values: values ?? [{ id: "example" }] };
    // An extension whose definition is not available is known by its URL alone.
    const url =
      type === "Extension" && !extensionUrl(value)
        ? value.profiles[0] && urlOf(value.profiles[0].url)
        : undefined;
    if (url) values ??= [{ url }];
    const demands = [...wishes.demands, ...demandsOfPattern(values?.[0])];
    const target = type === "Reference" ? this.#target(value) : undefined;
    const parts = this.#parts(shape, { mentions, demands }, mayBeEmpty);
    if (target) return { values, target, parts: parts.map((part) => this.#pointing(part, target, value)) };
    const system = (): unknown => own(outlineOf(this, { values, parts }), "system");
    return { values, parts: parts.map((part) => this.#byRule(value, part, system)) };
  }

  /** Puts first the value that a built-in rule asks for, unless the definition settles the value. */
  #byRule(holder: Value, part: Part, system: () => unknown): Part {
    const [[key, index]] = part.options as [Option];
    const recipe = this.recipes[index] as Recipe;
    const isSettled = recipe.values && !recipe.isOpen && key !== "contentType";
    if (!recipe.primitive || isSettled || key === "system") return part;
    const ruled = valueByRule(this.models, holder, key, system);
    if (ruled === undefined) return part;
    // JSON has an integer64 as a string.
    const value = recipe.primitive === "integer64" ? String(ruled) : ruled;
    return {
      ...part,
      options: [
        [key, this.add({ ...recipe, isOpen: true, values: [...new Set([value, ...(recipe.values ?? [])])] })],
      ],
    };
  }

  #target({ targets, key }: Value): Target {
    const { types, profiles = [], aggregation = [] } = targets ?? {};
    const urls = profiles.map(({ url }) => urlOf(url));
    const target = { types, profiles: urls.length > 0 ? urls : undefined };
    const isFree = aggregation.length === 0 || aggregation.includes("referenced");
    if (isFree && !isBundledByRule(this.#resource, key)) return target;
    const named = profiles.flatMap(({ source }) => (source && this.models.available(source)) ?? []);
    const structure = named.find(hasExample) ?? this.#resourceType(types?.[0]);
    this.wanted.add(structure);
    if (isFree) return { ...target, asEntry: structure.url };
    return { ...target, held: [aggregation.includes("bundled") ? "bundled" : "contained", structure.url] };
  }

  /** Gives a Reference's `reference` and `type` a type that it may point to. */
  #pointing(part: Part, { types }: Target, { versioning }: Value): Part {
    const [[key, index]] = part.options as [Option];
    const recipe = this.recipes[index] as Recipe;
    if ((key !== "reference" && key !== "type") || (recipe.values?.length === 1 && !recipe.isOpen))
      return part;
    const own = (types ?? ["Basic"])
      .slice(0, MAX_OPTIONS)
      .map((type) =>
        key === "type" ? type : `${type}/example${versioning === "specific" ? "/_history/1" : ""}`,
      );
    return {
      ...part,
      options: [[key, this.add({ ...recipe, values: [...own, ...(recipe.values ?? [])] })]],
    };
  }

  #resourceType(type: string | undefined): Structure {
    const source = type === undefined ? undefined : this.models.snapshots.type(type);
    const isConcrete = source?.resource.kind === "resource" && !source.resource.abstract;
    return isConcrete ? this.models.structure(source) : this.models.type("Basic");
  }

  #parts(shape: Shape, wishes: Wishes, mayBeEmpty: boolean): Part[] {
    const isNeeded = ({ min, variants }: Field): boolean =>
      min > 0 ||
      variants.some(
        (value) =>
          isDemanded(wishes.demands, value.key) ||
          slicesOf(value).some((slice) => leastOf(slice, wishes) > 0),
      );
    const fillers = fillersOf(shape, isNeeded, mayBeEmpty);
    return shape.fields.flatMap((field) => {
      const { name, max, variants } = field;
      const isMentioned = [name, ...variants.map(({ key }) => key)].some((key) =>
        wishes.mentions.names.has(key),
      );
      const isFiller = fillers.includes(field);
      if (max === 0 || !(isFiller || isMentioned || isNeeded(field))) return [];
      const least = Math.max(field.min, isFiller || isNeeded(field) ? 1 : 0);
      return this.#field(field, least, wishes, isMentioned)
        .filter(({ options }) => options.length > 0)
        .map((part) => ({
          options:
            shape.type === "Bundle.entry" && name === "fullUrl"
              ? [[name, this.add({ primitive: "uuid" })] as const]
              : part.options,
          count: part.count === 1 ? undefined : part.count,
          isList: field.isList || undefined,
          isFiller: isFiller || undefined,
          choice: field.isChoice ? name : undefined,
        }));
    });
  }

  #field(field: Field, least: number, wishes: Wishes, isMentioned: boolean): Part[] {
    const variants = likelyVariants(field, wishes.demands, wishes.mentions, isMentioned);
    const within = ({ key }: Value): Wishes => ({
      mentions: mentionsWithin(wishes.mentions, field.name, key),
      demands: demandsWithin(wishes.demands, key),
    });
    const [only] = variants;
    if (only && variants.length === 1 && slicesOf(only).length > 0)
      return this.#sliced(only, least, within(only), wishes, isMentioned);
    // Nothing is known of an extension that the profile does not name.
    if (least === 0 && only?.type === "Extension") return [];
    const options = variants.flatMap((value) => this.#options(value, within(value)));
    const isCounted = isMentioned && wishes.mentions.names.has("count") && field.max > Math.max(least, 1);
    return [{ options, count: least }, ...(isCounted ? [{ options, count: 0 }] : [])];
  }

  /** The required slices, then as many further items as make `least`, then what an invariant may ask for. */
  #sliced(value: Value, least: number, wishes: Wishes, outer: Wishes, isMentioned: boolean): Part[] {
    const wishesFor = (slice: Slice): Wishes => ({
      mentions: wishes.mentions,
      demands: [
        ...demandsOfCondition(slice.condition),
        ...demandsWithin(outer.demands, extensionUrl(slice.value)),
      ],
    });
    const slices = slicesOf(value).filter(({ max }) => max > 0);
    const literals = outer.mentions.literals.map(([, literal]) => literal);
    const parts = slices.flatMap((slice): Part[] => {
      const count = leastOf(slice, outer);
      const url = extensionUrl(slice.value);
      if (count === 0 && (!isMentioned || (url !== undefined && !literals.includes(url)))) return [];
      if (slicesOf(slice.value).length > 0)
        return this.#sliced(slice.value, count, wishesFor(slice), outer, isMentioned);
      return [{ options: this.#options(slice.value, wishesFor(slice)), count }];
    });
    const count = Math.max(least - parts.reduce((sum, part) => sum + (part.count ?? 1), 0), 0);
    const isExtension = value.type === "Extension" && !extensionUrl(value);
    if (count === 0 && (!isMentioned || isExtension)) return parts;
    const spare = count > 0 ? slices.filter(({ min, max }) => max > min).slice(0, MAX_OPTIONS) : [];
    const inSlices = spare.flatMap((slice) => this.#options(slice.value, wishesFor(slice)));
    const outside = value.slicing?.rules === "closed" ? [] : this.#options(value, wishes);
    return [
      ...parts,
      { options: isExtension ? [...inSlices, ...outside] : [...outside, ...inSlices], count },
    ];
  }

  #options(value: Value, wishes: Wishes): Option[] {
    // An element may hold its own kind, but a minimal example has no need to go round twice.
    if (this.#open.filter((open) => open === value).length > (value.type === "Extension" ? 1 : 0)) return [];
    const profiles = value.profiles.flatMap(({ structure }) => structure ?? []).slice(0, MAX_OPTIONS);
    let indexes: number[];
    if (value.kind === "resource") indexes = this.#resources(value, wishes);
    else if (profiles.length === 0) indexes = [this.#value(value, wishes)];
    else
      indexes = profiles.map((profile) =>
        this.structure(profile, value.profiles.length > 1 ? profile.root : value, wishes),
      );
    const [first] = indexes;
    if (first !== undefined && value.kind === "complex")
      for (const profile of this.#namedByInvariants(value, wishes))
        indexes.push(this.add(this.#meeting(this.recipes[first] as Recipe, profile)));
    return indexes.map((index) => [value.key, index]);
  }

  /** The profiles on a value's type that its invariants give to `conformsTo()`. */
  #namedByInvariants(value: Value, { mentions }: Wishes): Structure[] {
    const { library, snapshots } = this.models;
    return ownLiterals(joinMentions([mentions, mentionsOf(value)]), "conformsTo").flatMap((url) => {
      const [source] = library.packages.flatMap(
        (from) => snapshots.resolve({ url: String(url), from }) ?? [],
      );
      const profile = source && this.models.available(source);
      return profile?.type === value.type && !this.#open.includes(profile.root) ? [profile] : [];
    });
  }

  #resources(value: Value, { mentions, demands }: Wishes): number[] {
    const structures = value.resources.flatMap(({ type, profiles }) => {
      const named = profiles
        .flatMap(({ structure }) => structure ?? [])
        .filter((structure) => !structure.base.isAbstract);
      return named.length > 0 ? named : [this.#resourceType(type)];
    });
    const isAny = value.resources.every(({ type }) => /^(Domain)?Resource$/.test(type));
    const mentioned = isAny ? [...mentions.names].filter((name) => /^[A-Z]/.test(name)) : [];
    const all = new Set([
      ...structures.slice(0, MAX_OPTIONS),
      ...(isAny ? [undefined, ...mentioned] : []).map((name) => this.#resourceType(name)),
    ]);
    this.#open.push(value);
    const indexes = [...all].map((structure) => {
      const isNarrowed =
        structures.length === 1 && value.shape?.type === structure.type && value.shape.base !== value.shape;
      return this.structure(
        structure,
        isNarrowed ? { ...structure.root, shape: value.shape } : structure.root,
        { mentions: NO_MENTIONS, demands },
      );
    });
    this.#open.pop();
    return indexes;
  }
}

/** How many items a slice needs, for itself or for its reslices. */
function leastOf(slice: Slice, wishes: Wishes): number {
  const ofReslices = slicesOf(slice.value).reduce((sum, reslice) => sum + leastOf(reslice, wishes), 0);
  return Math.max(slice.min, ofReslices, isDemanded(wishes.demands, extensionUrl(slice.value)) ? 1 : 0);
}
