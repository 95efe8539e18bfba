// The recipes from which `example()` makes its values.
export type { Cookbook, Part, Recipe, Target } from "../../packages/runtime/src/testing/recipe.js";
export { vitalSignProfile } from "../../packages/runtime/src/guards/prose-rules/vital-signs.js";
export { placeholdersOf } from "../../packages/runtime/src/testing/placeholders.js";
