import type { JsonObject } from "../json.js";

/** How to make one value. Wherever it offers several ways, the first is the default. */
export interface Recipe {
  /** The type of a primitive. Without it, the value is an object. */
  readonly primitive?: string;
  /** Values to choose from. An object is a start, which `parts` complete. */
  readonly values?: readonly unknown[];
  /** Whether the values of a primitive are only suggestions, so that any other will do too. */
  readonly isOpen?: boolean;
  readonly parts?: readonly Part[];
  /** The recipe of a primitive's `_name` sibling. */
  readonly element?: number;
  readonly resourceType?: string;
  /** The profile that a resource claims. */
  readonly claim?: string;
  readonly target?: Target;
  /** What the config gives for the profile. */
  readonly preset?: JsonObject;
}

/** An element of an object, or some items of one. */
export interface Part {
  /** A JSON property, and the index of the recipe of its value. */
  readonly options: readonly (readonly [key: string, recipe: number])[];
  /** How many to make, if not one. With 0, one is made only where that mends an error. */
  readonly count?: number;
  readonly isList?: boolean;
  /** Only there so that the object says something: overrides take its place. */
  readonly isFiller?: boolean;
  /** The name of a choice, without `[x]`. */
  readonly choice?: string;
}

/** What a Reference may point to. */
export interface Target {
  /** Absent where any type will do. */
  readonly types?: readonly string[];
  readonly profiles?: readonly string[];
  /** Where the target has to be at hand: how, and the URL of the definition to make it from. */
  readonly held?: readonly ["contained" | "bundled", string];
  /** The URL of the definition to make it from, where the resource leads a document or message that lacks it. */
  readonly asEntry?: string;
}

/** The recipes of a package. */
export interface Cookbook {
  /** By URL, the index of the recipe of each version of a definition. */
  readonly profiles: Readonly<Record<string, readonly number[]>>;
  readonly recipes: readonly Recipe[];
}
