// Java's regular expressions, which FHIR's reference tools use, as JavaScript literals.
import { Code } from "../code/code.js";
import { reject } from "./syntax.js";

/** The content of a character class for each of Java's named classes that JavaScript lacks or widens. */
// prettier-ignore
const CLASSES: ReadonlyMap<string, string> = new Map(Object.entries({
  s: " \\t-\\r", h: " \\t\\xa0", v: "\\n-\\r", Lower: "a-z", Upper: "A-Z", Alpha: "a-zA-Z", Digit: "0-9",
  Alnum: "a-zA-Z0-9", XDigit: "0-9a-fA-F", ASCII: "\\x00-\\x7f", Space: " \\t-\\r", Blank: " \\t",
  Punct: "!-\\/:-@\\[-`{-~", Graph: "!-~", Print: " -~", Cntrl: "\\x00-\\x1f\\x7f",
}));
// prettier-ignore
const ESCAPES: ReadonlyMap<string, string> = new Map(Object.entries({
  A: "^", z: "$", Z: "(?=\\n?$)", R: "(?:\\r\\n|[\\n-\\r])", e: "\\x1b", a: "\\x07",
}));

const TOKEN =
  /\\Q.*?(?:\\E|$)|\\[pP](?:\{[^}]*\}|\w)|\\x\{[\da-fA-F]+\}|\\0[0-7]{1,3}|\\k<\w+>|\\.|\{\d+(?:,\d*)?\}|&&|./gsu;

/** A character that stands for itself. */
function plain(char: string, inClass: boolean): string {
  if (/[\p{C}\p{Zl}\p{Zp}]/u.test(char)) return `\\u{${char.codePointAt(0)?.toString(16)}}`;
  return /[\\^$.*+?()[\]{}|/]/.test(char) || (inClass && char === "-") ? `\\${char}` : char;
}

function translateEscape(token: string, inClass: boolean): string {
  const letter = token.charAt(1);
  if (letter === "Q")
    return [...token.slice(2).replace(/\\E$/, "")].map((char) => plain(char, inClass)).join("");
  if (letter === "0" && token.length > 2) return `\\u{${parseInt(token.slice(2), 8).toString(16)}}`;
  if (token.startsWith("\\x{")) return `\\u${token.slice(2)}`;
  const isProperty = letter === "p" || letter === "P";
  const name = isProperty ? token.slice(2).replace(/^\{(Is)?|\}$/g, "") : letter.toLowerCase();
  const content = CLASSES.get(name);
  const isNegated = /[A-Z]/.test(letter);
  if (content && !(inClass && isNegated)) return inClass ? content : `[${isNegated ? "^" : ""}${content}]`;
  // `[\s\S]` must stay everything, so `\S` in a class is the exact complement of Java's `\s`.
  if (token === "\\S") return "\\x00-\\x08\\x0e-\\x1f!-\\u{10ffff}";
  if (isProperty) {
    const isScript = /^[A-Z][a-z]{2,}$/.test(name) && !/^(Alphabetic|Letter|Lowercase|Uppercase)$/.test(name);
    return `\\${letter}{${isScript ? "Script=" : ""}${name}}`;
  }
  return ESCAPES.get(letter) ?? (/[a-zA-Z\d]/.test(letter) ? token : plain(token.slice(1), inClass));
}

function translate(pattern: string): string {
  let source = "";
  let depth = 0;
  let previous = "";
  for (const [token] of pattern.matchAll(TOKEN)) {
    const inClass = depth > 0;
    const atClassStart = inClass && /(?<!\\)\[\^?$/.test(source);
    if (token.startsWith("\\")) source += translateEscape(token, inClass);
    else if (inClass && (token === "&&" || (token === "^" && previous === "[" && depth > 1))) {
      reject("a regular expression that intersects or subtracts character classes is not supported");
    } else if (token === "[") source += depth++ === 0 ? "[" : "";
    else if (token === "]" && inClass && !atClassStart) source += --depth === 0 ? "]" : "";
    else if (token === "-" && inClass && /^\\[dDsSwWhpP]/.test(previous)) source += "\\-";
    else if (/^[\]{}/\p{C}\p{Zl}\p{Zp}]$/u.test(token)) source += plain(token, inClass);
    else source += token;
    previous = token;
  }
  return source;
}

/** A regular expression literal. `.` matches line ends too, as FHIRPath asks. */
export function regexLiteral(pattern: string, mode: "find" | "whole" | "replace"): Code {
  const [prefix = "", inline = ""] = /^\(\?([imsu]+)\)/.exec(pattern) ?? [];
  const body = translate(pattern.slice(prefix.length));
  const source = mode === "whole" ? `^(?:${body})$` : body || "(?:)";
  const flags = `${mode === "replace" ? "g" : ""}${[..."im"].filter((flag) => inline.includes(flag)).join("")}su`;
  try {
    new RegExp(source, flags);
  } catch {
    reject(`the regular expression ${pattern} is malformed, or uses syntax that JavaScript lacks`);
  }
  return new Code([`/${source}/${flags}`]);
}
