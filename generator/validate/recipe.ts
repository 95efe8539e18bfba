import type { Library, LoadOptions } from "../load/index.js";
import { Models } from "../model/models.js";
import type { Source } from "../snapshot/differential.js";
import { Engine } from "./engine.js";

/** Plain data from which any thread can make the same engine. */
export interface Recipe {
  readonly load: LoadOptions;
  /** The definitions that `requireValues` applies to, by `keyOf`. */
  readonly strict: readonly string[];
}

export function keyOf({ resource: { url, version } }: Source): string {
  return version ? `${url}|${version}` : url;
}

export function engineOf(library: Library, recipe: Recipe): Engine {
  const strict = new Set(recipe.strict);
  return new Engine(
    new Models(library, { toleratesLoosening: true, requiresValues: (source) => strict.has(keyOf(source)) }),
  );
}

/** Missing dependencies, and faults in the definitions that have been used so far. */
export function warningsOf({ models }: Engine): string[] {
  return [...models.library.warnings, ...models.warnings];
}
