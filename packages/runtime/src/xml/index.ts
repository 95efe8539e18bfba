// FHIR XML, for the types of any FHIR version.
import { typesIn, type TypeTable } from "../type-table.js";
import { XmlError } from "./error.js";
import { jsonToXml } from "./json-to-xml.js";
import { parseXml } from "./parse.js";
import { xmlToJson } from "./xml-to-json.js";

export type { TypeTable };
export { XmlError };

export interface XmlOptions {
  /** The number of spaces by which each level is indented. By default, all is on one line. */
  readonly indent?: number | undefined;
}

export type FromXml = (text: string) => unknown;
export type ToXml = (resource: unknown, options?: XmlOptions) => string;

export function defineFromXml(table: TypeTable): FromXml {
  const types = typesIn(table);
  return (text) => {
    if (typeof text !== "string")
      throw new TypeError("fromXml takes a string. Decode bytes with a TextDecoder first.");
    const fail = (offset: number, reason: string): never => {
      throw new XmlError(reason, text, offset);
    };
    // A schema's location speaks to other tools, and is no part of the resource.
    return xmlToJson(parseXml(text), {
      types,
      fail,
      note: (kind, offset, reason) => kind === "schema" || fail(offset, reason),
    });
  };
}

export function defineToXml(table: TypeTable): ToXml {
  const types = typesIn(table);
  return (resource, options) => jsonToXml(resource, types, " ".repeat(options?.indent ?? 0));
}
