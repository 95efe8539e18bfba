// Which XHTML elements may hold which, as far as the HL7 validator asks. txt-1 has the rest of the rules.
import type { Check } from "../definition.js";
import { checkLink } from "./narrative-links.js";

const RULE = "narrative-nesting";

/** The elements that hold only certain others, and no text. Those others can stand nowhere else. */
const CHILDREN: Readonly<Record<string, readonly string[]>> = {
  table: ["caption", "col", "colgroup", "thead", "tfoot", "tbody", "tr"],
  thead: ["tr", "td", "th"],
  tfoot: ["tr", "td", "th"],
  tbody: ["tr"],
  tr: ["td", "th"],
  ul: ["li"],
  ol: ["li"],
  dl: ["dt", "dd"],
  map: ["area"],
  br: [],
  hr: [],
  img: [],
  area: [],
};
const NEEDS_PARENT = /^(?:t[dhr]|tbody|thead|tfoot|li|d[dt]|caption|col|colgroup)$/;
const BLOCK = /^(?:div|table|[ou]l|pre)$/;
const NEVER_IN_ITSELF =
  /^(?:[abiq]|tt|em|strong|small|big|dfn|var|abbr|acronym|cite|bdo|kbd|su[bp]|code|samp)$/;
const HOLDS_TEXT = /^(?:p|span|h[1-6]|d[dt]|address|pre|caption)$/;
/** A comment or the like, a tag, or a run of text that is not all white space. txt-1 refuses an unclosed one. */
const TOKEN =
  /<!--[^]*?(?:-->|$)|<!\[[^]*?(?:\]\]>|$)|<\?[^]*?(?:\?>|$)|<(\/?)([a-z]{1,10}\d?)(?:"[^"<]*"|'[^'<]*'|[^"'<>])*>|[^<\s][^<]*/g;
/** Narratives do not nest deeper, and looking no further keeps the time linear. */
const MAX_ANCESTORS = 100;

function childrenOf(name: string): readonly string[] | undefined {
  return Object.hasOwn(CHILDREN, name) ? CHILDREN[name] : undefined;
}

function placeFault(name: string, open: readonly string[]): string | undefined {
  const parent = open.at(-1) ?? "";
  const allowed = childrenOf(parent);
  if (
    allowed ? !allowed.includes(name) : NEEDS_PARENT.test(name) && !(name === "col" && parent === "colgroup")
  )
    return parent;
  if (NEVER_IN_ITSELF.test(name)) return open.includes(name, -MAX_ANCESTORS) ? name : undefined;
  // txt-1 reports the other blocks in a paragraph.
  if (!BLOCK.test(name) || (name !== "pre" && open.includes("p", -MAX_ANCESTORS))) return undefined;
  return open.slice(-MAX_ANCESTORS).find((above) => HOLDS_TEXT.test(above) || NEVER_IN_ITSELF.test(above));
}

/** It meets every tag, and so has the links checked too. */
export const checkNesting: Check = ({ div }, run) => {
  if (typeof div !== "string") return;
  const open: string[] = [];
  for (const [token, slash, name] of div.matchAll(TOKEN)) {
    if (slash) open.pop();
    else if (name) {
      const above = placeFault(name, open);
      if (above) return run.error("structure", RULE, `In XHTML, ${name} cannot stand in ${above}.`, "div");
      if (name === "a" || name === "img") checkLink(run, token, name === "a");
      if (!token.endsWith("/>")) open.push(name);
    } else if (token[0] !== "<" && childrenOf(open.at(-1) ?? "")) {
      // The HL7 validator refuses this too, but one of US Core's published examples has it.
      run.warn("structure", RULE, `In XHTML, text cannot stand in ${open.at(-1)}.`, "div");
    }
  }
};
