import type { ValidateOptions } from "./issue.js";

/** A list with at least one item. */
export type NonEmpty<Item> = [Item, ...Item[]];

/** A list in which some item is a `Match`. The compiler can hold a list of one to that; the guard checks the rest. */
export type Including<Match, Item> = [Match] | [Item, Item, ...Item[]];

/**
 * The first two items of an `Item[]`. Where that list meets an `Including`, the compiler looks only at the latter to
 * type those two, and would widen a literal that `Item` needs.
 */
export interface Leading<Item> {
  0?: Item;
  1?: Item;
}

/** `Base`, with every variant of the choice `Name` prohibited but those in `Kept`. */
export type Narrowed<Base, Name extends string, Kept extends string> = {
  [Key in keyof Base]: Key extends Kept | `_${Kept}`
    ? Base[Key]
    : Key extends `${Name}${string}` | `_${Name}${string}`
      ? never
      : Base[Key];
};

/** The codings of a value set, by code. */
export type Codings<System extends string, Code extends string> = {
  readonly [Key in Code]: { readonly system: System; readonly code: Key; readonly display?: string };
};

/** `Value` as a builder takes it: the builder fills in `Keys`, so they may be left out. */
export type Preset<Value, Keys extends keyof Value> = Omit<Value, Keys> & Partial<Pick<Value, Keys>>;

/** Anything with a type guard: a profile, or a base resource. */
export interface Guard<Value> {
  is(value: unknown): value is Value;
}

declare const target: unique symbol;

/** Says, to the compiler alone, which types of resource a reference may point to. */
export interface To<Target extends string> {
  readonly [target]?: Target;
}

declare const missing: unique symbol;

/** Stands where `build()` will be once these required elements and slices are set. */
export interface MissingRequired<Elements extends string> {
  readonly [missing]: Elements;
}

/** `build()`, if nothing that is required is missing. */
export type Build<Value, Missing extends string> = [Missing] extends [never]
  ? (options?: ValidateOptions) => Value
  : MissingRequired<Missing>;

/** The methods that each builder declares for itself. */
type OwnMethod = "build" | "draft" | "setAbsent" | "addAll" | "update" | "remove";

/** The methods of the builder `Base`, but for `Replaced`, as methods of `Self`. */
export type Inherited<Base, Self, Replaced extends string = never> = {
  [Name in keyof Base as Exclude<Name, Replaced | OwnMethod>]: Base[Name] extends (
    ...given: infer Given
  ) => unknown
    ? (...given: Given) => Self
    : never;
};

/** A callback that fills in a nested element with that element's own builder. */
export type Nested<Builder> = (builder: Builder) => { readonly build: () => unknown };

/** Why a value is absent: the codes of FHIR's data-absent-reason. */
export type AbsentReason =
  | "unknown"
  | "asked-unknown"
  | "temp-unknown"
  | "not-asked"
  | "asked-declined"
  | "masked"
  | "not-applicable"
  | "unsupported"
  | "as-text"
  | "error"
  | "not-a-number"
  | "negative-infinity"
  | "positive-infinity"
  | "not-performed"
  | "not-permitted";

/** A reason, or for a CodeableConcept the text that is known where the code is not. */
export type Absence = AbsentReason | { readonly text: string };
