import { isObject, type JsonObject, textOf } from "../../common/json.js";
import { recordDigits } from "../../runtime/json.js";
import { corePackage } from "../core.js";
import type { FhirPackage } from "../library.js";
import { decodeText } from "./decode-text.js";
import { errorOf, isHint, markupFaultsOf } from "./markup-faults.js";
import { parseJson } from "./parse-json.js";
import { readXml } from "./read-xml.js";
import { errorAt } from "./syntax-error.js";

/** Parses a FHIR resource from JSON or XML, told apart by content. `name` names it in errors. */
export function parseResource(bytes: Uint8Array | string, name: string, core?: FhirPackage): unknown {
  return parseFhir(bytes, name, { lenient: false, keepsDigits: true, core });
}

interface ParseOptions {
  /** No fault of markup is thrown: the caller reports `markupFaultsOf` the result. */
  readonly lenient: boolean;
  /** Records how JSON's numbers were written, which few definitions need. */
  readonly keepsDigits?: boolean;
  /** Its types say which elements of XML are lists, numbers or booleans. By default it is R4's. */
  readonly core?: FhirPackage | undefined;
}

/** The digits of a decimal that a profile fixes are part of its value. */
const FIXES_A_DECIMAL = /"(?:fixed|pattern)(?:Decimal|Quantity|Money|Age|Count|Distance|Duration)"/;

/** As `parseResource`, with more choices. */
export function parseFhir(
  bytes: Uint8Array | string,
  name: string,
  { lenient, keepsDigits = false, core }: ParseOptions,
): JsonObject {
  const text = withoutMark(typeof bytes === "string" ? bytes : decodeText(bytes, name));
  const source = { text, name };
  const start = text.search(/\S/);
  if (start < 0) throw errorAt(source, 0, "The file is empty.");
  if (isXml(text)) {
    const resource = readXml(source, core ?? corePackage());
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
  if (keepsDigits || FIXES_A_DECIMAL.test(text)) recordDigits(text, value);
  return value;
}

export function isXml(text: string): boolean {
  return /^\s*</.test(text);
}

export function withoutMark(text: string): string {
  return text.startsWith("\uFEFF") ? text.slice(1) : text;
}
