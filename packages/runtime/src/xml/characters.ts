// The characters of XML 1.0, and their escapes: https://www.w3.org/TR/xml/#charsets

/** What XML cannot hold in any form: most control characters, and half of a surrogate pair. */
export const FORBIDDEN = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

const ESCAPES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

function escaped(character: string): string {
  return ESCAPES[character] ?? `&#${character.charCodeAt(0)};`;
}

export function escapeText(text: string): string {
  return text.replace(/[&<>\r]/g, escaped);
}

/** An attribute, with the space before it. A parser would turn a line break that is not escaped into a space. */
export function attribute(name: string, value: string): string {
  return ` ${name}="${value.replace(/[&<>"\t\r\n]/g, escaped)}"`;
}

/** The character that `&name;` stands for, or undefined if it stands for none. */
export function referenced(name: string): string | undefined {
  const known = ["amp", "lt", "gt", "quot", "apos"].indexOf(name);
  if (known >= 0) return `&<>"'`[known];
  const code = /^#(\d+|x[\da-fA-F]+)$/.test(name) ? Number(`0${name.slice(1)}`) : Infinity;
  const character = code <= 0x10ffff ? String.fromCodePoint(code) : "\0";
  return FORBIDDEN.test(character) ? undefined : character;
}
