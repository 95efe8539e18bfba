import { compareText, isObject, textOf } from "../common/json.js";
import { InputError } from "../errors.js";
import { readBytes, statOf } from "./files.js";
import { decodeText } from "./formats/decode-text.js";
import { parseJson } from "./formats/parse-json.js";

export const EXPANSIONS_FILE = "igsmith.terminology.json";

/** Why a terminology server's answer holds no codes that can be used. */
export type Unexpanded = "too-costly" | "too-large" | "partial" | "refused";

/** What a terminology server said of one value set. */
export interface ServerExpansion {
  /** As it was asked for: `url` or `url|version`. */
  readonly valueSet: string;
  /** The hash of its definition, where a package has that. The answer holds for that definition alone. */
  readonly definition?: string | undefined;
  readonly name?: string | undefined;
  readonly title?: string | undefined;
  /** The version that the server expanded. */
  readonly version?: string | undefined;
  /** The code systems that it used, as `url|version`. */
  readonly used?: readonly string[] | undefined;
  /** The systems in which letter case does not matter. */
  readonly anyCase?: readonly string[] | undefined;
  /** Every member, by system and code, with its display or an empty string. */
  readonly codes?: Readonly<Record<string, Readonly<Record<string, string>>>> | undefined;
  readonly unexpanded?: Unexpanded | undefined;
}

/** By `expansionKey`. */
export type ServerExpansions = ReadonlyMap<string, ServerExpansion>;

export function expansionKey({ valueSet, definition = "" }: ServerExpansion): string {
  return `${valueSet} ${definition}`;
}

/** The expansions in those of the files that exist. Where two have the same, the earlier file wins. */
export function readExpansions(...files: string[]): ServerExpansions {
  const entries = [...new Set(files)].filter(statOf).reverse().flatMap(entriesIn);
  return new Map(entries.map((entry) => [expansionKey(entry), entry]));
}

function entriesIn(file: string): ServerExpansion[] {
  const json = parseJson({ text: decodeText(readBytes(file), file), name: file });
  if (isObject(json) && typeof json.version === "number" && json.version > 1)
    throw new InputError(`It has format version ${json.version}. Upgrade igsmith to read it.`, { file });
  if (isObject(json) && json.version === 1 && Array.isArray(json.valueSets) && json.valueSets.every(isEntry))
    return json.valueSets;
  throw new InputError(
    "It is no file of expansions. Restore it, or delete it and generate with --terminology.",
    { file },
  );
}

function isEntry(entry: unknown): entry is ServerExpansion {
  if (!isObject(entry) || !textOf(entry.valueSet)) return false;
  const { definition, name, title, version, codes = {}, anyCase = [] } = entry;
  const areTexts = (items: unknown[]): boolean => items.every((item) => typeof item === "string");
  return (
    areTexts([definition, name, title, version].filter((item) => item !== undefined)) &&
    Array.isArray(anyCase) &&
    areTexts(anyCase) &&
    isObject(codes) &&
    Object.values(codes).every((concepts) => isObject(concepts) && areTexts(Object.values(concepts)))
  );
}

/** In one order and with a line a code, so that a review shows which codes came and went. */
export function serializeExpansions(expansions: ServerExpansions): string {
  const valueSets = [...expansions].sort(([a], [b]) => compareText(a, b)).map(([, entry]) => entry);
  return `${JSON.stringify({ version: 1, valueSets }, undefined, 2)}\n`;
}
