import type { ElementDefinition } from "fhir/r4.js";
import { CORE_STRUCTURES } from "../load/core.js";
import { isCorePackage } from "../load/library.js";
import { addConstraints, type Canonical, type ValueConstraints } from "./constraints.js";
import { declaresType, type Rules, type Source } from "./differential.js";
import { asCommon, groupChildren, type ChildLayers, type Layer } from "./layers.js";
import { slicingsOf, type ElementSlicing } from "./slicings.js";
import { narrowTypes, statedTypes, upperFirst, type IsA, type TypeUse } from "./types.js";

const IN_SLICE = /:.*\./;

/** What an element needs to know of other definitions. */
export interface Context {
  readonly isA: IsA;
  /** The roots of a type and its ancestors, the oldest first. Empty if the type is unknown. */
  typeRoots(code: string, usedIn: Rules): readonly Rules[];
  /** The same for the one profile of a type, without the type's own. Empty if it has none, or several. */
  profileRoots(use: TypeUse): readonly Rules[];
  /** What a profile says of one of its elements, where that is a type's one profile: `url#id`. */
  elementRules(use: TypeUse): readonly Rules[] | undefined;
  /** Whether a profile that is available is one on some other type. */
  isMisplaced(profile: Canonical, code: string): boolean;
  /** The declaration that a contentReference names. */
  referenced(reference: string, usedIn: Rules): Rules;
}

export function maxOf(element: ElementDefinition): number {
  return element.max === undefined || element.max === "*" ? Infinity : Number(element.max);
}

/**
 * An element with all that holds for it, worked out from the layers that speak of it. Variants, children
 * and slices are derived on demand, so recursive types and profiles need no care.
 */
export class ElementNode {
  min = 0;
  max = Infinity;
  types: readonly TypeUse[] = [];
  readonly slicing: ElementSlicing | undefined;
  /** By the names of their slices, the slicings that came before `slicing` and hold beside it. */
  readonly otherSlicings: ReadonlyMap<string, ElementSlicing>;
  /** For a slice: what tells it from its siblings, and its reslices apart where they have no slicing of their own. */
  outerDiscriminators: ElementSlicing["discriminators"] | undefined;
  mustSupport = false;
  isModifier = false;
  short: string | undefined;
  definition: string | undefined;
  readonly constraints: ValueConstraints = { invariants: [] };
  /** The element that a contentReference names. */
  readonly referenced: Rules | undefined;
  readonly declaration: Rules;
  /** The layers for the whole element, without those for one type of a choice. */
  readonly layers: readonly Layer[];
  /** The layers for one type of a choice, each with its `variant`. */
  readonly typeSlices: readonly Layer[];
  readonly #context: Context;
  readonly #variants = new Map<string, ElementNode>();
  #children: readonly ElementNode[] | undefined;
  #slices: readonly ElementNode[] | undefined;

  constructor(
    context: Context,
    /** With `[x]` for a choice. */
    readonly name: string,
    layers: readonly Layer[],
    readonly sliceName?: string,
    /** Given for a root, or for one variant of an element. */
    readonly only?: TypeUse,
  ) {
    this.#context = context;
    this.declaration = ((layers.find((layer) => layer.role !== "root") ?? layers.at(-1)) as Layer).rules;
    const reference = this.declaration.statements[0]?.contentReference;
    this.referenced = reference ? context.referenced(reference, this.declaration) : undefined;
    const sorted = only || sliceName ? layers : sortLayers(name, layers, this.declaration);
    this.layers = sorted.filter((layer) => !layer.variant);
    this.typeSlices = sorted.filter((layer) => layer.variant);
    ({ slicing: this.slicing, others: this.otherSlicings } = slicingsOf(
      this.layers,
      sliceName !== undefined,
    ));

    for (const layer of this.layers)
      for (const statement of layer.rules.statements) this.#apply(statement, layer);
    if (only) this.types = [only];
    else {
      this.#narrowByTypeSlices();
      this.#adoptExtensionCardinality();
    }
  }

  get isChoice(): boolean {
    return this.name.endsWith("[x]");
  }

