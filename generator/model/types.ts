// The one model that every later stage reads. It is a graph: types refer to one another, and whatever a
// profile leaves as it is, is the very object that its base has.
import type { FhirPackage } from "../load/library.js";
import type { Invariant, Strength, TypedValue } from "../snapshot/constraints.js";
import type { Rules, Source } from "../snapshot/differential.js";
import type { Expansion } from "../terminology/expansion.js";

export type { Invariant, Strength, TypedValue };

export type StructureKind = "resource" | "datatype" | "extension" | "logical" | "primitive";

/** A StructureDefinition: a base type, a profile, an extension or a logical model. */
export interface Structure {
  readonly source: Source;
  readonly package: FhirPackage;
  readonly url: string;
  /** The identifier that it is exported under. */
  readonly name: string;
  readonly kind: StructureKind;
  /** The FHIR type, or the name of a logical model's root. */
  readonly type: string;
  readonly isAbstract: boolean;
  readonly parent: Structure | undefined;
  /** The definition that declares its type: itself, unless it is a profile. */
  readonly base: Structure;
  readonly root: Value;
  /** The further profiles that it, or a parent, holds its instances to. */
  readonly imposed: readonly ProfileUse[];
  /** The shapes that it defines, the root's first. */
  readonly shapes: readonly Shape[];
}

/** The properties of one kind of object. Each shape has an interface, a builder and a check. */
export interface Shape {
  readonly owner: Structure;
  /** The id of the element in `owner` that it describes. */
  readonly id: string;
  readonly name: string;
  /** The name of a type, or the path of a backbone element. */
  readonly type: string;
  /** The shape that declares these properties: itself, unless it only constrains them. */
  readonly base: Shape;
  /** The shapes whose rules are checked anyway wherever this one's are. */
  readonly inherits: readonly Shape[];
  /** For a shape that declares its properties: the invariants of every object of that kind. */
  readonly invariants: readonly Invariant[];
  readonly fields: readonly Field[];
  readonly layers: ReadonlySet<Rules>;
}

/** What fields and slices have in common. */
export interface Occurrence {
  readonly min: number;
  /** `Infinity` for `*`. */
  readonly max: number;
  readonly mustSupport: boolean;
  readonly short: string | undefined;
  readonly definition: string | undefined;
}

/** An element of a shape. */
export interface Field extends Occurrence {
  /** Without `[x]`. */
  readonly name: string;
  readonly isChoice: boolean;
  /** Whether JSON holds an array, whatever `max` is. */
  readonly isList: boolean;
  readonly isModifier: boolean;
  /** Whether `requireValues` forbids extensions to stand in for its value. */
  readonly requiresValue: boolean;
  /** One for each type that a choice permits; exactly one otherwise. */
  readonly variants: readonly Value[];
  readonly layers: ReadonlySet<Rules>;
}

/** The rules that few elements have. Each is there only on the types that it is about. */
export interface FurtherRules {
  readonly minLength?: number;
  readonly maxDecimalPlaces?: number;
  /** How the profile writes the fixed or pattern decimal, or the `value` of such a Quantity or Money. */
  readonly digits?: string;
  /** In bytes. */
  readonly maxSize?: number;
  readonly mimeTypes?: readonly string[];
  readonly allowedUnits?: ValueSet;
  /** Whether a reference must, or must not, name a version of its target. */
  readonly versioning?: "independent" | "specific";
  /** The extensions of a fixed primitive, which are mostly none. */
  readonly fixedExtensions?: readonly unknown[];
  readonly patternExtensions?: readonly unknown[];
  /** The statements that no guard can decide, in words. */
  readonly unchecked?: readonly string[];
}

