import type { Node } from "jsonc-parser";
import { jsonc } from "../../common/deferred-imports.js";
import { remembered } from "../../common/json.js";
import { isElement, type XmlElement } from "../../runtime/xml.js";
import { parseXml } from "./parse-xml.js";
import { type Position, positionsIn } from "./position.js";
import { isXml, withoutMark } from "./read-resource.js";

/** A value in the text, whichever the format. */
interface Spot {
  readonly offset: number;
  /** The items of each property. A single value is a list of one. */
  properties(): Map<string, Property>;
}

interface Property {
  readonly offset: number;
  readonly items: Spot[];
}

export type Locator = (path: string) => Position | undefined;

/**
 * Finds issue paths such as `Patient.telecom[1].system` in a JSON or XML text, which is parsed once.
 * A path that is not there gives its nearest ancestor; a text that cannot be parsed gives undefined.
 */
export function locator(source: string): Locator {
  const text = withoutMark(source);
  const positionAt = positionsIn(text);
  const root = rootOf(text);
  const opened = new Map<Spot, Map<string, Property>>();
  const propertyOf = (spot: Spot | undefined, name: string): Property | undefined =>
    spot && remembered(opened, spot, () => spot.properties()).get(name);

  return (path) => {
    if (!root) return undefined;
    let { offset } = root;
    let spots = [root];
    for (const [, name = "", index] of path.matchAll(/\.([^.[]+)(?:\[(\d+|x)\])?/g)) {
      // A primitive's extensions sit under `_name` in JSON, and inside the element in XML.
      const names = [name, name.startsWith("_") ? name.slice(1) : `_${name}`];
      const properties = spots.flatMap((spot) => names.flatMap((key) => propertyOf(spot, key) ?? []));
      if (!properties[0]) break;
      spots = properties.flatMap(({ items }) => items[Number(index ?? 0)] ?? []);
      offset = (index === undefined ? undefined : spots[0]?.offset) ?? properties[0].offset;
    }
    return positionAt(offset);
  };
}

let last: { text: string; find: Locator } | undefined;

/** As `locator(text)(path)`. It remembers the last text, so that many calls on one text parse it once. */
export function locate(text: string, path: string): Position | undefined {
  if (last?.text !== text) last = { text, find: locator(text) };
  return last.find(path);
}

function rootOf(text: string): Spot | undefined {
  try {
    if (isXml(text)) return xmlSpot(parseXml({ text, name: "" }));
    const root = jsonc().parseTree(text);
    return root && jsonSpot(root);
  } catch {
    return undefined;
  }
}

function jsonSpot(node: Node): Spot {
  return {
    offset: node.offset,
    properties() {
      const properties = new Map<string, Property>();
      for (const { offset, children: [key, value] = [] } of node.type === "object"
        ? (node.children ?? [])
        : []) {
        const items = value?.type === "array" ? (value.children ?? []) : value ? [value] : [];
        properties.set(String(key?.value), { offset, items: items.map(jsonSpot) });
      }
      return properties;
    },
  };
}

function xmlSpot(element: XmlElement): Spot {
  return {
    offset: element.offset,
    properties() {
      const children = element.children.filter(isElement);
      // A nested resource is wrapped in an element named after its type, which paths leave out.
      const [only] = children;
      if (
        only &&
        children.length === 1 &&
        /^(contained|resource|outcome)$/.test(element.name) &&
        /^[A-Z]/.test(only.name)
      ) {
        return xmlSpot(only).properties();
      }
      const properties = new Map<string, Property>();
      for (const child of children) {
        remembered(properties, child.name, () => ({ offset: child.offset, items: [] })).items.push(
          xmlSpot(child),
        );
      }
      return properties;
    },
  };
}
