// The types of what every builder has. The compiler works each out only where an app uses it.
import type { MissingRequired } from "../types.js";

/** What is taken as it is: primitives, and the resources and extensions within a value. */
type Atom =
  string | number | boolean | undefined | { readonly resourceType: string } | { readonly url: string };

/** `Value` as a builder takes it: an item of a list may be `undefined` at any depth, and is then left out. */
export type Loose<Value> = Value extends Atom
  ? Value
  : Value extends readonly unknown[]
    ? Value | { readonly [Index in keyof Value]: Loose<Value[Index]> | undefined }
    : LooseObject<Value>;

type LooseObject<Value> = { [Key in keyof Value]: Loose<Value[Key]> };

/** `Value` with lists of any length, such as `map` and `filter` give. `build()` checks the lengths. */
export type Relaxed<Value> = { readonly [Key in keyof Value]: RelaxedPart<Value[Key]> };

type RelaxedPart<Value> = Value extends Atom
  ? Value
  : Value extends readonly (infer Item)[]
    ? readonly (RelaxedPart<Item> | undefined)[]
    : Value | Relaxed<Value>;

/** Makes a profile's builder from the names of what is missing: `builder` is written in terms of `this["missing"]`. */
export interface BuilderFrom {
  readonly missing: string;
  readonly builder: unknown;
}

/** The properties that an object is sure to have. */
type Present<From> = {
  [Key in keyof From]-?: [From[Key]] extends [undefined]
    ? never
    : From extends Record<Key, unknown>
      ? Key
      : never;
}[keyof From];

/** Those of the names in `Missing` that no property in `Keys` meets. Any variant meets a choice. */
type Lacking<Missing, Keys> = Missing extends `${infer Choice}[x]`
  ? [Extract<Keys, `${Choice}${Capitalize<string>}`>] extends [never]
    ? Missing
    : never
  : Exclude<Missing, Keys>;

/** The builder that starts from a `From`, where `Empty` is the one that starts from nothing. */
export type BuilderFor<Partly extends BuilderFrom, Empty, From> = Empty extends {
  readonly build: MissingRequired<infer Missing>;
}
  ? (Partly & { readonly missing: Lacking<Missing, Present<From>> })["builder"]
  : Empty;

/** A builder's methods by their names in lower case. No two names differ in letter case alone. */
type Methods<Builder> = { [Name in keyof Builder & string as Lowercase<Name>]: Builder[Name] };

type MethodName<Builder, Verb extends string, Name> = `${Verb}${Lowercase<Name & string>}` &
  keyof Methods<Builder>;

type MethodOf<Builder, Verb extends string, Name> = Methods<Builder>[MethodName<Builder, Verb, Name>];

/** Those of `Names` for which a builder has a method that starts with `Verb`. */
type Having<Builder, Verb extends string, Names> = Names extends string
  ? [MethodName<Builder, Verb, Names>] extends [never]
    ? never
    : Names
  : never;

type ArgumentOf<Method> = Method extends (value: infer Given) => unknown ? Given : never;

type ResultOf<Method> = Method extends (value: never) => infer Result ? Result : never;

type One<Value> = Value extends readonly (infer Item)[] ? Item : Exclude<Value, undefined>;

/** One item of an element or slice, as it is read. */
type ItemOf<Value, Slices, Name> = Name extends keyof Slices ? Slices[Name] : One<Value[Name & keyof Value]>;

/** What may take an item's place: a changed copy, or a plain value as the item's own method takes it. */
type Replacement<Builder, Item, Name> =
  | RelaxedPart<Item>
  | Exclude<ArgumentOf<MethodOf<Builder, "add" | "set", Name>>, (builder: never) => unknown>
  | undefined;

/** As a conditional type it is resolved before the callback is read, so that the codes in its result stay literal. */
type Change<Builder, Item, Name> = [Name] extends [string]
  ? (item: Item) => Replacement<Builder, Item, Name>
  : never;

/** The methods that take the name of an element, or of one of `Slices`, which holds each slice's flat type. */
export interface Editing<Builder, Value, Slices = unknown> {
  /** Adds each of the items to a list. The list then counts as set, and `build()` checks that it has enough. */
  addAll<Name extends Having<Builder, "add", keyof Value | keyof Slices>>(
    name: Name,
    items: (Iterable<ArgumentOf<MethodOf<Builder, "add", Name>>> & object) | undefined,
  ): ResultOf<MethodOf<Builder, "add", Name>>;
  /**
   * Replaces each item of an element or slice with what `change` returns for it, and removes it if that is
   * `undefined`. An extension is given and returned as its flat value.
   */
  update<Name extends Having<Builder, "add" | "set", keyof Value | keyof Slices>>(
    name: Name,
    change: Change<Builder, ItemOf<Value, Slices, Name>, Name>,
  ): Builder;
  /** Removes the items of an element or slice that pass `test`, or all of them. `build()` checks what is left. */
  remove<Name extends Having<Builder, "add" | "set", keyof Value | keyof Slices>>(
    name: Name,
    test?: (item: ItemOf<Value, Slices, Name>) => unknown,
  ): Builder;
}