  /** JSON follows the declaration: a list stays an array whatever its maximum has become. */
  get isList(): boolean {
    const [declared] = this.declaration.statements;
    return this.declaration.names.length > 0 && declared?.max !== undefined && maxOf(declared) > 1;
  }

  /** The definition that was last to speak of this element. */
  get source(): Source {
    return (this.layers.at(-1) as Layer).rules.source;
  }

  /** The types of the declaration, before any profile narrowed them. */
  get declaredTypes(): readonly TypeUse[] {
    const declaration = this.referenced ?? this.declaration;
    const types = statedTypes(declaration.statements[0] ?? { path: "" }, declaration);
    const isWholeModel = this.referenced?.names.length === 0;
    const code = isWholeModel ? declaration.source.resource.url : "Base";
    return types.length > 0 && !isWholeModel ? types : [{ code, profiles: [], targets: [], aggregation: [] }];
  }

  /** This element as one of its types, with the rules of that type, its profile and its type slice. */
  variant(use: TypeUse): ElementNode {
    const known = this.#variants.get(use.code);
    if (known) return known;
    const context = this.#context;
    const typeSlices = this.typeSlices
      .filter((layer) => layer.variant === use.code)
      .map(({ rules }) => rules);
    let type = this.#narrowed(use, typeSlices);

    // The rules for an element of another profile count as if they stood here, and may name a further one.
    const present = new Set([this.referenced, ...this.layers.map(({ rules }) => rules)]);
    const borrowed: Rules[] = [];
    for (let named = context.elementRules(type); named; named = context.elementRules(type)) {
      const added = named.filter((rules) => !present.has(rules) && !borrowed.includes(rules));
      borrowed.unshift(...added);
      type = this.#narrowed({ ...type, profiles: [] }, added);
    }
    type = { ...type, profiles: type.profiles.filter((profile) => !context.isMisplaced(profile, use.code)) };

    const roots = new Set([
      ...context.typeRoots(type.code, this.declaration),
      ...(this.referenced ? [this.referenced] : []),
      ...context.profileRoots(type),
    ]);
    const asRoot = (rules: Rules): Layer => ({ rules, role: "root" });
    const layers: Layer[] = [
      ...[...roots].map(asRoot),
      ...this.layers.slice(0, 1),
      ...borrowed.map(asRoot),
      ...this.layers.slice(1),
      ...typeSlices.map((rules): Layer => ({ rules, role: "common" })),
    ];
    const variant = new ElementNode(this.#context, this.name, layers, this.sliceName, type);
    this.#variants.set(use.code, variant);
    return variant;
  }

  /** A root or a variant, from other layers. */
  withLayers(layers: readonly Layer[]): ElementNode {
    return new ElementNode(this.#context, this.name, layers, this.sliceName, this.only);
  }

  /** The type slice for one type of a choice, if it has reslices: a variant has no place for those. */
  reslicedType(code: string): ElementNode | undefined {
    const own = this.typeSlices.filter(({ variant }) => variant === code);
    const lifted = new Set(own.map(({ rules }) => rules));
    if (own.every(({ rules }) => [...rules.slices.values()].every((slice) => lifted.has(slice))))
      return undefined;
    const layers = [...this.layers.map(asCommon), ...own.map(({ rules, role }) => ({ rules, role }))];
    const slice = new ElementNode(
      this.#context,
      this.name,
      layers,
      this.name.replace("[x]", upperFirst(code)),
    );
    slice.max = Math.min(slice.max, this.max);
    return slice;
  }

  /** The layers of each child. Only a root or a variant has children. */
  get childLayers(): ChildLayers {
    return groupChildren(
      this.layers.map((layer) => layer.rules),
      (rules) => declaresType(rules.source) && this.#mayDeclare(rules),
    );
  }

  get children(): readonly ElementNode[] {
    return (this.#children ??= [...this.childLayers].map(
      ([name, layers]) => new ElementNode(this.#context, name, layers),
    ));
  }

  /** A slice starts from the common definition, never from a sibling. Type slices are variants instead. */
  get slices(): readonly ElementNode[] {
    if (this.#slices) return this.#slices;
    const groups = new Map<string, Layer[]>();
    const taken = new Set([...this.layers, ...this.typeSlices].map((layer) => layer.rules));
    for (const layer of this.layers.filter(({ role }) => role === "own")) {
      for (const [name, rules] of layer.rules.slices) {
        if (!taken.has(rules)) groups.set(name, [...(groups.get(name) ?? []), { rules, role: "own" }]);
      }
    }
    const common = this.layers.filter((layer) => layer.role !== "root").map(asCommon);
    return (this.#slices = [...groups].map(([name, layers]) => {
      const sliceName = this.sliceName ? `${this.sliceName}/${name}` : name;
      const slice = new ElementNode(this.#context, this.name, [...common, ...layers], sliceName);
      slice.max = slice.types.length === 0 ? 0 : Math.min(slice.max, this.max);
      slice.outerDiscriminators =
        (this.otherSlicings.get(name) ?? this.slicing)?.discriminators ?? this.outerDiscriminators;
      return slice;
    }));
  }

  #narrowed(use: TypeUse, by: readonly Rules[]): TypeUse {
    let type = use;
    for (const rules of by) {
      for (const statement of rules.statements) {
        type = narrowTypes([type], statedTypes(statement, rules), rules, this.#context.isA)[0] ?? type;
      }
    }
    return type;
  }

  /** Below a datatype, a logical model constrains the elements that are there. It adds none. */
  #mayDeclare(rules: Rules): boolean {
    const types = rules.statements[0]?.type ?? [];
    return (
      types.every(({ code }) => /(^|\/)(Base|Element|BackboneElement|DataType|BackboneType)$/.test(code)) ||
      rules.names.length === 0
    );
  }

  #apply(statement: ElementDefinition, { rules, role }: Layer): void {
    addConstraints(this.constraints, statement, rules);
    if (role === "root") return;
    this.short = statement.short ?? this.short;
    // A profile's short text says more of its element than the definition that it inherits.
    this.definition = statement.definition ?? (statement.short ? undefined : this.definition);
    this.mustSupport ||= statement.mustSupport ?? false;
    this.isModifier ||= statement.isModifier ?? false;
    if (statement === this.declaration.statements[0]) this.types = this.declaredTypes;
    else if (statement.type?.length) {
      this.types = narrowTypes(this.types, statedTypes(statement, rules), rules, this.#context.isA);
    }
    // A reference into a profile brings that profile's rules. Any other means the unconstrained element.
    const url = statement.contentReference ?? "";
    if (
      /^[^#]+#.*\./.test(url) &&
      !url.startsWith(`${CORE_STRUCTURES}${this.referenced?.source.resource.id}#`)
    ) {
      this.types = this.types.map((use) => ({ ...use, profiles: [{ url, from: rules.source.package }] }));
    }
    if (role !== "own") return;
    this.min = Math.max(this.min, statement.min ?? 0);
    this.max = Math.min(this.max, maxOf(statement));
  }

  /** An open type slice leaves the other types alone, unless it is required or prohibited. */
  #narrowByTypeSlices(): void {
    if (this.typeSlices.length === 0) return;
    const typesWhere = (test: (statement: ElementDefinition) => boolean): (string | undefined)[] =>
      this.typeSlices.filter((layer) => layer.rules.statements.some(test)).map((layer) => layer.variant);
    const required = typesWhere((statement) => (statement.min ?? 0) > 0);
    const prohibited = typesWhere((statement) => maxOf(statement) === 0);
    // A slice's shorthand counts even where the sliced element has type slices of its own.
    const [first] = this.typeSlices as [Layer];
    const inSlice = this.typeSlices.find(({ rules }) => IN_SLICE.test(rules.id)) ?? first;
    const isSoleType = inSlice !== first && this.#isNarrowedBy(inSlice);
    const sliced = (isSoleType ? [inSlice] : this.typeSlices).map((layer) => layer.variant);
    const closed = this.slicing?.rules === "closed" || isSoleType || this.#isNarrowedBy(first);
    if (required.length > 0) this.min = 1;
    this.types = this.types.filter(
      ({ code }) =>
        !prohibited.includes(code) &&
        (required.length > 0 ? required.includes(code) : !closed || sliced.includes(code)),
    );
    if (this.types.length === 0) this.max = 0;
  }

  /**
   * A differential may go straight to `valueQuantity` without a word on `value[x]`. To HL7's generator that
   * excludes the other types in an extension and inside a slice. When it built R4 itself, it did so everywhere.
   */
  #isNarrowedBy({ rules: { source, id, names } }: Layer): boolean {
    const parentOf = (elementId: string): string => elementId.slice(0, elementId.lastIndexOf("."));
    const speaks = ({ rules }: Layer): boolean =>
      rules.source === source && rules.statements.length > 0 && parentOf(rules.id) === parentOf(id);
    if (this.layers.some(speaks)) return false;
    const isOfOneExtension = id.startsWith("Extension.") || IN_SLICE.test(id);
    if (this.declaration.id === "Extension.value[x]" && isOfOneExtension) return true;
    if (isCorePackage(source.package) && source.package.fhirVersion.coreNarrowsChoices) return true;
    const [only, ...others] = this.typeSlices.filter(speaks).flatMap(({ rules }) => rules.statements);
    const isRenamed = only ? !only.sliceName && !only.path.endsWith("[x]") : names.at(-1) !== this.name;
    return IN_SLICE.test(id) && isRenamed && others.length === 0 && only?.max !== "0";
  }

