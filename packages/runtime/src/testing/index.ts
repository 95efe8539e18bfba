export { defineExample, ExampleError } from "./example.js";
export type { Example, Overrides } from "./example.js";
export type { Cookbook, Part, Recipe } from "./recipe.js";