/** All that holds for each value of an element or slice, inherited rules included. */
export interface Value extends FurtherRules {
  /** The JSON property. */
  readonly key: string;
  /** The FHIR type code. */
  readonly type: string;
  /** `unknown`: the type's definition is not available. */
  readonly kind: "primitive" | "complex" | "resource" | "unknown";
  /** For a primitive, the shape of its `_key` sibling. Undefined for an unknown type, or any resource. */
  readonly shape: Shape | undefined;
  /** The profiles of which one must hold. */
  readonly profiles: readonly ProfileUse[];
  /** For a resource: the types that are permitted. */
  readonly resources: readonly ResourceUse[];
  readonly targets: Targets | undefined;
  readonly fixed: unknown;
  readonly pattern: unknown;
  readonly binding: Binding | undefined;
  readonly invariants: readonly Invariant[];
  readonly minValue: TypedValue | undefined;
  readonly maxValue: TypedValue | undefined;
  readonly maxLength: number | undefined;
  readonly regex: string | undefined;
  readonly mustHaveValue: boolean;
  readonly valueAlternatives: readonly string[] | undefined;
  /** What a type slice says of this variant of a choice, where there is one. */
  readonly typeSlice: Pick<Occurrence, "mustSupport" | "short" | "definition"> | undefined;
  readonly slicing: Slicing | undefined;
  /** The values whose rules are checked anyway wherever this one's are. */
  readonly inherits: readonly Value[];
  readonly layers: ReadonlySet<Rules>;
}

/** `structure` is undefined where the profile is not available. */
export interface ProfileUse {
  readonly url: string;
  readonly structure: Structure | undefined;
}

export interface ResourceUse {
  readonly type: string;
  readonly profiles: readonly ProfileUse[];
}

/** What a Reference or canonical may point to. */
export interface Targets {
  /** Undefined where any type will do. */
  readonly types: readonly string[] | undefined;
  /** Only for the types whose targets must meet a profile. `type` is undefined where it is not known. */
  readonly profiles: readonly {
    readonly url: string;
    readonly type: string | undefined;
    readonly source: Source | undefined;
  }[];
  readonly aggregation: readonly string[];
}

export interface Binding {
  readonly strength: Strength;
  readonly valueSet: ValueSet | undefined;
  /** Further value sets that any code which is given must be in. */
  readonly limits: readonly ValueSet[];
  /** Whether they also refuse a concept that has text alone. */
  readonly limitsNeedCode: boolean;
}

export interface ValueSet {
  /** Without a version. */
  readonly url: string;
  /** Undefined where the value set is not available. */
  readonly package: FhirPackage | undefined;
  readonly id: string;
  readonly computableName: string | undefined;
  readonly title: string | undefined;
  readonly version: string | undefined;
  readonly expansion: Expansion;
  /** The systems in which letter case does not matter. */
  readonly anyCase: readonly string[];
  /** Whether a terminology server has supplied its codes. */
  readonly isFromServer?: boolean;
}

export interface Slicing {
  readonly rules: "open" | "closed" | "openAtEnd";
  readonly ordered: boolean;
  readonly discriminators: readonly { readonly type: string; readonly path: string }[];
  readonly slices: readonly Slice[];
  /** Where several slicings each sort all the items. This one then has the slices of all, and the rest of the last. */
  readonly parts?: readonly Slicing[];
}

export interface Slice extends Occurrence {
  readonly owner: Structure;
  /** Its element id in `owner`. */
  readonly id: string;
  /** As the definition has it: `a/b` for a reslice. */
  readonly sliceName: string;
  /** Unique in the module of `owner`, and that of the slice's shape if it has one of its own. */
  readonly name: string;
  /** The id of its list in the definition that first names it, such as `CodeableConcept.coding`. */
  readonly origin: string;
  /** Its `slicing` holds the reslices. */
  readonly value: Value;
  /** What puts an item in this slice. */
  readonly condition: Condition;
}

/** A test of what lies below an item. */
interface Below {
  /** Whether the item is a primitive, whose id and extensions stand in its `_name` half. */
  readonly ofPrimitive: boolean;
  readonly condition: Condition;
}

/** A test of one item, as the discriminators define it. */
export type Condition =
  | { readonly kind: "all" | "any"; readonly conditions: readonly Condition[] }
  | ({ readonly kind: "child"; readonly key: string; readonly isList: boolean } & Below)
  | ({ readonly kind: "extension"; readonly url: string } & Below)
  | { readonly kind: "target" | "not"; readonly condition: Condition }
  | { readonly kind: "fixed" | "pattern"; readonly value: unknown }
  | { readonly kind: "binding"; readonly valueSet: ValueSet }
  | { readonly kind: "resourceType" | "targetType"; readonly types: readonly string[] }
  | { readonly kind: "profile"; readonly profile: Structure }
  /** The item's index is at least `from`, and below `to`. */
  | { readonly kind: "position"; readonly from: number; readonly to: number }
  /** With no discriminator, an item is in the slice whose rules it meets. */
  | { readonly kind: "rules" }
  | { readonly kind: "unknown"; readonly reason: string };
