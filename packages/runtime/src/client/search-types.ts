// What each kind of search parameter takes. https://hl7.org/fhir/R4/search.html#ptypes

/** A value, or a list of which any may match. */
export type AnyOf<Value> = Value | readonly Value[];

/** Values, modifiers with their values, or under `and` several of these that must all hold. */
export type Criterion<Value, Modifiers = unknown> =
  | AnyOf<Value>
  | (Modifiers & { readonly missing?: boolean; readonly and?: readonly Criterion<Value, Modifiers>[] })
  | undefined;

export type Prefix = "eq" | "ne" | "gt" | "lt" | "ge" | "le" | "sa" | "eb" | "ap";

/** Like `{ ge: low, lt: high }`: all of them must hold. */
export type Compared<Value> = { readonly [Name in Prefix]?: Value | undefined };

/** A code alone, a Coding or an Identifier. A `system` of `null` means that there must be none. */
export type TokenValue =
  | string
  | boolean
  | {
      readonly system?: string | null | undefined;
      readonly code?: string | undefined;
      readonly value?: string | undefined;
    };

/** An id, `Type/id` or a URL; a Reference; a resource; or a canonical, as `url|version` or in parts. */
export type ReferenceValue =
  | string
  | { readonly reference?: string | undefined }
  | { readonly resourceType: string; readonly id?: string | undefined }
  | { readonly url: string; readonly version?: string | undefined };

/** A string keeps the precision that a number loses: `"100.00"`. */
export type NumberValue = number | `${number}`;

export type QuantityValue =
  | NumberValue
  | {
      readonly value?: NumberValue | undefined;
      /** It becomes the prefix: `<` is sent as `lt`. */
      readonly comparator?: "<" | "<=" | ">=" | ">" | undefined;
      readonly system?: string | undefined;
      readonly code?: string | undefined;
      /** It is sent where there is no code. */
      readonly unit?: string | undefined;
    };

export type StringParameter = Criterion<
  string,
  { readonly exact?: AnyOf<string>; readonly contains?: AnyOf<string> }
>;

export type TokenParameter = Criterion<
  TokenValue,
  {
    readonly not?: AnyOf<TokenValue>;
    readonly text?: AnyOf<string>;
    readonly above?: AnyOf<TokenValue>;
    readonly below?: AnyOf<TokenValue>;
    /** The URL of a value set. */
    readonly in?: AnyOf<string>;
    readonly "not-in"?: AnyOf<string>;
    /** The system and code of an identifier's type, and the identifier's value. */
    readonly "of-type"?: AnyOf<{ readonly system: string; readonly code: string; readonly value: string }>;
  }
>;

export type ReferenceParameter<Chains = unknown> = Criterion<
  ReferenceValue,
  Chains & {
    readonly identifier?: AnyOf<TokenValue>;
    readonly above?: AnyOf<ReferenceValue>;
    readonly below?: AnyOf<ReferenceValue>;
  }
>;

type Control = keyof SearchControls | `_${"" | "rev"}include${"" | ":iterate"}`;

/** A search's criteria, without what shapes its results. It is `never` where there are none. */
export type Condition<Search> = [Search] extends [never]
  ? never
  : keyof Search extends Control
    ? never
    : Omit<Search, Control>;

/** A reference that can also be searched by its target: `{ Patient: { name: "Levi" } }`. */
export type ChainedParameter<Searches, Target extends keyof Searches = keyof Searches> = ReferenceParameter<{
  readonly [Type in Target]?: Condition<Searches[Type]> | undefined;
}>;

export type UriParameter = Criterion<
  string,
  { readonly above?: AnyOf<string>; readonly below?: AnyOf<string> }
>;

export type DateParameter = Criterion<string | Date | Compared<string | Date>>;

export type NumberParameter = Criterion<NumberValue | Compared<NumberValue>>;

export type QuantityParameter = Criterion<QuantityValue | Compared<QuantityValue>>;

export type CompositeParameter = Criterion<{
  readonly components: readonly (
    TokenValue | QuantityValue | Date | Compared<QuantityValue | string | Date>
  )[];
}>;

/** Its syntax is its own, so it gets no FHIR escaping. */
export type SpecialParameter = Criterion<string>;

/** What any search takes besides its criteria. */
export interface SearchControls<Name extends string = never> {
  /** The size of a page. */
  readonly _count?: number | undefined;
  /** The parameters to sort by. A leading `-` turns the order round. */
  readonly _sort?: AnyOf<Name | `-${Name}`> | undefined;
  readonly _total?: "none" | "estimate" | "accurate" | undefined;
}

export interface HistoryParameters {
  /** The size of a page. */
  readonly _count?: number | undefined;
  /** Only the versions that were made at or after this instant. */
  readonly _since?: string | Date | undefined;
  /** Only the versions that were current at some point of this time. */
  readonly _at?: string | Date | undefined;
}
