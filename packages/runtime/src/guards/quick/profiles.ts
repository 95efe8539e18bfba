// A profile's guard, with a scope that finds the URLs of extensions and claims without hashing them.
import * as general from "../../profile.js";
import type { Definition, Table } from "../definition.js";
import { UrlTable } from "../url-table.js";

const newTable = (): Table => new UrlTable(128);

export function defineGuard<Value>(definition: Definition): general.ProfileGuard<Value> {
  return general.defineGuard(definition, general.lazyScope(definition, newTable));
}

export function defineProfile<Typed extends general.Profile<unknown>>(
  definition: Definition,
  parts?: general.ProfileParts,
): Typed {
  return general.defineProfile(definition, parts, general.lazyScope(definition, newTable));
}
