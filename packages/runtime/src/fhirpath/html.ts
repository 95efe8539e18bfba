// The rules for narrative: https://hl7.org/fhir/R4/narrative.html#rules
import { fail } from "./error.js";

/** A permitted element's name, where a tag starts. */
const ELEMENT =
  /(?:t[dhrt]|p|b|a|i|q|br|div|span|table|tbody|thead|tfoot|h[1-6r]|[uod]l|li|d[td]|em|strong|small|big|dfn|var|abbr|acronym|cite|blockquote|address|bdo|kbd|su[bp]|pre|caption|col|colgroup|code|samp|img|map|area)(?=[\s/>])/y;
const COMMON_ATTRIBUTE =
  /^(?:style|class|title|id|lang|xml:lang|xml:space|xmlns(?::.+)?|dir|accesskey|tabindex|(?:row|col)?span|width|v?align|char|charoff|abbr|axis|headers|scope)$/;
/** Matches `element attribute`. */
const OWN_ATTRIBUTE =
  /^(?:a (?:href|name|charset|type|hreflang|re[lv]|shape|coords)|img (?:src|border|alt|longdesc|height|usemap|ismap)|(?:blockquote|q) cite|map name|area (?:shape|coords|href|nohref|alt)|table (?:summary|border|frame|rules|cellspacing|cellpadding)|pre space|td nowrap)$/;
const BLOCK = /^(?:div|blockquote|table|[ou]l|p)$/;
const XHTML = "http://www.w3.org/1999/xhtml";
const NO_NAMESPACE = 'the div needs xmlns="http://www.w3.org/1999/xhtml"';
const NO_ROOT = "all of it must be in one div";

const NEXT_ATTRIBUTE = /\s+([\w:.-]+)\s*=\s*(?:"([^"<]*)"|'([^'<]*)')/y;
/** Most start tags have no attribute or one of these, and one match settles them. */
const PLAIN_TAG_END = /(?: (?:style|class)="[^"<&]*")?\/?>/y;
const TAG_END = /\s*\/?>/y;
const BAD_ENTITY = /&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)(\w+;)?/;

/** Where a match of a sticky pattern that starts at `position` ends, or 0. */
function endOf(pattern: RegExp, text: string, position: number): number {
  pattern.lastIndex = position;
  return pattern.test(text) ? pattern.lastIndex : 0;
}

