// An integer64 is a string in JSON and a number in FHIRPath. Only an expression that can meet one converts anything.
import type { Code } from "../code/code.js";
import { ENV } from "./locals.js";
import { run } from "./logic.js";
import type { Type } from "./schema.js";

export function isLong(type: Type | undefined): boolean {
  return type?.name === "integer64";
}

/** The JSON of an element, as FHIRPath sees it. */
export function asNumbers(values: Code, type: Type | undefined): Code {
  return isLong(type) ? run("longs", ENV, values) : values;
}

/** The same for items, which have one of `types`. */
export function withNumbers(items: Code, types: readonly (Type | undefined)[] = []): Code {
  return types.some(isLong) ? run("longItems", ENV, items) : items;
}
