import { isObject, type JsonObject, textOf } from "../../common/json.js";
import { recordDigits } from "../../runtime/json.js";
import { readBytes } from "../files.js";
import { decodeText } from "./decode-text.js";
import { errorOf, isHint, markupFaultsOf } from "./markup-faults.js";
import { parseJson } from "./parse-json.js";
import { readXml } from "./read-xml.js";
import { errorAt } from "./syntax-error.js";

/** Reads a FHIR resource from a JSON or XML file. Rejects with an `InputError` if it is not well-formed. */
export async function readResource(file: string): Promise<unknown> {
  return parseResource(readBytes(file), file);
}

/** Parses a FHIR resource from JSON or XML, told apart by content. `name` names it in errors. */
export function parseResource(bytes: Uint8Array | string, name: string): unknown {
  return parseFhir(bytes, name, { lenient: false, keepsDigits: true });
}

/**
 * As `parseResource`. With `lenient`, no fault of markup is thrown: the caller reports `markupFaultsOf` the
 * result. `keepsDigits` records how JSON's numbers were written, which definitions do not need.
 */
export function parseFhir(
  bytes: Uint8Array | string,
  name: string,
  { lenient, keepsDigits = false }: { lenient: boolean; keepsDigits?: boolean },
): JsonObject {
  const text = withoutMark(typeof bytes === "string" ? bytes : decodeText(bytes, name));
  const source = { text, name };
  const start = text.search(/\S/);
  if (start < 0) throw errorAt(source, 0, "The file is empty.");
  if (isXml(text)) {
    const resource = readXml(source);
    const fault = lenient ? undefined : markupFaultsOf(resource).find((fault) => !isHint(fault));
    if (fault) throw errorOf(fault, name);
    return resource;
  }
  if (!'{["/'.includes(text.charAt(start))) throw errorAt(source, start, "Neither a JSON object nor XML.");
  const value = parseJson(source);
  if (!isObject(value))
    throw errorAt(source, start, "Not a FHIR resource: expected a JSON object with a resourceType.");
  if (!textOf(value.resourceType))
    throw errorAt(source, start, "Not a FHIR resource: it has no resourceType.");
  if (keepsDigits) recordDigits(text, value);
  return value;
}

export function isXml(text: string): boolean {
  return /^\s*</.test(text);
}

export function withoutMark(text: string): string {
  return text.startsWith("\uFEFF") ? text.slice(1) : text;
}
