import { jsonc } from "../../common/deferred-imports.js";
import { InputError, messageOf } from "../../errors.js";
import { LIMITS } from "../limits.js";
import { errorAt, type NamedText } from "./syntax-error.js";

const CAUSES: Record<string, string> = {
  InvalidSymbol: "unexpected character",
  InvalidNumberFormat: "malformed number",
  PropertyNameExpected: "expected a property name in double quotes",
  ValueExpected: "expected a value",
  ColonExpected: "expected a colon",
  CommaExpected: "expected a comma",
  CloseBraceExpected: "expected }",
  CloseBracketExpected: "expected ]",
  EndOfFileExpected: "unexpected text after the end",
  InvalidCommentToken: "comments are not allowed",
  UnexpectedEndOfString: "the string is not closed",
  UnexpectedEndOfNumber: "the number is cut short",
  InvalidUnicode: "malformed \\u escape",
  InvalidEscapeCharacter: "unknown escape",
  InvalidCharacter: "a control character in a string must be escaped",
};

/** Strict JSON, with no duplicate keys. The native parser does the work; a slower one explains failures. */
export function parseJson(source: NamedText): unknown {
  const written = countWrittenKeys(source);
  let value: unknown;
  try {
    value = JSON.parse(source.text);
  } catch (error) {
    throwFirstFault(source);
    throw new InputError(`Invalid JSON: ${messageOf(error)}`, { file: source.name });
  }
  if (countKeys(value) !== written) throwFirstFault(source);
  return value;
}

/** Counts the colons outside strings, and checks the nesting before anything recurses. */
function countWrittenKeys(source: NamedText): number {
  const { text } = source;
  let keys = 0;
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') at = closingQuote(text, at);
    else if (character === ":") keys++;
    else if (character === "}" || character === "]") depth = Math.max(0, depth - 1);
    else if ((character === "{" || character === "[") && ++depth > LIMITS.nesting) {
      throw errorAt(source, at, `The JSON is nested past the limit of ${LIMITS.nesting} levels.`);
    }
  }
  return keys;
}

function closingQuote(text: string, opening: number): number {
  for (let at = text.indexOf('"', opening + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (text[at - backslashes - 1] === "\\") backslashes++;
    if (backslashes % 2 === 0) return at;
  }
  return text.length;
}

function countKeys(value: unknown): number {
  if (typeof value !== "object" || value === null) return 0;
  const children: unknown[] = Array.isArray(value) ? value : Object.values(value);
  let keys = Array.isArray(value) ? 0 : children.length;
  for (const child of children) keys += countKeys(child);
  return keys;
}

function throwFirstFault(source: NamedText): void {
  const { visit, printParseErrorCode } = jsonc();
  const open: Set<string>[] = [];
  visit(
    source.text,
    {
      onObjectBegin: () => void open.push(new Set()),
      onObjectEnd: () => void open.pop(),
      onObjectProperty(key, offset) {
        const keys = open.at(-1);
        if (keys?.has(key)) throw errorAt(source, offset, `Duplicate property ${JSON.stringify(key)}.`);
        keys?.add(key);
      },
      onError(code, offset) {
        const cause =
          offset >= source.text.length ? "the text ends too soon" : CAUSES[printParseErrorCode(code)];
        throw errorAt(source, offset, `Invalid JSON: ${cause ?? "syntax error"}.`);
      },
    },
    { disallowComments: true },
  );
}
