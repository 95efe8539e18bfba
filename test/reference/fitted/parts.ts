// An example's values beside the core's definitions of them. It reads the published snapshots, and nothing of igsmith's.
import { remembered } from "../../../generator/common/json.js";
import { publishedInCore, type Version } from "../cores.js";
import { capital } from "../profiles/feature.js";
import { isObject } from "../tree.js";

/** One value in the example. */
export interface Item {
  type: string;
  value: any;
  /** As `slotsOf` writes it. */
  path: string;
  /** The item that holds it. */
  holder?: Item;
  /** The core's definition of its element. */
  definition?: any;
}

/** Where the children of a value are defined: below `path`, in the definition of the type that starts it. */
export interface Scope {
  version: Version;
  path: string;
}

/** One element of some objects, whether they have it or not. */
export interface Part {
  /** With `[x]`, for a choice. */
  name: string;
  /** Its place among its siblings, which a differential must keep. */
  order: number;
  definition: any;
  types: string[];
  holders: Item[];
  items: Item[];
  scopeOf(type: string): Scope;
}

const definitions = new Map<string, any>();

export const definitionOf = (version: Version, type: string): any =>
  remembered(definitions, `${version} ${type}`, () => publishedInCore(version, "StructureDefinition", type));

export const isPrimitive = (type: string): boolean => /^[a-z]/.test(type);
export const isList = ({ definition }: Part): boolean => definition.max !== "1";
export const isChoice = ({ name }: Part): boolean => name.endsWith("[x]");
export const stemOf = ({ name }: Part): string => name.replace("[x]", "");

/** The type of all the items, if they have one type. */
export const typeOf = (items: Item[]): string | undefined =>
  items.every(({ type }) => type === items[0]!.type) ? items[0]?.type : undefined;

/** How many of the items each holder has. */
export const countsOf = ({ holders }: Part, items: Item[]): number[] =>
  holders.map((holder) => items.filter((item) => item.holder === holder).length);

function itemsIn(holder: Item, name: string, types: string[]): Item[] {
  return types.flatMap((type) => {
    const key = name.replace("[x]", capital(type));
    const found = isObject(holder.value) ? holder.value[key] : undefined;
    return [found ?? []].flat().map((value, index) => ({
      type: type === "Resource" ? String(value?.resourceType) : type,
      value,
      path: `${holder.path}.${key}${Array.isArray(found) ? `[${index}]` : ""}`,
      holder,
    }));
  });
}

export function partsOf({ version, path }: Scope, holders: Item[]): Part[] {
  const elements: any[] = definitionOf(version, path.split(".")[0]!).snapshot.element;
  return elements.flatMap((definition, order) => {
    const name = definition.path.slice(path.length + 1);
    if (!definition.path.startsWith(`${path}.`) || name.includes(".") || definition.max === "0") return [];
    const plain = definition.base.path === "Resource.id" ? "id" : "string";
    const types: string[] = (definition.type ?? [{ code: "BackboneElement" }]).map(({ code }: any) =>
      code.includes("System.") ? plain : code,
    );
    const scopeOf = (type: string) => ({
      version,
      path: /^(Backbone)?Element$/.test(type)
        ? (definition.contentReference?.replace(/.*#/, "") ?? definition.path)
        : type,
    });
    const items = holders.flatMap((holder) => itemsIn(holder, name, types));
    return [{ name, order, definition, types, holders, items, scopeOf }];
  });
}

/** The value at a path of a resource, with its type. */
export function itemAt(version: Version, resource: any, path: string): Item | undefined {
  let item: Item = { type: resource.resourceType, value: resource, path: resource.resourceType };
  let scope: Scope = { version, path: item.type };
  while (item.path !== path) {
    if (!definitionOf(version, scope.path.split(".")[0]!)) return undefined;
    const leads = (next: Item) => `${path}.`.startsWith(`${next.path}.`);
    const part = partsOf(scope, [item]).find(({ items }) => items.some(leads));
    if (!part) return undefined;
    item = { ...part.items.find(leads)!, definition: part.definition };
    scope = part.scopeOf(item.type);
  }
  return item;
}
