import { isObject } from "../json.js";
import type { Environment } from "./environment.js";
import { type Item, typeOf } from "./items.js";
import { fields } from "./nodes.js";

function isNamed(item: Item, names: readonly string[]): boolean {
  const type = typeOf(item);
  if (type === undefined) return false;
  if (names.includes(type)) return true;
  if (fields(item.value).resourceType === type) {
    return (
      names.includes("Resource") ||
      (names.includes("DomainResource") && !/^(Binary|Bundle|Parameters)$/.test(type))
    );
  }
  if (type.startsWith("System.")) return false;
  return names.includes("Element") || (names.includes("BackboneElement") && type.includes("."));
}

/** The items whose type is one of `names`. */
export function ofType(items: readonly Item[], names: readonly string[]): Item[] {
  return items.filter((item) => isNamed(item, names));
}

/**
 * As `ofType`, where some items may have no known type. Those whose JSON differs from `json`, the form
 * of the wanted type, are left out; of the others only a boolean is certain.
 */
export function ofApparentType(
  env: Environment,
  items: readonly Item[],
  names: readonly string[],
  json: "string" | "number" | "boolean" | "object",
): Item[] {
  return items.filter((item) => {
    if (typeOf(item) !== undefined) return isNamed(item, names);
    if (item.value === undefined ? json === "object" : typeof item.value !== json) return false;
    if (item.value !== true && item.value !== false) env.undecided("the type of an element is not known");
    return true;
  });
}

/** FHIRPath's `type()`. */
export function typeInfo(env: Environment, items: readonly Item[]): Item[] {
  return items.map((item) => {
    const type = typeOf(item) ?? (isObject(item.value) ? "Element" : typeof item.value);
    if (typeOf(item) === undefined) env.undecided("the type of an element is not known");
    const value = type.startsWith("System.")
      ? { namespace: "System", name: type.slice("System.".length) }
      : { namespace: "FHIR", name: type.includes(".") ? "BackboneElement" : type };
    return { value, type: "System.TypeInfo" };
  });
}
