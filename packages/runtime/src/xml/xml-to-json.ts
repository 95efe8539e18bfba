// FHIR XML as FHIR JSON: https://hl7.org/fhir/R4/xml.html. igsmith's own loader uses this mapping too.
import { digitsOf } from "../digits.js";
import { itemsOf } from "../json.js";
import { linkChildren, recordText } from "../json/record-digits.js";
import { isPrimitiveType, type Property, type Types } from "../type-table.js";
import { FHIR_NAMESPACE, isElement, XHTML_NAMESPACE, type XmlAttribute, type XmlElement } from "./tree.js";
import { narrativeText } from "./xhtml.js";

type JsonObject = Record<string, unknown>;

const SCHEMA_INSTANCE_NAMESPACE = "http://www.w3.org/2001/XMLSchema-instance";
const INTEGER = /^-?(0|[1-9]\d*)$/;
const NUMBERS: Readonly<Record<string, RegExp>> = {
  integer: INTEGER,
  positiveInt: INTEGER,
  unsignedInt: /^(0|-?[1-9]\d*)$/,
  decimal: /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/,
};

export type FaultKind = "order" | "text" | "attribute" | "schema";

/** Faults that JSON can show are carried over, for a guard to report at their path. A source hears of the others. */
export interface Source {
  readonly types: Types;
  /** Told of a fault that leaves the meaning clear. */
  note(kind: FaultKind, offset: number, reason: string): void;
  /** Told of one that does not. It throws. */
  fail(offset: number, reason: string): never;
}

export function xmlToJson(root: XmlElement, source: Source): JsonObject {
  checkNamespace(root, FHIR_NAMESPACE, source);
  return convertResource(root, source);
}

function byName(elements: readonly XmlElement[]): Map<string, XmlElement[]> {
  const groups = new Map<string, XmlElement[]>();
  for (const element of elements)
    if (!groups.get(element.name)?.push(element)) groups.set(element.name, [element]);
  return groups;
}

function valueOf({ attributes }: XmlElement): string | undefined {
  return attributes.find(({ name }) => name === "value")?.value;
}

function convertResource(element: XmlElement, source: Source): JsonObject {
  const resourceType = element.name;
  if (!source.types.isResource(resourceType)) return { ...convertUnknown(element), resourceType };
  return convertContent(element, resourceType, source, { resourceType });
}

function convertContent(
  element: XmlElement,
  type: string,
  source: Source,
  json: JsonObject = {},
): JsonObject {
  const shape = source.types.propertiesOf(isPrimitiveType(type) ? "Element" : type);
  for (const attribute of element.attributes) {
    const { name, value } = attribute;
    if (shape.get(name)?.isAttribute) json[name] = value;
    else if (name !== "value" || !isPrimitiveType(type))
      skipAttribute(element, attribute, shape.has(name), source);
  }

  const children = childElements(element, source);
  let previous = { name: "", order: 0 };
  for (const child of children) {
    const { name, offset } = child;
    const property = shape.get(name);
    checkNamespace(child, property?.type === "xhtml" ? XHTML_NAMESPACE : FHIR_NAMESPACE, source);
    if (property?.isAttribute) source.fail(offset, `"${name}" must be an attribute of <${element.name}>.`);
    // As properties, these would pass for JSON's own.
    if (!property && (name.startsWith("_") || name === "resourceType" || name === "fhir_comments")) {
      source.fail(offset, `Unknown element <${name}> in <${element.name}>.`);
    }
    if (property && property.order < previous.order) {
      source.note("order", offset, `<${name}> is out of order: it must come before <${previous.name}>.`);
    }
    if (property) previous = { name, order: property.order };
  }

  let hasLoss = false;
  for (const [name, items] of byName(children)) {
    const property = shape.get(name);
    Object.assign(
      json,
      property ? convertProperty(name, items, property, source) : unknownProperty(name, items),
    );
    if (property?.type === "decimal") hasLoss = recordDecimals(json, name, items) || hasLoss;
    hasLoss ||= [name, `_${name}`].some((key) => itemsOf(json[key]).some((item) => digitsOf(item)?.children));
  }
  if (hasLoss) linkChildren(json);
  return json;
}

/** Returns whether any of them is written in another way than JavaScript would write it. */
function recordDecimals(json: JsonObject, name: string, items: readonly XmlElement[]): boolean {
  const losses = items.map((item, index) => {
    const text = valueOf(item) ?? "";
    return NUMBERS.decimal?.test(text) && recordText(json, name, index, text);
  });
  return losses.includes(true);
}

function convertProperty(
  name: string,
  items: XmlElement[],
  { type, repeats }: Property,
  source: Source,
): JsonObject {
  const pack = (values: unknown[]): unknown => (repeats || values.length > 1 ? values : values[0]);
  if (type === "xhtml") return { [name]: pack(items.map((item) => narrativeText(item))) };
  if (type === "Resource") return { [name]: pack(items.map((item) => convertWrapped(item, source))) };
  const contents = items.map((item) => convertContent(item, type, source));
  if (!isPrimitiveType(type)) return { [name]: pack(contents) };

  const extras = contents.map((content) => (Object.keys(content).length > 0 ? content : null));
  const values = items.map((item, index) => {
    const value = valueOf(item);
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
  return NUMBERS[type]?.test(text) ? Number(text) : text;
}

/** An element such as `contained`, which holds one resource and nothing else. */
function convertWrapped(wrapper: XmlElement, source: Source): JsonObject {
  const [resource, second] = childElements(wrapper, source);
  for (const attribute of wrapper.attributes) skipAttribute(wrapper, attribute, false, source);
  if (second) source.fail(second.offset, `<${wrapper.name}> must hold one resource and nothing else.`);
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
  const groups = byName(children.filter(isElement));
  return Object.fromEntries([
    ...attributes.map(({ name, value }) => [name, value] as const),
    ...[...groups].flatMap(([name, items]) => Object.entries(unknownProperty(name, items))),
  ]);
}

/** Without a value or child elements, whatever else an element holds was probably meant as its value. */
function hasContent({ attributes, children }: XmlElement): boolean {
  return attributes.some(({ name }) => name === "value") || children.some(isElement);
}

function skipAttribute(
  element: XmlElement,
  { name, uri }: XmlAttribute,
  namesChild: boolean,
  source: Source,
): void {
  if (uri === SCHEMA_INSTANCE_NAMESPACE) {
    const reason = `FHIR does not allow the schema attribute "${name}" on <${element.name}>.`;
    return source.note("schema", element.offset, reason);
  }
  const reason = `Unknown attribute "${name}" on <${element.name}>.`;
  if (name === "value" || namesChild || !hasContent(element)) source.fail(element.offset, reason);
  source.note("attribute", element.offset, reason);
}

function childElements(parent: XmlElement, source: Source): XmlElement[] {
  return parent.children.flatMap((child) => {
    if (isElement(child)) return child;
    const reason = `Text is not allowed in <${parent.name}>. FHIR XML holds values in "value" attributes.`;
    if (!hasContent(parent)) source.fail(child.offset, reason);
    source.note("text", child.offset, reason);
    return [];
  });
}

function checkNamespace({ name, namespace, offset }: XmlElement, expected: string, source: Source): void {
  if (namespace === expected) return;
  const actual = namespace === "" ? "has no namespace" : `is in the namespace "${namespace}"`;
  source.fail(offset, `<${name}> ${actual}, but must be in "${expected}".`);
}
