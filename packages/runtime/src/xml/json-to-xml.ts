// FHIR JSON as FHIR XML: https://hl7.org/fhir/R4/xml.html
import { type Digits, digitsOf } from "../digits.js";
import { isObject, type JsonObject, own } from "../json.js";
import { numberText, originOf } from "../json/find-digits.js";
import { isPrimitiveType, jsonTypeOf, type Property, type Types } from "../type-table.js";
import { attribute, FORBIDDEN } from "./characters.js";
import { XmlError } from "./error.js";
import { parseXml } from "./parse.js";
import { FHIR_NAMESPACE, MAX_NESTING, XHTML_NAMESPACE, type XmlElement } from "./tree.js";
import { narrativeText } from "./xhtml.js";

/** Where an element is written. */
interface Site {
  readonly types: Types;
  /** What each level is indented by. With none, all is on one line. */
  readonly indent: string;
  readonly path: string;
  /** How many elements are around it. */
  readonly depth: number;
}

function refuse({ path }: Site, reason: string): never {
  throw new TypeError(
    `${path.length > 200 ? `${path.slice(0, 200)}…` : path} cannot be written as XML. ${reason}`,
  );
}

function lineAt({ indent, depth }: Site): string {
  return indent && `\n${indent.repeat(depth)}`;
}

function inside(site: Site, step: string): Site {
  const inner = { ...site, path: site.path + step, depth: site.depth + 1 };
  if (inner.depth >= MAX_NESTING)
    refuse(inner, `It nests past the limit of ${MAX_NESTING} levels, or holds itself.`);
  return inner;
}

function tag(site: Site, name: string, attributes: string, content: string): string {
  return content ? `<${name}${attributes}>${content}${lineAt(site)}</${name}>` : `<${name}${attributes}/>`;
}

function textAttribute(site: Site, name: string, text: string): string {
  const code = FORBIDDEN.exec(text)?.[0].charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
  return code ? refuse(site, `XML has no way to hold the character U+${code}.`) : attribute(name, text);
}

/** `written` is the text of a decimal, where that is known. */
function primitiveText(site: Site, value: unknown, type: string, written?: string): string {
  const expected = jsonTypeOf(type);
  const plain = digitsOf(value)?.given === undefined ? value : Number(value);
  if (typeof plain !== expected) refuse(site, `Expected a ${expected}.`);
  if (type === "decimal" && written !== undefined) return written;
  return expected === "number" && !Number.isFinite(plain)
    ? refuse(site, "Expected a finite number.")
    : String(plain);
}

/** The narrative is parsed first, so that nothing in it can end the element or add another. */
function writeNarrative(site: Site, value: unknown): string {
  let div: XmlElement;
  try {
    div = parseXml(primitiveText(site, value, "xhtml"), MAX_NESTING - site.depth);
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    return refuse(site, error.message);
  }
  if (div.name !== "div" || div.namespace !== XHTML_NAMESPACE)
    refuse(site, `Expected <div xmlns="${XHTML_NAMESPACE}">.`);
  return narrativeText(div);
}

function listOf(site: Site, node: JsonObject, key: string, { repeats }: Property): readonly unknown[] {
  const value = own(node, key);
  if (value === undefined) return [];
  if (Array.isArray(value) !== repeats)
    refuse(
      inside(site, `.${key}`),
      repeats ? "Expected an array." : "Expected one value, but found an array.",
    );
  return repeats ? (value as unknown[]) : [value];
}

function objectAt(site: Site, value: unknown): JsonObject {
  return isObject(value) ? value : refuse(site, "Expected an object.");
}

/** The properties that an object has, in the order of XML. `given` and `_given` are one. */
function presentIn(site: Site, node: JsonObject, type: string): [string, Property][] {
  const properties = site.types.propertiesOf(type);
  const present = new Map<string, Property>();
  for (const key of Object.keys(node)) {
    if (node[key] === undefined || (key === "resourceType" && site.types.isResource(type))) continue;
    const name = key.replace(/^_/, "");
    const property = properties.get(name);
    if (!property || (name !== key && !isPrimitiveType(property.type)))
      refuse(inside(site, `.${key}`), `${type} has no such element.`);
    if (name !== key && (property.isAttribute || property.type === "xhtml"))
      refuse(inside(site, `.${key}`), `In XML, ${name} can have no id or extensions.`);
    present.set(name, property);
  }
  return [...present].sort(([, a], [, b]) => a.order - b.order);
}

function writeItems(
  parent: Site,
  node: JsonObject,
  name: string,
  property: Property,
  origin?: Digits,
): string {
  const { type, repeats } = property;
  const values = listOf(parent, node, name, property);
  const elements = listOf(parent, node, `_${name}`, property);
  let xml = "";
  for (let index = 0; index < Math.max(values.length, elements.length); index++) {
    const site = inside(parent, repeats ? `.${name}[${index}]` : `.${name}`);
    const value = values[index] ?? undefined;
    xml += lineAt(site);
    if (type === "xhtml") xml += writeNarrative(site, value);
    else if (isPrimitiveType(type)) {
      const extras = elements[index] ?? undefined;
      const element = extras === undefined ? {} : objectAt(site, extras);
      const text =
        value === undefined && extras !== undefined
          ? ""
          : textAttribute(
              site,
              "value",
              primitiveText(site, value, type, numberText(value, node, origin, name, index)),
            );
      xml += writeElement(site, name, element, "Element", text, originOf(element, origin, `_${name}`, index));
    } else {
      const child = objectAt(site, value);
      const digits = originOf(child, origin, name, index);
      const inner = type === "Resource" ? inside(site, "") : undefined;
      xml += inner
        ? tag(site, name, "", lineAt(inner) + writeResource(inner, child, "", digits))
        : writeElement(site, name, child, type, "", digits);
    }
  }
  return xml;
}

/** `more` is an attribute to write after the element's own. */
function writeElement(
  site: Site,
  name: string,
  node: JsonObject,
  type: string,
  more: string,
  origin?: Digits,
): string {
  let attributes = "";
  let content = "";
  for (const [key, property] of presentIn(site, node, type)) {
    if (property.isAttribute) {
      const at = { ...site, path: `${site.path}.${key}` };
      attributes += textAttribute(at, key, primitiveText(at, node[key], property.type));
    } else content += writeItems(site, node, key, property, origin);
  }
  return tag(site, name, attributes + more, content);
}

function writeResource(site: Site, resource: JsonObject, more: string, origin?: Digits): string {
  const { resourceType: type } = resource;
  if (typeof type !== "string" || !site.types.isResource(type))
    refuse(site, "Expected resourceType to name a resource of this FHIR version.");
  return writeElement(
    { ...site, path: site.depth === 0 ? type : site.path },
    type,
    resource,
    type,
    more,
    origin,
  );
}

/** Throws a `TypeError` with the path of anything that XML cannot hold, so that nothing is left out in silence. */
export function jsonToXml(value: unknown, types: Types, indent: string): string {
  const site = { types, indent, path: "The value", depth: 0 };
  const resource = objectAt(site, value);
  return writeResource(site, resource, attribute("xmlns", FHIR_NAMESPACE), originOf(resource));
}
