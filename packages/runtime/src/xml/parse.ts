// A parser for XML 1.0 with namespaces and without DTDs. Node has none, and a browser's would accept a DTD.
import { FORBIDDEN, referenced } from "./characters.js";
import { XmlError } from "./error.js";
import { FHIR_NAMESPACE, MAX_NESTING, XHTML_NAMESPACE, type XmlAttribute, type XmlElement } from "./tree.js";

const XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace";
const XMLNS_NAMESPACE = "http://www.w3.org/2000/xmlns/";

/** What may be a name. `NAME` decides, as https://www.w3.org/TR/xml-names/#NT-QName has it. */
const WORD = /[^ \t\r\n<>/=?"']*/y;
const NAME =
  // eslint-disable-next-line no-misleading-character-class -- Joiners and combining marks count one by one.
  /^(?:(?![-.\d\xb7\u0300-\u036f\u203f\u2040])[-.\w\xb7\xc0-\xd6\xd8-\xf6\xf8-\u037d\u037f-\u1fff\u200c\u200d\u203f\u2040\u2070-\u218f\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\u{10000}-\u{effff}]+(?::(?!$)|$)){1,2}$/u;
const SPACE = /[ \t\r\n]*/y;
const DECLARATION =
  /<\?xml\s+version\s*=\s*(["'])1\.\d+\1(?:\s+encoding\s*=\s*(["'])[A-Za-z][\w.-]*\2)?(?:\s+standalone\s*=\s*(["'])(?:yes|no)\3)?\s*\?>/y;

/** Namespaces by prefix. Those of the elements further out are inherited. */
type Namespaces = Record<string, string | undefined>;

interface Open {
  readonly element: XmlElement;
  /** The name with its prefix. */
  readonly tag: string;
  readonly namespaces: Namespaces;
  readonly keepsMarkup: boolean;
}

function prefixOf(name: string): string {
  return name.slice(0, Math.max(name.indexOf(":"), 0));
}

class Parser {
  private readonly text: string;
  private readonly levels: number;
  private readonly open: Open[] = [];
  private root: XmlElement | undefined = undefined;
  private at: number = 0;

  constructor(text: string, levels: number) {
    this.text = text;
    this.levels = levels;
  }

  parse(): XmlElement {
    const { text } = this;
    const forbidden = text.search(FORBIDDEN);
    if (forbidden >= 0) this.fail("this character is not allowed", forbidden);
    this.skip("\ufeff");
    this.read(DECLARATION);
    while (this.at < text.length) {
      const start = this.at;
      if (!this.skip("<")) this.characters();
      else if (this.skip("/")) this.endTag(start);
      else if (this.skip("?")) this.instruction();
      else if (this.skip("!")) this.section(start);
      else this.startTag(start);
    }
    const unclosed = this.open.at(-1);
    if (unclosed) this.fail(`<${unclosed.tag}> is not closed`, unclosed.element.offset);
    return this.root ?? this.fail("there is no root element", 0);
  }

  private fail(cause: string, offset: number = this.at): never {
    throw new XmlError(`Invalid XML: ${cause}.`, this.text, offset);
  }

  private skip(expected: string): boolean {
    const isThere = this.text.startsWith(expected, this.at);
    if (isThere) this.at += expected.length;
    return isThere;
  }

  private read(pattern: RegExp): string {
    const start = (pattern.lastIndex = this.at);
    if (pattern.test(this.text)) this.at = pattern.lastIndex;
    return this.text.slice(start, this.at);
  }

  private readUntil(end: string, what: string): string {
    const start = this.at;
    const stop = this.text.indexOf(end, start);
    if (stop < 0) this.fail(`${what} is not closed`);
    this.at = stop + end.length;
    return this.text.slice(start, stop);
  }

  private name(): string {
    const name = this.read(WORD);
    return NAME.test(name) ? name : this.fail("expected a name", this.at - name.length);
  }

