import { hardline, type Doc } from "./pieces.js";

/** Thrown at code whose layout is left to prettier. It is made once, since nothing reads its stack. */
export const IRREGULAR = new Error("This code is not regular");

const TOKEN = /[\w$]+|"[^"\\]*(?:\\.[^"\\]*)*"|\/\*[^]*?\*\/|\.\.\.|=>|[=!]==|&&|\|\||\?\?|[^]|$/y;
const WORD = /^[\w$]/;

/** Reads generated code a token at a time. A comment is a token, so one that no grammar expects is irregular. */
export class Tokens {
  /** The empty string at the end. */
  next = "";
  /** How many line breaks come before `next`. */
  breaks = 0;
  #end = 0;

  constructor(readonly text: string) {
    this.take();
  }

  take(): string {
    const { text, next } = this;
    let start = this.#end;
    for (this.breaks = 0; text[start] === " " || text[start] === "\n"; start++)
      if (text[start] === "\n") this.breaks++;
    TOKEN.lastIndex = start;
    TOKEN.test(text);
    this.#end = TOKEN.lastIndex;
    this.next = text.slice(start, this.#end);
    return next;
  }

  /** Takes the next token if it is this one. */
  takes(token: string): boolean {
    if (this.next !== token) return false;
    this.take();
    return true;
  }

  expect(token: string): string {
    if (!this.takes(token)) throw IRREGULAR;
    return token;
  }

  /** Whether the text after `next` matches a sticky expression. */
  isFollowedBy(expression: RegExp): boolean {
    expression.lastIndex = this.#end;
    return expression.test(this.text);
  }

  get isString(): boolean {
    return this.next.length > 1 && this.next[0] === '"';
  }

  /** A name, a keyword or a whole number. */
  word(): string {
    if (!WORD.test(this.next)) throw IRREGULAR;
    return this.take();
  }

  /** A string literal, in the quotes that need fewer escapes. */
  string(): string {
    if (!this.isString) throw IRREGULAR;
    const literal = this.take();
    if (!literal.includes('\\"')) return literal;
    const content = literal.slice(1, -1);
    if (content.split('"').length <= content.split("'").length) return literal;
    return `'${content.replace(/\\.|'/g, (part) => (part === '\\"' ? '"' : part === "'" ? "\\'" : part))}'`;
  }

  /** The name of a property. Prettier knows which names in other scripts need no quotes. */
  key(): string {
    if (!this.isString) return this.word();
    if (/^"[\p{ID_Start}_$][\p{ID_Continue}$]*"$/u.test(this.next)) throw IRREGULAR;
    return this.string();
  }

  /** The documentation comment that comes next, if any, with its line break. */
  docs(): Doc {
    if (!this.next.startsWith("/**")) return "";
    const lines = this.take().split("\n");
    if (this.breaks !== 1) throw IRREGULAR;
    return lines.flatMap((text, index) => [index === 0 ? text : ` ${text.trim()}`, hardline]);
  }

  /** Reads items up to and with `close`. */
  until<Item>(close: string, read: (tokens: Tokens) => Item, separator?: string): Item[] {
    const items: Item[] = [];
    while (!this.takes(close)) {
      if (this.breaks > 1) throw IRREGULAR;
      items.push(read(this));
      if (separator !== undefined && this.next !== close) this.expect(separator);
    }
    return items;
  }
}
