import { fail } from "./error.js";
import type { Item } from "./items.js";
import { isPrimitive } from "./nodes.js";
import { readRegex, type RegexMode } from "./regex.js";

export function substring(
  text: string | undefined,
  start: number = -1,
  length: number = Infinity,
): string | undefined {
  if (text === undefined || start < 0 || start >= text.length) return undefined;
  return text.slice(start, start + Math.max(length, 0));
}

export function matches(text: string | undefined, pattern: RegExp): boolean {
  try {
    return text !== undefined && pattern.test(text);
  } catch {
    // The engine's backtracking stack is finite.
    return fail("The text is too long for the regular expression");
  }
}

/** A pattern that is only known at run time. */
export function regex(pattern: string, mode: RegexMode): RegExp {
  const read = readRegex(pattern, mode, true);
  return typeof read === "string" ? fail(`The regular expression ${read}`) : read;
}

export function replace(text: string | undefined, pattern: string, substitute: string): string | undefined {
  if (text === undefined) return undefined;
  return (pattern === "" ? ["", ...text, ""] : text.split(pattern)).join(substitute);
}

export function toChars(text: string | undefined): string[] {
  return [...(text ?? "")];
}

export function joinText(items: readonly Item[], separator: string = ""): string | undefined {
  const values = items.filter(({ value }) => isPrimitive(value)).map(({ value, text }) => text ?? value);
  return items.length === 0 ? undefined : values.join(separator);
}

/** The UTF-8 bytes of a text, one to a character. */
function toBytes(text: string): string {
  const wellFormed = text.replace(/\p{Cs}/gu, "\ufffd");
  return encodeURIComponent(wellFormed).replace(/%(..)/g, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
}

function toHex(bytes: string, prefix: string): string {
  return bytes.replace(/./gs, (byte) => prefix + byte.charCodeAt(0).toString(16).padStart(2, "0"));
}

const BASE64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";

function alphabetOf(format: string): string {
  return (
    BASE64 + (format === "base64" ? "+/" : format === "urlbase64" ? "-_" : fail("The encoding is not known"))
  );
}

export function encode(text: string | undefined, format: string): string | undefined {
  if (text === undefined) return undefined;
  if (format === "hex") return toHex(toBytes(text), "");
  const alphabet = alphabetOf(format);
  return toBytes(text).replace(/.{1,3}/gs, (group) => {
    const bits = (group.charCodeAt(0) << 16) | (group.charCodeAt(1) << 8) | group.charCodeAt(2);
    return [18, 12, 6, 0]
      .map((shift, index) => (index > group.length ? "=" : alphabet[(bits >> shift) & 63]))
      .join("");
  });
}

function fromBase64(text: string, alphabet: string): string | undefined {
  const digits = [...text.replace(/[\s=]/g, "")].map((digit) => alphabet.indexOf(digit));
  if (digits.includes(-1)) return undefined;
  const bits = digits.map((digit) => digit.toString(2).padStart(6, "0")).join("");
  return (bits.match(/.{8}/g) ?? []).map((byte) => parseInt(byte, 2).toString(16).padStart(2, "0")).join("");
}

export function decode(text: string | undefined, format: string): string | undefined {
  const hex = text === undefined || format === "hex" ? text : fromBase64(text, alphabetOf(format));
  try {
    return hex && decodeURIComponent(hex.replace(/..?/gs, "%$&"));
  } catch {
    // The bytes are not UTF-8, so there is no string to give.
    return undefined;
  }
}

const ENTITIES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', "#39": "'" };

function isJson(target: string): boolean {
  return target === "json" || (target !== "html" && fail("The target of escaping is not known"));
}

export function escapeText(text: string | undefined, target: string): string | undefined {
  if (text === undefined) return undefined;
  if (isJson(target)) return JSON.stringify(text).slice(1, -1);
  return text.replace(
    /[&<>"']/g,
    (char) => `&${Object.keys(ENTITIES).find((name) => ENTITIES[name] === char)};`,
  );
}

export function unescapeText(text: string | undefined, target: string): string | undefined {
  return isJson(target)
    ? text?.replace(/\\(u[\da-fA-F]{4}|["\\/bfnrt])/g, (escape) => String(JSON.parse(`"${escape}"`)))
    : text?.replace(/&(amp|lt|gt|quot|#39);/g, (_, name: string) => ENTITIES[name] ?? "");
}
