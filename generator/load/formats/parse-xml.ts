import { saxes } from "../../common/deferred-imports.js";
import { FHIR_NAMESPACE, isElement, XHTML_NAMESPACE, type XmlElement } from "../../runtime/xml.js";
import { LIMITS } from "../limits.js";
import { errorAt, type NamedText } from "./syntax-error.js";

const XMLNS_NAMESPACE = "http://www.w3.org/2000/xmlns/";

/** The root element of well-formed XML. Comments, and blank text between FHIR elements, are left out. */
export function parseXml(source: NamedText, onInstruction?: (offset: number) => void): XmlElement {
  const { text } = source;
  const parser = new (saxes().SaxesParser)({ xmlns: true, position: false });
  const document: XmlElement = {
    name: "",
    namespace: FHIR_NAMESPACE,
    attributes: [],
    children: [],
    offset: 0,
  };
  const open = [document];
  let markupEnd = 0;

  function addText(content: string): void {
    const parent = open.at(-1) ?? document;
    if (parent.namespace === FHIR_NAMESPACE && !/[^ \t\r\n]/.test(content)) return;
    parent.children.push({
      text: content,
      offset: markupEnd + Math.max(0, text.slice(markupEnd).search(/\S/)),
    });
  }

  parser.on("error", ({ message }) => {
    const hint = message.includes("entity")
      ? " FHIR allows only XML's own five entities and character references."
      : "";
    throw errorAt(
      source,
      Math.max(0, parser.position - 1),
      `Invalid XML: ${message.replace(/\.?$/, ".")}${hint}`,
    );
  });
  parser.on("doctype", () => {
    const offset = text.indexOf("<!DOCTYPE", markupEnd);
    throw errorAt(source, offset, "A DTD (DOCTYPE) or entity declaration is not allowed in FHIR XML.");
  });
  parser.on("processinginstruction", ({ target }) => {
    if (open.length === 1) onInstruction?.(text.lastIndexOf(`<?${target}`, parser.position));
  });
  parser.on("opentag", (tag) => {
    // An attribute cannot hold "<", so the nearest one opens this tag.
    const offset = text.lastIndexOf("<", parser.position - 1);
    if (open.length > LIMITS.nesting) {
      throw errorAt(source, offset, `The XML is nested past the limit of ${LIMITS.nesting} levels.`);
    }
    const attributes = Object.values(tag.attributes).filter(({ uri }) => uri !== XMLNS_NAMESPACE);
    const element: XmlElement = { name: tag.local, namespace: tag.uri, attributes, children: [], offset };
    open.at(-1)?.children.push(element);
    open.push(element);
    markupEnd = parser.position;
  });
  parser.on("closetag", ({ prefix, attributes }) => {
    const element = open.pop();
    if (element && !prefix && attributes.xmlns?.value === XHTML_NAMESPACE)
      element.markup = text.slice(element.offset, parser.position);
    markupEnd = parser.position;
  });
  parser.on("comment", () => (markupEnd = parser.position + 1));
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.write(text).close();

  const root = document.children.find(isElement);
  if (!root) throw errorAt(source, 0, "Invalid XML: there is no root element.");
  return root;
}
