import { code } from "../../code/code.js";
import { RUNTIME } from "../links.js";
import type { ModuleSource } from "../print.js";

/** The subpaths for reading and writing. No other module imports them, so they stay out of an app's bundle. */
export function formatModules(): ModuleSource[] {
  const statements = [code`export { decimal, fromJson, toJson } from ${`${RUNTIME}/json`};`];
  return [{ path: "json", declared: [], body: { statements } }];
}
