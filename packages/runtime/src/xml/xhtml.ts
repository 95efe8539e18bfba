import { attribute, escapeText } from "./characters.js";
import { isElement, type XmlElement } from "./tree.js";

function serialize(element: XmlElement, inherited: string): string {
  const { name, namespace, attributes, children } = element;
  const prefixes = new Map(attributes.map(({ prefix, uri }) => [prefix, uri]));
  let start = namespace === inherited ? name : name + attribute("xmlns", namespace);
  for (const [prefix, uri] of prefixes) {
    if (prefix !== "" && prefix !== "xml") start += attribute(`xmlns:${prefix}`, uri);
  }
  for (const { name, value } of attributes) start += attribute(name, value);
  if (children.length === 0) return `<${start}/>`;
  const content = children.map((child) =>
    isElement(child) ? serialize(child, namespace) : escapeText(child.text),
  );
  return `<${start}>${content.join("")}</${name}>`;
}

function hasPrefixedAttribute({ attributes, children }: XmlElement): boolean {
  return (
    attributes.some(({ prefix }) => prefix !== "" && prefix !== "xml") ||
    children.some((child) => isElement(child) && hasPrefixedAttribute(child))
  );
}

/** A CDATA section, a processing instruction, or an element with a prefix. */
const UNUSUAL = /<(?:!\[|\?|[^\s<>:!]+:)/;

/**
 * A narrative as the string that JSON holds. It stays as it was written if it is plain XHTML that can stand
 * alone. Otherwise it is written anew, with the namespaces that it needs.
 */
export function narrativeText(div: XmlElement): string {
  const { markup } = div;
  return markup === undefined || UNUSUAL.test(markup) || hasPrefixedAttribute(div)
    ? serialize(div, "")
    : markup;
}
