// Reads regular expressions in Java's syntax, which FHIR's reference tools use. Invariants, the `regex`
// extension and value set filters all come here. Only a pattern that the data supplies is read at run time.
import { own } from "../json.js";

/** The content of a character class for each of Java's named classes that JavaScript lacks or widens. */
// prettier-ignore
const CLASSES = {
  s: " \\t-\\r", h: " \\t\\xa0", v: "\\n-\\r", Lower: "a-z", Upper: "A-Z", Alpha: "a-zA-Z", Digit: "0-9",
  Alnum: "a-zA-Z0-9", XDigit: "0-9a-fA-F", ASCII: "\\x00-\\x7f", Space: " \\t-\\r", Blank: " \\t",
  Punct: "!-\\/:-@\\[-`{-~", Graph: "!-~", Print: " -~", Cntrl: "\\x00-\\x1f\\x7f",
  BasicLatin: "\\x00-\\x7f", InBasicLatin: "\\x00-\\x7f",
};
// prettier-ignore
const ESCAPES: Readonly<Record<string, string>> = {
  A: "^", z: "$", Z: "(?=\\n?$)", R: "(?:\\r\\n|[\\n-\\r])", e: "\\x1b", a: "\\x07",
};

/** An escape that stands for many characters, so that a hyphen beside it makes no range. */
const CLASS = /^\\[dDsSwWhpP]/;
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
  const content = own(CLASSES, name) as string | undefined;
  const isNegated = /[A-Z]/.test(letter);
  if (content && !(inClass && isNegated)) return inClass ? content : `[${isNegated ? "^" : ""}${content}]`;
  // `[\s\S]` must stay everything, so `\S` in a class is the exact complement of Java's `\s`.
  if (token === "\\S") return "\\x00-\\x08\\x0e-\\x1f!-\\u{10ffff}";
  if (isProperty) {
    const isScript = /^[A-Z][a-z]{2,}$/.test(name) && !/^(Alphabetic|Letter|Lowercase|Uppercase)$/.test(name);
    return `\\${letter}{${isScript ? "Script=" : ""}${name}}`;
  }
  return ESCAPES[letter] ?? (/[a-zA-Z\d]/.test(letter) ? token : plain(token.slice(1), inClass));
}

/** Undefined where one character class is intersected with, or subtracted from, another. */
function translate(pattern: string): string | undefined {
  let source = "";
  let depth = 0;
  let previous = "";
  for (const { 0: token, index } of pattern.matchAll(TOKEN)) {
    const inClass = depth > 0;
    const atClassStart = inClass && /(?<!\\)\[\^?$/.test(source);
    if (token.startsWith("\\")) source += translateEscape(token, inClass);
    else if (inClass && (token === "&&" || (token === "^" && previous === "[" && depth > 1)))
      return undefined;
    // XML Schema and .NET subtract such a class, and Java adds it.
    else if (inClass && token === "[" && previous === "-") return undefined;
    else if (token === "[") source += depth++ === 0 ? "[" : "";
    else if (token === "]" && inClass && !atClassStart) source += --depth === 0 ? "]" : "";
    else if (token === "-" && inClass && (CLASS.test(previous) || CLASS.test(pattern.slice(index + 1))))
      source += "\\-";
    else if (/^[\]{}/\p{C}\p{Zl}\p{Zp}]$/u.test(token)) source += plain(token, inClass);
    else source += token;
    previous = token;
  }
  return source;
}

/** Whether a pattern is to match anywhere, the whole text, or everywhere for a replacement. */
export type RegexMode = "find" | "whole" | "replace";

/** The expression for JavaScript, or why there is none. With `dotAll`, `.` matches line ends too, as FHIRPath asks. */
export function readRegex(pattern: string, mode: RegexMode, dotAll: boolean = false): RegExp | string {
  const [prefix = "", inline = ""] = /^\(\?([imsu]+)\)/.exec(pattern) ?? [];
  const body = translate(pattern.slice(prefix.length));
  if (body === undefined) return "intersects or subtracts character classes, which is not supported";
  const flags = [..."ims"].filter((flag) => inline.includes(flag) || (dotAll && flag === "s")).join("");
  const unreadable = "is malformed, or uses syntax that JavaScript lacks";
  // Only the newest engines take flags on a group, and generated code must load in all of them.
  if (/(?<!\\)\(\?[ims-]+:/.test(body)) return unreadable;
  try {
    // The body is tried alone, as the brackets around it could make up for two that do not pair.
    const alone = new RegExp(body, `${mode === "replace" ? "g" : ""}${flags}u`);
    if (mode !== "whole") return alone;
    return new RegExp(flags.includes("m") ? `(?<![^])(?:${body})(?![^])` : `^(?:${body})$`, alone.flags);
  } catch {
    return unreadable;
  }
}
