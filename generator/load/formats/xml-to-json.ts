import { type JsonObject, remembered } from "../../common/json.js";
import { recordText } from "../../runtime/json.js";
import { type MarkupFault, recordMarkupFaults } from "./markup-faults.js";
import { FHIR_NAMESPACE, isElement, parseXml, XHTML_NAMESPACE, type XmlElement } from "./parse-xml.js";
import { positionsIn } from "./position.js";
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
  note(kind: MarkupFault["kind"], offset: number, reason: string): void;
}

/**
 * FHIR XML as FHIR JSON (https://hl7.org/fhir/R4/xml.html). Faults that JSON can show are carried over,
 * for a guard to report at their path. The others are recorded for `markupFaultsOf` where the meaning
 * stays clear, and thrown where it does not.
 */
export function xmlToJson({ text, name }: NamedText): JsonObject {
  const faults: MarkupFault[] = [];
  const positionAt = positionsIn(text);
  const source: Source = {
    text,
    name,
    note: (kind, offset, reason) => faults.push({ kind, reason, ...positionAt(offset) }),
  };
  const root = parseXml(source, (offset) =>
    source.note(
      "instruction",
      offset,
      "A processing instruction is no part of a FHIR resource, and some tools refuse it.",
    ),
  );
  checkNamespace(root, FHIR_NAMESPACE, source);
  const resource = convertResource(root, source);
  recordMarkupFaults(
    resource,
    faults.sort((a, b) => a.line - b.line || a.column - b.column),
  );
  return resource;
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
  for (const attribute of element.attributes) {
    const { name, value } = attribute;
    if (shape.get(name)?.isAttribute) json[name] = value;
    else if (name !== "value" || !isPrimitive(type))
      skipAttribute(element, attribute, shape.has(name), source);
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
    if (property && property.order < previous.order) {
      source.note("order", offset, `<${name}> is out of order: it must come before <${previous.name}>.`);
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
    if (property?.type !== "decimal") continue;
    items.forEach((item, index) => {
      const text = item.attributes.find((attribute) => attribute.name === "value")?.value;
      if (text !== undefined && NUMBERS.get("decimal")?.test(text)) recordText(json, name, index, text);
    });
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
  for (const attribute of wrapper.attributes) skipAttribute(wrapper, attribute, false, source);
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

/** Without a value or child elements, whatever else an element holds was probably meant as its value. */
function hasContent({ attributes, children }: XmlElement): boolean {
  return attributes.some(({ name }) => name === "value") || children.some(isElement);
}

function skipAttribute(
  element: XmlElement,
  { name, uri }: XmlElement["attributes"][number],
  namesChild: boolean,
  source: Source,
): void {
  if (uri === SCHEMA_INSTANCE_NAMESPACE) {
    const reason = `FHIR does not allow the schema attribute "${name}" on <${element.name}>.`;
    return source.note("schema", element.offset, reason);
  }
  const reason = `Unknown attribute "${name}" on <${element.name}>.`;
  if (name === "value" || namesChild || !hasContent(element)) throw errorAt(source, element.offset, reason);
  source.note("attribute", element.offset, reason);
}

function childElements(parent: XmlElement, source: Source): XmlElement[] {
  return parent.children.flatMap((child) => {
    if (isElement(child)) return child;
    const reason = `Text is not allowed in <${parent.name}>. FHIR XML holds values in "value" attributes.`;
    if (!hasContent(parent)) throw errorAt(source, child.offset, reason);
    source.note("text", child.offset, reason);
    return [];
  });
}

function checkNamespace({ name, namespace, offset }: XmlElement, expected: string, source: Source): void {
  if (namespace === expected) return;
  const actual = namespace === "" ? "has no namespace" : `is in the namespace "${namespace}"`;
  throw errorAt(source, offset, `<${name}> ${actual}, but must be in "${expected}".`);
}
