// What a JSON Schema is made from, besides the table of types. Only rules that a guard surely enforces are here.

/**
 * The rules of one package. In a guide's, the keys of its own shapes and value sets start with `#`, and any
 * other key is one of the core's.
 */
export interface SchemaRules {
  /** By canonical URL. With neither `type` nor `shape`, the name is the key of the shape. */
  readonly profiles: Readonly<Record<string, ValueRules & { readonly name: string }>>;
  readonly shapes: Readonly<Record<string, ShapeRules>>;
  /** The codes of each value set, by system. */
  readonly codes: Readonly<Record<string, Readonly<Record<string, readonly string[]>>>>;
}

/** One kind of object. With no `base`, it is the type that its key names, or a part of a logical model. */
export interface ShapeRules {
  readonly base?: string;
  /** Whether it describes any resource, and so cannot list every property. */
  readonly isOpen?: boolean;
  /** By element name. Each replaces what `base` says of that element. */
  readonly fields?: Readonly<Record<string, FieldRules>>;
}

export interface FieldRules extends ValueRules {
  readonly min?: number;
  /** Left out where it is the most that JSON can hold. */
  readonly max?: number;
  /** Only in a logical model. The table of types says it for all others. */
  readonly isList?: boolean;
  readonly description?: string;
  /** The variants that a choice has left, by property. */
  readonly variants?: Readonly<Record<string, ValueRules>>;
}

export interface ValueRules {
  /** A primitive type that the table of types does not give. */
  readonly type?: string;
  /** The key of its shape, where that is not its type's. For a primitive, that of its `_name` sibling. */
  readonly shape?: string;
  /** The keys of the resources' shapes of which it must have one. */
  readonly resources?: readonly string[];
  readonly fixed?: unknown;
  readonly pattern?: unknown;
  /** The key of the value set that it must be in. */
  readonly codes?: string;
  /** Whether extensions cannot stand in for a primitive. They never can for one with a literal or with codes. */
  readonly needsValue?: boolean;
  readonly minLength?: number;
  readonly maxLength?: number;
  readonly minimum?: number;
  readonly maximum?: number;
  readonly slices?: readonly SliceRules[];
  /** Whether each item must be in one of `slices`. */
  readonly isClosed?: boolean;
}

/** `max` and `value` are given only where `match` holds for no item outside the slice. */
export interface SliceRules {
  /** A test that every item of the slice passes. */
  readonly match: Match;
  readonly min?: number;
  readonly max?: number;
  readonly value?: ValueRules;
}

export type Match =
  | { readonly fixed: unknown }
  | { readonly pattern: unknown }
  | { readonly all: readonly Match[] }
  | { readonly any: readonly Match[] }
  | { readonly key: string; readonly isList?: boolean; readonly match: Match };
