import { createHash } from "node:crypto";
import { upperFirst } from "../../snapshot/types.js";

export { upperFirst };

/** Words that TypeScript reserves, and globals that generated code needs as they are. */
const RESERVED = new Set(
  `abstract any arguments as asserts async await bigint boolean break case catch class const continue debugger
  declare default delete do else enum eval export exports extends false finally for function if implements import
  in infer instanceof interface intrinsic is keyof let module namespace never new null number object package
  private protected public readonly require return static string super switch symbol this throw true try type
  typeof undefined unique unknown var void while with yield fhir globalThis __proto__ __esModule then
  Absent Array Boolean Exclude Function Infinity JSON Math Missing NaN Number Object Omit Partial Pick Promise Readonly Record
  RegExp String Symbol`.split(/\s+/),
);

export function isUsableIdentifier(name: string): boolean {
  return /^[A-Za-z_][A-Za-z\d_]*$/.test(name) && !RESERVED.has(name);
}

/** A few letters that stand for a text, the same on every run. */
export function digest(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 6);
}

/** `il-core patient` as `IlCorePatient`. Accents are dropped; other scripts leave nothing. */
export function pascal(text: string): string {
  const words =
    text
      .normalize("NFKD")
      .replace(/\p{M}/gu, "")
      .match(/[A-Za-z\d]+/g) ?? [];
  return words.map(upperFirst).join("").slice(0, 120);
}

/** The same, but never empty: text in another script gives a digest. */
export function word(text: string): string {
  return pascal(text) || `X${digest(text)}`;
}

/** `ILCorePatient` as `ilCorePatient`. */
export function lowerFirst(name: string): string {
  return name.replace(/^[A-Z]+(?=[A-Z][a-z]|\d|$)|^[A-Z]/, (start) => start.toLowerCase());
}

/** A text that may be a name already, as one that is sure to start like an identifier. */
export function identifierFrom(text: string): string {
  const name = /^[A-Za-z_]\w{0,119}$/.test(text) ? text : pascal(text);
  return /^\d/.test(name) ? `_${name}` : name;
}

/** A slice's name as a property: as it stands if it can be, else in camel case. */
export function memberFrom(text: string): string {
  if (/^[A-Za-z][A-Za-z\d]*$/.test(text)) return text;
  const first = pascal(text.split(/[^\p{L}\d]/u, 1)[0] ?? "") || word(text);
  return identifierFrom(lowerFirst(first) + word(text).slice(first.length));
}