  /** An extension's definition says how often it may occur, where the slice that names it does not. */
  #adoptExtensionCardinality(): void {
    const [use] = this.types;
    if (!this.sliceName || use?.code !== "Extension") return;
    const own = this.layers.filter(({ role }) => role === "own").flatMap(({ rules }) => rules.statements);
    const naming = own.findIndex(({ type }) => type?.some(({ profile }) => profile?.length));
    if (own.slice(0, naming + 1).some(({ max }) => max !== undefined)) return;
    const roots = this.#context.profileRoots(use).flatMap((rules) => rules.statements);
    this.max = Math.min(this.max, Math.max(this.min, Math.min(...roots.map(maxOf))));
  }
}

/** Lifts the slices that are none: those for one type of a choice, and names on an element that isn't sliced. */
function sortLayers(name: string, layers: readonly Layer[], declaration: Rules): Layer[] {
  if (layers.every((layer) => layer.rules.slices.size === 0)) return [...layers];
  const slicings = layers
    .filter(({ variant }) => !variant)
    .flatMap((layer) => layer.rules.statements.flatMap((statement) => statement.slicing ?? []));
  const names = new Set(layers.flatMap((layer) => [...layer.rules.slices.keys()]));
  const byType = slicings.every(({ discriminator = [] }) =>
    discriminator.every(({ type, path }) => type === "type" && !path.includes("resolve()")),
  );
  const codes = declaration.statements[0]?.type?.map(({ code }) => code) ?? [];

  const variantsOf = (sliceName: string): string[] => {
    const named = codes.filter((code) => name.slice(0, -3) + upperFirst(code) === sliceName);
    const stated = layers.flatMap((layer) => layer.rules.slices.get(sliceName)?.statements ?? []);
    return named.length > 0
      ? named
      : (stated.findLast(({ type }) => type)?.type?.map(({ code }) => code) ?? []);
  };

  return layers.flatMap((layer) => [
    layer,
    ...[...layer.rules.slices].flatMap(([sliceName, rules]): Layer[] => {
      if (layer.variant) return [{ ...layer, rules }];
      if (name.endsWith("[x]") && byType) {
        const variants = variantsOf(sliceName);
        return variants.length > 0
          ? variants.map((variant) => ({ rules, role: "own", variant }))
          : [{ rules, role: "own" }];
      }
      if (slicings.length > 0 || codes[0] === "Extension") return [];
      const startsSlicing = rules.statements.some(({ slicing }) => slicing) && [...names][0] === sliceName;
      return names.size === 1 || startsSlicing ? [{ rules, role: "own" }] : [];
    }),
  ]);
}
