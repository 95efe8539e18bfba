// Prettier's own building blocks, which say where a line may break, and the lists that the grammars share.
import { createRequire } from "node:module";
import type * as prettier from "prettier/doc";
import { vendored } from "../../installation.js";

export type Doc = prettier.builders.Doc;

export const WIDTH = 110;

const { builders, printer, utils } = createRequire(import.meta.url)(
  vendored("prettier/doc.js"),
) as typeof prettier;

export const {
  align,
  breakParent,
  conditionalGroup,
  group,
  hardline,
  ifBreak,
  indent,
  join,
  line,
  softline,
} = builders;
export const { canBreak, willBreak } = utils;

export const TRAILING_COMMA = ifBreak(",");
const COMMA = [",", line];

export function textOf(doc: Doc): string {
  return printer.printDocToString(doc, { printWidth: WIDTH, tabWidth: 2 }).formatted;
}

/** Items with commas between them. If the group around them breaks, each has a line of its own. */
export function list(open: string, items: Doc[], close: string, last: Doc = TRAILING_COMMA): Doc {
  if (items.length === 0) return open + close;
  const edge = open === "{" ? line : softline;
  return [open, indent([edge, join(COMMA, items)]), last, edge, close];
}

/** Statements or members between braces, each on a line of its own. */
export function block(lines: Doc[]): Doc {
  return lines.length === 0 ? "{}" : ["{", indent([hardline, join(hardline, lines)]), hardline, "}"];
}

/** A space and `doc`, which moves to the next line only if not even its start fits on this one. */
export function hanging(doc: Doc): Doc {
  const id = Symbol();
  return [group(indent(line), { id }), builders.indentIfBreak(doc, { groupId: id })];
}
