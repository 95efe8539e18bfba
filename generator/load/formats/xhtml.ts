import { isElement, type XmlElement } from "./parse-xml.js";

const ESCAPES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

function escapeXml(text: string, special: RegExp): string {
  return text.replace(special, (character) => ESCAPES[character] ?? `&#${character.charCodeAt(0)};`);
}

function attribute(name: string, value: string): string {
  return ` ${name}="${escapeXml(value, /[&<>"\t\r\n]/g)}"`;
}

/** A narrative as the string that JSON holds. It declares its own namespaces, wherever the XML did. */
export function serializeXhtml(element: XmlElement, inherited = ""): string {
  const { name, namespace, attributes, children } = element;
  const prefixes = new Map(attributes.map(({ prefix, uri }) => [prefix, uri]));
  let start = namespace === inherited ? name : name + attribute("xmlns", namespace);
  for (const [prefix, uri] of prefixes) {
    if (prefix !== "" && prefix !== "xml") start += attribute(`xmlns:${prefix}`, uri);
  }
  for (const { name, value } of attributes) start += attribute(name, value);
  if (children.length === 0) return `<${start}/>`;
  const content = children.map((child) =>
    isElement(child) ? serializeXhtml(child, namespace) : escapeXml(child.text, /[&<>\r]/g),
  );
  return `<${start}>${content.join("")}</${name}>`;
}