  private unescape(written: string, offset: number): string {
    if (!written.includes("&")) return written;
    return written.replace(
      /&(?:([#\w]+);)?/g,
      (_, name: string = "", index: number) =>
        referenced(name) ??
        this.fail(
          "undefined entity. FHIR allows only XML's own five entities and character references",
          offset + index,
        ),
    );
  }

  private characters(): void {
    const start = this.at;
    const blank = this.read(SPACE);
    const parent = this.open.at(-1)?.element;
    const next = this.text.indexOf("<", this.at);
    const end = next < 0 ? this.text.length : next;
    if (end === this.at && (!parent || parent.namespace === FHIR_NAMESPACE)) return;
    const written = this.text.slice(start, (this.at = end));
    if (written.includes("]]>")) this.fail('text cannot hold "]]>"', start + written.indexOf("]]>"));
    this.addText(this.unescape(written.replace(/\r\n?/g, "\n"), start), start + blank.length);
  }

  private addText(text: string, offset: number): void {
    const parent = this.open.at(-1)?.element ?? this.fail("there is text outside the root element", offset);
    if (parent.namespace !== FHIR_NAMESPACE || /[^ \t\r\n]/.test(text))
      parent.children.push({ text, offset });
  }

  private instruction(): void {
    const start = this.at;
    const target = this.name();
    if (/^xml$/i.test(target)) this.fail("the XML declaration is malformed, or is not at the start", start);
    if (target.includes(":") || /^[^ \t\r\n]/.test(this.readUntil("?>", "a processing instruction")))
      this.fail("the processing instruction is malformed", start);
  }

  private section(start: number): void {
    if (this.skip("--")) {
      this.readUntil("--", "a comment");
      if (!this.skip(">")) this.fail('a comment cannot hold "--"');
    } else if (this.skip("[CDATA[")) {
      this.addText(this.readUntil("]]>", "a CDATA section").replace(/\r\n?/g, "\n"), start);
    } else if (this.skip("DOCTYPE") || this.skip("ENTITY")) {
      throw new XmlError(
        "A DTD (DOCTYPE) or entity declaration is not allowed in FHIR XML.",
        this.text,
        start,
      );
    } else this.fail("expected a comment or a CDATA section", start);
  }

  private writtenAttributes(): Map<string, string> {
    const written = new Map<string, string>();
    while (this.read(SPACE) && !"/>".includes(this.text.charAt(this.at))) {
      const name = this.name();
      if (written.has(name)) this.fail(`the attribute "${name}" is there twice`, this.at - name.length);
      this.read(SPACE);
      if (!this.skip("=")) this.fail(`the attribute "${name}" has no value`);
      this.read(SPACE);
      const quote = this.text.charAt(this.at);
      if (!this.skip('"') && !this.skip("'")) this.fail("an attribute's value needs quotes");
      const start = this.at;
      const value = this.readUntil(quote, "an attribute's value");
      if (value.includes("<")) this.fail('an attribute cannot hold "<"', start + value.indexOf("<"));
      written.set(name, this.unescape(value.replace(/\r\n|[\t\r\n]/g, " "), start));
    }
    return written;
  }

  /** The namespaces within an element. It takes their declarations out of `written`. */
  private declare(written: Map<string, string>, offset: number): Namespaces {
    const outer =
      this.open.at(-1)?.namespaces ??
      (Object.assign(Object.create(null), { "": "", xml: XML_NAMESPACE }) as Namespaces);
    let namespaces = outer;
    for (const [name, uri] of written) {
      if (name !== "xmlns" && !name.startsWith("xmlns:")) continue;
      const prefix = name.slice("xmlns:".length);
      const isReserved =
        prefix === "xmlns" || uri === XMLNS_NAMESPACE || (prefix === "xml") !== (uri === XML_NAMESPACE);
      if (isReserved || (prefix && !uri)) this.fail(`${name} cannot declare this namespace`, offset);
      if (namespaces === outer) namespaces = Object.create(outer) as Namespaces;
      namespaces[prefix] = uri;
      written.delete(name);
    }
    return namespaces;
  }

  private startTag(offset: number): void {
    const parent = this.open.at(-1)?.element;
    if (!parent && this.root) this.fail("there is a second root element", offset);
    if (this.open.length >= this.levels)
      throw new XmlError(`The XML is nested past the limit of ${MAX_NESTING} levels.`, this.text, offset);
    const tag = this.name();
    const written = this.writtenAttributes();
    const isEmpty = this.skip("/");
    if (!this.skip(">")) this.fail(`expected the end of the tag <${tag}>`);

    const keepsMarkup = written.get("xmlns") === XHTML_NAMESPACE && !tag.includes(":");
    const namespaces = this.declare(written, offset);
    const uriOf = (prefix: string): string =>
      namespaces[prefix] ?? this.fail(`the prefix "${prefix}" is not declared`, offset);
    const attributes: XmlAttribute[] = [];
    let expanded: Set<string> | undefined;
    for (const [name, value] of written) {
      const prefix = prefixOf(name);
      const uri = prefix && uriOf(prefix);
      if (prefix && (expanded ??= new Set()).size === expanded.add(uri + name.slice(prefix.length)).size)
        this.fail(`the attribute "${name}" is there twice`, offset);
      attributes.push({ name, prefix, uri, value });
    }
    const name = tag.slice(tag.indexOf(":") + 1);
    const element: XmlElement = { name, namespace: uriOf(prefixOf(tag)), attributes, children: [], offset };
    if (parent) parent.children.push(element);
    else this.root = element;
    this.open.push({ element, tag, namespaces, keepsMarkup });
    if (isEmpty) this.close();
  }

  private endTag(offset: number): void {
    const tag = this.name();
    const expected = this.open.at(-1)?.tag;
    if (tag !== expected) this.fail(expected ? `expected </${expected}>` : "unexpected close tag", offset);
    this.read(SPACE);
    if (!this.skip(">")) this.fail(`expected the end of the tag </${tag}>`);
    this.close();
  }

  private close(): void {
    const { element, keepsMarkup } = this.open.pop() as Open;
    if (keepsMarkup) element.markup = this.text.slice(element.offset, this.at);
  }
}

/** The root element of well-formed XML that nests no more than `levels` deep. Throws an `XmlError` otherwise. */
export function parseXml(text: string, levels: number = MAX_NESTING): XmlElement {
  return new Parser(text, levels).parse();
}
