// The recipes from which `example()` makes its values.
export type { Cookbook, Part, Recipe, Target } from "../../packages/runtime/src/testing/recipe.js";
