/** A name that generated code uses. The module that prints the code imports it, under an alias if need be. */
export class Ref {
  constructor(
    readonly name: string,
    /** A bare specifier such as `@igsmith/runtime/guards`, or `<package name>/<module>` for generated code. */
    readonly module: string,
    readonly typeOnly: boolean = false,
  ) {}
}

/** A fragment of TypeScript. Text from a guide can enter one only as a literal or a comment. */
export class Code {
  constructor(readonly parts: readonly (string | Ref)[]) {}

  /** The source text, with each reference printed by `nameOf`. */
  print(nameOf: (ref: Ref) => string = (ref) => ref.name): string {
    let text = "";
    for (const part of this.parts) text += typeof part === "string" ? part : nameOf(part);
    return text;
  }
}

/** Strings, numbers and booleans become literals; the items of an array go on lines of their own. */
export type Fragment = Code | Ref | string | number | boolean | undefined | readonly Fragment[];

/** Builds a fragment. An interpolated string becomes a string literal, and `undefined` nothing. */
export function code(strings: TemplateStringsArray, ...values: Fragment[]): Code {
  const parts: (string | Ref)[] = [];
  strings.forEach((text, index) => {
    if (text) parts.push(text);
    append(parts, values[index]);
  });
  return new Code(parts);
}

function append(parts: (string | Ref)[], value: Fragment, separator: string = "\n"): void {
  if (value === undefined) return;
  if (value instanceof Code) for (const part of value.parts) parts.push(part);
  else if (value instanceof Ref) parts.push(value);
  else if (typeof value !== "object") parts.push(typeof value === "string" ? quote(value) : String(value));
  else {
    value
      .filter((item) => item !== undefined)
      .forEach((item, index) => {
        if (index > 0) parts.push(separator);
        append(parts, item);
      });
  }
}

/** Joins fragments with source text, leaving out those that are `undefined`. */
export function join(items: readonly Fragment[], separator: string = ", "): Code {
  const parts: (string | Ref)[] = [];
  append(parts, items, separator);
  return new Code(parts);
}

// Line separators end a line comment, and direction overrides make code read as something else.
const INVISIBLE = /[\u2028\u2029\u202a-\u202e\u2066-\u2069]/g;

function quote(text: string): string {
  return JSON.stringify(text).replace(INVISIBLE, (char) => `\\u${char.charCodeAt(0).toString(16)}`);
}

export function isIdentifier(name: string): boolean {
  return /^[A-Za-z_$][\w$]*$/.test(name);
}

/** A local name. */
export function identifier(name: string): Code {
  if (!isIdentifier(name)) throw new Error(`${quote(name)} is not an identifier`);
  return new Code([name]);
}

/** The name of a property in an interface or an object literal. */
export function propertyName(name: string): Code {
  if (name === "__proto__") return code`[${name}]`;
  return isIdentifier(name) ? identifier(name) : code`${name}`;
}

/** `object.name`, or `object["name"]` where it has to be. */
export function member(object: Code | Ref, name: string): Code {
  return isIdentifier(name) ? code`${object}.${identifier(name)}` : code`${object}[${name}]`;
}

/** An object literal, without the entries whose value is `undefined`. */
export function record(
  entries: Readonly<Record<string, Fragment>> | readonly (readonly [string, Fragment])[],
): Code {
  const pairs: readonly (readonly [string, Fragment])[] = Array.isArray(entries)
    ? entries
    : Object.entries(entries);
  const present = pairs.filter(([, value]) => value !== undefined);
  return code`{ ${join(present.map(([name, value]) => code`${propertyName(name)}: ${value}`))} }`;
}

/** An array literal. */
export function array(items: readonly Fragment[]): Code {
  return code`[${join(items)}]`;
}

/** A regular expression literal. */
export function regex(expression: RegExp): Code {
  return new Code([String(expression)]);
}

/** A JSON value as an expression. */
export function json(value: unknown): Code {
  if (Array.isArray(value)) return array(value.map(json));
  if (value === null || value === undefined) return code`null`;
  if (typeof value !== "object") return code`${value as string | number | boolean}`;
  return record(Object.entries(value).map(([name, item]) => [name, json(item)] as const));
}

/** Text made safe to stand on one line of a block comment, where it can neither end it nor add a tag but a link to a name. */
export function commentText(text: string): string {
  return text
    .replace(INVISIBLE, " ")
    .replace(/[\s\p{Cc}]+/gu, " ")
    .replaceAll("*/", "*\\/")
    .replace(/([@#])(?=__|ts-|internal|jsx)|(?<![\w.])(@)(?=\w)(?!link [\w$]+\})/g, "$1$2\u200b")
    .trim();
}

/** The lines of a documentation comment: paragraphs, wrapped, with a blank line between them. */
export function commentLines(paragraphs: readonly (string | undefined)[]): string[] {
  return paragraphs
    .map((paragraph) => commentText(paragraph ?? ""))
    .filter(Boolean)
    .flatMap((text, index) => [...(index > 0 ? [""] : []), ...(text.match(/\S.{0,99}(?=\s|$)|\S+/g) ?? [])]);
}

/** A documentation comment, with the line break that follows it. */
export function doc(...paragraphs: (string | undefined)[]): Code {
  const lines = commentLines(paragraphs);
  if (lines.length <= 1) return new Code(lines.map((line) => `/** ${line} */\n`));
  return new Code([`/**\n${lines.map((line) => ` * ${line}`.trimEnd()).join("\n")}\n */\n`]);
}
