import { type JsonObject, remembered } from "../../common/json.js";
import { FHIR_NAMESPACE, isElement, parseXml, XHTML_NAMESPACE, type XmlElement } from "./parse-xml.js";
import { errorAt, type NamedText } from "./syntax-error.js";
import { serializeXhtml } from "./xhtml.js";
import { isPrimitive, isResourceType, type Property, shapeOf } from "./xml-shapes.js";

const SCHEMA_INSTANCE_NAMESPACE = "http://www.w3.org/2001/XMLSchema-instance";
const INTEGER = /^-?(0|[1-9]\d*)$/;
const NUMBERS = new Map([
  ["integer", INTEGER],
  ["positiveInt", INTEGER],
  ["unsignedInt", /^(0|-?[1-9]\d*)$/],
  ["decimal", /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/],
]);

interface Source extends NamedText {
  /** For definitions, which are often edited by hand: elements may come in any order, and schema hints are ignored. */
  readonly lenient: boolean;
}

/**
 * FHIR XML as FHIR JSON (https://hl7.org/fhir/R4/xml.html). Faults that JSON can show are carried over,
 * for a guard to report at their path. Those that it cannot are thrown.
 */
export function xmlToJson(source: Source): JsonObject {
  const root = parseXml(source, { allowInstructions: source.lenient });
  checkNamespace(root, FHIR_NAMESPACE, source);
  return convertResource(root, source);
}

function convertResource(element: XmlElement, source: Source): JsonObject {
  const resourceType = element.name;
  if (!isResourceType(resourceType)) return { ...convertUnknown(element), resourceType };
  return convertContent(element, resourceType, source, { resourceType });
}

function convertContent(
  element: XmlElement,
  type: string,
  source: Source,
  json: JsonObject = {},
): JsonObject {
  const shape = shapeOf(isPrimitive(type) ? "Element" : type);
  for (const { name, uri, value } of element.attributes) {
    if (shape.get(name)?.isAttribute) json[name] = value;
    else if (name === "value" && isPrimitive(type)) continue;
    else if (uri === SCHEMA_INSTANCE_NAMESPACE && source.lenient) continue;
    else throw errorAt(source, element.offset, `Unknown attribute "${name}" on <${element.name}>.`);
  }

  const groups = new Map<string, XmlElement[]>();
  let previous = { name: "", order: 0 };
  for (const child of childElements(element, source)) {
    const { name, offset } = child;
    const property = shape.get(name);
    checkNamespace(child, property?.type === "xhtml" ? XHTML_NAMESPACE : FHIR_NAMESPACE, source);
    if (property?.isAttribute)
      throw errorAt(source, offset, `"${name}" must be an attribute of <${element.name}>.`);
    // As properties, these would pass for JSON's own.
    if (!property && (name.startsWith("_") || name === "resourceType" || name === "fhir_comments")) {
      throw errorAt(source, offset, `Unknown element <${name}> in <${element.name}>.`);
    }
    if (property && property.order < previous.order && !source.lenient) {
      throw errorAt(source, offset, `<${name}> is out of order: it must come before <${previous.name}>.`);
    }
    if (property) previous = { name, order: property.order };
    remembered(groups, name, () => []).push(child);
  }

  for (const [name, items] of groups) {
    const property = shape.get(name);
    Object.assign(
      json,
      property ? convertProperty(name, items, property, source) : unknownProperty(name, items),
    );
  }
  return json;
}

function convertProperty(
  name: string,
  items: XmlElement[],
  { type, repeats }: Property,
  source: Source,
): JsonObject {
  const pack = (values: unknown[]): unknown => (repeats || values.length > 1 ? values : values[0]);
  if (type === "xhtml") return { [name]: pack(items.map((item) => serializeXhtml(item))) };
  if (type === "Resource") return { [name]: pack(items.map((item) => convertWrapped(item, source))) };
  const contents = items.map((item) => convertContent(item, type, source));
  if (!isPrimitive(type)) return { [name]: pack(contents) };

  const extras = contents.map((content) => (Object.keys(content).length > 0 ? content : null));
  const values = items.map((item, index) => {
    const value = item.attributes.find((attribute) => attribute.name === "value")?.value;
    if (value !== undefined) return primitiveValue(value, type);
    return extras[index] ? null : {};
  });
  return {
    ...(values.some((value) => value !== null) && { [name]: pack(values) }),
    ...(extras.some((extra) => extra !== null) && { [`_${name}`]: pack(extras) }),
  };
}

function primitiveValue(text: string, type: string): unknown {
  if (type === "boolean" && (text === "true" || text === "false")) return text === "true";
  return NUMBERS.get(type)?.test(text) ? Number(text) : text;
}

/** An element such as `contained`, which holds one resource and nothing else. */
function convertWrapped(wrapper: XmlElement, source: Source): JsonObject {
  const [resource, second] = childElements(wrapper, source);
  const [attribute] = wrapper.attributes;
  if (attribute)
    throw errorAt(source, wrapper.offset, `Unknown attribute "${attribute.name}" on <${wrapper.name}>.`);
  if (second)
    throw errorAt(source, second.offset, `<${wrapper.name}> must hold one resource and nothing else.`);
  if (!resource) return {};
  checkNamespace(resource, FHIR_NAMESPACE, source);
  return convertResource(resource, source);
}

function unknownProperty(name: string, items: XmlElement[]): JsonObject {
  const values = items.map((item) => {
    const content = convertUnknown(item);
    return Object.keys(content).length === 1 && "value" in content ? content.value : content;
  });
  return { [name]: values.length > 1 ? values : values[0] };
}

/** With no definition to go by, lists and types are guessed. */
function convertUnknown({ attributes, children }: XmlElement): JsonObject {
  const groups = new Map<string, XmlElement[]>();
  for (const child of children.filter(isElement)) remembered(groups, child.name, () => []).push(child);
  return Object.fromEntries([
    ...attributes.map(({ name, value }) => [name, value] as const),
    ...[...groups].flatMap(([name, items]) => Object.entries(unknownProperty(name, items))),
  ]);
}

function childElements(parent: XmlElement, source: Source): XmlElement[] {
  return parent.children.map((child) => {
    if (isElement(child)) return child;
    const reason = `Text is not allowed in <${parent.name}>. FHIR XML holds values in "value" attributes.`;
    throw errorAt(source, child.offset, reason);
  });
}

function checkNamespace({ name, namespace, offset }: XmlElement, expected: string, source: Source): void {
  if (namespace === expected) return;
  const actual = namespace === "" ? "has no namespace" : `is in the namespace "${namespace}"`;
  throw errorAt(source, offset, `<${name}> ${actual}, but must be in "${expected}".`);
}