/** Browsers decode character references and skip white space before they read a URL's scheme. */
function isScript(url: string): boolean {
  const decoded = url.replace(/&#(\w+);/g, (_, digits: string) => String.fromCharCode(Number(`0${digits}`)));
  return /^(?:java|vb)script:/i.test(decoded.replace(/[^!-~]/g, ""));
}

/** Text that was not escaped can look like a tag, so only what is spelt like a name of HTML's is repeated. */
function notAllowed(kind: string, name: string | undefined): string {
  return name && /^&?[a-z][\w:;-]{0,23}$|^&\w[a-z\d]{1,9};$/.test(name)
    ? `the ${kind} ${name} is not allowed`
    : `an ${kind} is not allowed`;
}

/** XML has five named entities. HTML's others, such as `&nbsp;`, must be written as characters or numbers. */
function entityFault(text: string): string | undefined {
  const found = BAD_ENTITY.exec(text);
  return found?.[1] ? notAllowed("entity", found[0]) : found ? "a bare & must be &amp;" : undefined;
}

/** Where the start tag whose name ends at `position` ends, or the rule that it breaks. */
function endOfStartTag(text: string, position: number, element: string, isRoot: boolean): number | string {
  const plainEnd = text[position] === ">" ? position + 1 : endOf(PLAIN_TAG_END, text, position);
  if (plainEnd) return isRoot ? NO_NAMESPACE : plainEnd;
  const seen = new Set<string>();
  NEXT_ATTRIBUTE.lastIndex = position;
  for (let match; (match = NEXT_ATTRIBUTE.exec(text)); position = NEXT_ATTRIBUTE.lastIndex) {
    const name = match[1] ?? "";
    const value = match[2] ?? match[3] ?? "";
    if (!COMMON_ATTRIBUTE.test(name) && !OWN_ATTRIBUTE.test(`${element} ${name}`))
      return `${notAllowed("attribute", name)} on ${element}`;
    if (seen.has(name)) return `${notAllowed("attribute", name)} twice`;
    if (name === "xmlns" && value !== XHTML) return NO_NAMESPACE;
    if ((name === "href" || name === "src") && isScript(value)) return `${name} holds a script`;
    const fault = entityFault(value);
    if (fault) return fault;
    seen.add(name);
  }
  const end = endOf(TAG_END, text, position);
  return !end ? `a ${element} tag is malformed` : isRoot && !seen.has("xmlns") ? NO_NAMESPACE : end;
}

/** Why a narrative is not one well-formed XHTML `div` with only the permitted elements and attributes. */
function markupFault(text: string): string | undefined {
  const open: string[] = [];
  // A bare ampersand is legal in a comment, so finding one only calls for a closer look.
  const mayHaveBadEntity = BAD_ENTITY.test(text);
  let hasRoot = false;
  let inParagraph = false;
  for (let position = 0; ;) {
    const start = text[position] === "<" ? position : text.indexOf("<", position);
    if (start < 0 || open.length === 0 || mayHaveBadEntity) {
      const content = text.slice(position, start < 0 ? undefined : start);
      const fault = open.length > 0 ? entityFault(content) : content.trim() && NO_ROOT;
      if (fault) return fault;
      if (start < 0) return open.length > 0 ? `${open.pop()} is not closed` : hasRoot ? undefined : NO_ROOT;
    }
    const next = text[start + 1];
    if (next === "/") {
      const name = open.pop();
      if (!name) return NO_ROOT;
      const end = start + 2 + name.length;
      position = text[end] === ">" ? end + 1 : endOf(TAG_END, text, end);
      if (!position || !text.startsWith(name, start + 2) || text[position - 2] === "/")
        return `${name} is not closed`;
      if (name === "p") inParagraph = false;
    } else if (next === "!" || next === "?") {
      const isData = open.length > 0 && text.startsWith("<![CDATA[", start);
      const close = isData ? "]]>" : text.startsWith("<!--", start) ? "-->" : next === "?" ? "?>" : "";
      const end = close ? text.indexOf(close, start + 2) : -1;
      if (end < 0) return close ? `${close} is missing` : "a declaration is not allowed";
      position = end + close.length;
    } else {
      const end = endOf(ELEMENT, text, start + 1);
      if (end === 0) return notAllowed("element", text.slice(start + 1).split(/[\s/>]/, 1)[0]);
      const name = text.slice(start + 1, end);
      const isRoot = open.length === 0;
      if (isRoot && (hasRoot || name !== "div")) return NO_ROOT;
      if (inParagraph && BLOCK.test(name)) return `${notAllowed("element", name)} in p`;
      hasRoot = true;
      const tagEnd = endOfStartTag(text, end, name, isRoot);
      if (typeof tagEnd === "string") return tagEnd;
      position = tagEnd;
      if (text[position - 2] !== "/") {
        open.push(name);
        inParagraph ||= name === "p";
      }
    }
  }
}

/** The test of txt-1. It fails with its reason, which the guard adds to the invariant's message. */
export function htmlMarkup(text: string | undefined): boolean {
  const fault = text === undefined ? undefined : markupFault(text);
  return fault ? fail(fault) : text !== undefined;
}

/** Whether a narrative has an image, or text other than white space. */
export function htmlContent(text: string | undefined): boolean {
  for (let position = 0; text !== undefined && position < text.length;) {
    if (text.charCodeAt(position) <= 32) position++;
    else if (text[position] !== "<" || text.startsWith("<img", position) || text.startsWith("<![", position))
      return true;
    else {
      const close = text.startsWith("<!--", position) ? "-->" : ">";
      const end = text.indexOf(close, position);
      if (end < 0) break;
      position = end + close.length;
    }
  }
  return false;
}

export function htmlChecks(text: string | undefined): boolean {
  return text !== undefined && !markupFault(text) && htmlContent(text);
}

/** `htmlChecks()` of any string, which may be what a `div` would hold. */
export function htmlFragmentChecks(text: string | undefined): boolean | undefined {
  if (text === undefined) return undefined;
  return htmlChecks(text) || htmlChecks(`<div xmlns="http://www.w3.org/1999/xhtml">${text}</div>`);
}
