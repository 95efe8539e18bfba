// XML as a parser hands it to the mapping.

export const FHIR_NAMESPACE = "http://hl7.org/fhir";
export const XHTML_NAMESPACE = "http://www.w3.org/1999/xhtml";

/** How many levels of elements may nest, those of a narrative included. */
export const MAX_NESTING = 500;

export interface XmlAttribute {
  /** With its prefix. */
  readonly name: string;
  readonly prefix: string;
  readonly uri: string;
  readonly value: string;
}

export interface XmlElement {
  /** Without its prefix. */
  readonly name: string;
  readonly namespace: string;
  /** Without namespace declarations. */
  readonly attributes: readonly XmlAttribute[];
  /** Without comments, and without blank text between FHIR elements. */
  readonly children: (XmlElement | XmlText)[];
  readonly offset: number;
  /** The element as it was written, if it has no prefix and itself declares the XHTML namespace. */
  markup?: string;
}

export interface XmlText {
  readonly text: string;
  readonly offset: number;
}

export function isElement(node: XmlElement | XmlText): node is XmlElement {
  return "name" in node;
}
