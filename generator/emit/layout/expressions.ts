// Lays out data, calls and the plain statements that guards consist of.
import {
  block,
  breakParent,
  conditionalGroup,
  group,
  hanging,
  hardline,
  indent,
  join,
  line,
  list,
  softline,
  TRAILING_COMMA,
  WIDTH,
  willBreak,
  type Doc,
} from "./pieces.js";
import { IRREGULAR, type Tokens } from "./tokens.js";

export interface Expression {
  /** A `word` is a name, a keyword or a whole number, and a `path` reads its properties. */
  readonly kind: "word" | "path" | "string" | "object" | "array" | "arrow" | "call" | "operation" | "other";
  readonly doc: Doc;
  /** The entries of an object or an array, or the arguments of a call. */
  readonly items?: readonly Expression[];
  /** Its form as a last argument that starts on the line of its call. */
  readonly hugged?: Doc | undefined;
  /** An operation where its lines need no further indentation. */
  readonly aligned?: Doc;
}

const ARROW = /[\w$, ]*\) *=>/y;
const PURE = "/* @__PURE__ */";

export function expression(tokens: Tokens): Expression {
  return tokens.next === "(" && tokens.isFollowedBy(ARROW) ? arrow(tokens) : chain(tokens);
}

/** Conditions joined by one operator. A mix of operators needs rules for parentheses, and is left to prettier. */
function chain(tokens: Tokens): Expression {
  const first = comparison(tokens);
  const operator = tokens.next;
  if (!["&&", "||", "??"].includes(operator)) return first;
  const rest: Doc[] = [];
  while (tokens.takes(operator)) {
    if (tokens.next === "{" || tokens.next === "[") throw IRREGULAR;
    rest.push(` ${operator}`, line, comparison(tokens).doc);
  }
  return { kind: "operation", doc: group([first.doc, indent(rest)]), aligned: [first.doc, rest] };
}

function comparison(tokens: Tokens): Expression {
  const left = operand(tokens);
  if (tokens.next !== "===" && tokens.next !== "!==") return left;
  const rest = [" ", group([tokens.take(), line, operand(tokens).doc])];
  return { kind: "operation", doc: group([left.doc, indent(rest)]), aligned: [left.doc, rest] };
}

function operand(tokens: Tokens): Expression {
  if (tokens.isString) return { kind: "string", doc: tokens.string() };
  if (tokens.takes("{")) return object(tokens);
  if (tokens.takes("[")) return array(tokens);
  if (tokens.takes("...")) return { kind: "other", doc: ["...", operand(tokens).doc] };
  const mark = tokens.takes(PURE) ? `${PURE} ` : "";
  const word = mark + tokens.word();
  let path = word;
  while (tokens.takes(".")) path += `.${tokens.word()}`;
  if (tokens.takes("(")) return call(path, tokens.until(")", expression, ","));
  if (!tokens.takes("[")) return { kind: path === word ? "word" : "path", doc: path };
  return { kind: "path", doc: [path, group(list("[", [tokens.word()], tokens.expect("]"), ""))] };
}

function object(tokens: Tokens): Expression {
  const shouldBreak = tokens.breaks > 0;
  const items = tokens.until("}", property, ",");
  const doc = group(list("{", items.map(docOf), "}"), { shouldBreak: shouldBreak && items.length > 0 });
  return { kind: "object", doc, items, hugged: items.length > 0 ? doc : undefined };
}

function property(tokens: Tokens): Expression {
  if (tokens.next === "...") return operand(tokens);
  const key = tokens.key();
  if (!tokens.takes(":")) return { kind: "other", doc: key };
  // So short a key would gain nothing from having its value on the next line.
  return { kind: "other", doc: assignment(`${key}:`, expression(tokens), key.length < 5) };
}

function array(tokens: Tokens): Expression {
  const items = tokens.until("]", expression, ",");
  // Prettier fills lines with numbers.
  if (items.length > 1 && items.every(isNumber)) throw IRREGULAR;
  const isTable =
    items.length > 1 &&
    items.every(
      ({ kind, items: cells = [] }) => kind !== "call" && kind === items[0]?.kind && cells.length > 1,
    );
  const doc = group(list("[", items.map(docOf), "]"), { shouldBreak: isTable });
  return { kind: "array", doc, items, hugged: items.length > 0 ? doc : undefined };
}

function arrow(tokens: Tokens): Expression {
  tokens.expect("(");
  const names = tokens.until(")", () => tokens.word(), ",");
  tokens.expect("=>");
  const formed = (body: Doc, hugged: Doc | undefined): Expression => ({
    kind: "arrow",
    doc: group([group(list("(", names, ")")), " =>", body]),
    hugged: hugged && group([`(${names.join(", ")}) =>`, hugged]),
  });
  const beside = (body: Doc): Expression => formed([" ", body], [" ", body]);
  if (tokens.next === "{") return beside(statements(tokens));
  if (tokens.takes("(")) {
    tokens.expect("{");
    return beside(["(", object(tokens).doc, tokens.expect(")")]);
  }
  const { kind, doc, aligned } = expression(tokens);
  if (kind === "array") return beside(doc);
  const below = indent([line, aligned ? group(aligned) : doc]);
  return formed(group(below), kind === "call" ? group([below, TRAILING_COMMA, softline]) : undefined);
}

function call(callee: string, items: readonly Expression[]): Expression {
  return { kind: "call", doc: [callee, argumentList(items)], items };
}

function argumentList(items: readonly Expression[]): Doc {
  const isArrow = ({ kind }: Expression): boolean => kind === "arrow";
  const others = items.slice(0, -1);
  // Prettier has more rules for a function that is not the last argument.
  if (others.some(isArrow)) throw IRREGULAR;
  const spread = list("(", items.map(docOf), ")");
  const broken = group(spread, { shouldBreak: true });
  if (items.length > 1 && items.some((item) => item.kind === "call" && item.items?.some(isArrow)))
    return broken;
  const { kind, hugged } = items.at(-1) ?? {};
  if (!hugged || others.at(-1)?.kind === kind) return group(spread);
  const head = others.map(({ doc }) => [doc, ", "]);
  if (willBreak(head)) return broken;
  const opened = ["(", head, group(hugged, { shouldBreak: true }), ")"];
  return willBreak(hugged)
    ? [breakParent, conditionalGroup([opened, broken])]
    : conditionalGroup([["(", head, hugged, ")"], opened, broken]);
}

/** `left` ends with its operator. With `staysBeside`, only an operation may move to the next line. */
export function assignment(left: Doc, value: Expression, staysBeside: boolean = false): Doc {
  const { kind, doc, aligned, items = [] } = value;
  if (aligned) return group([left, group(indent([line, group(aligned)]))]);
  if (staysBeside || isNumber(value) || doc === "true" || doc === "false") return group([left, " ", doc]);
  const isShortCall =
    kind === "call" &&
    items.length <= 1 &&
    items.every(
      (item) => typeof item.doc === "string" && item.kind !== "path" && item.doc.length <= WIDTH / 4,
    );
  const movesWhole = kind === "string" || kind === "path" || isShortCall;
  return group([left, movesWhole ? group(indent([line, doc])) : hanging(doc)]);
}

function docOf({ doc }: Expression): Doc {
  return doc;
}

function isNumber({ kind, doc }: Expression): boolean {
  return kind === "word" && /^\d/.test(doc as string);
}

/** A block, with its braces. */
export function statements(tokens: Tokens): Doc {
  tokens.expect("{");
  return block(tokens.until("}", statement));
}

function statement(tokens: Tokens): Doc {
  if (tokens.takes("if")) return group(["if ", condition(tokens), clause(tokens)]);
  if (tokens.takes("for")) {
    const [open, ...head] = [
      tokens.expect("("),
      tokens.expect("const"),
      ...[1, 2, 3].map(() => tokens.word()),
    ];
    return group([`for ${open}${head.join(" ")}${tokens.expect(")")}`, clause(tokens)]);
  }
  if (tokens.takes("switch")) {
    const subject = condition(tokens);
    tokens.expect("{");
    return ["switch ", subject, " ", block(tokens.until("}", switchCase))];
  }
  if (tokens.takes("return")) {
    const { aligned, doc } = expression(tokens);
    if (aligned) throw IRREGULAR;
    return ["return ", doc, tokens.expect(";")];
  }
  const left = [tokens.takes("const") ? "const " : "", operand(tokens).doc];
  return [tokens.takes("=") ? assignment([left, " ="], expression(tokens)) : left, tokens.expect(";")];
}

function condition(tokens: Tokens): Doc {
  tokens.expect("(");
  const { doc, aligned = doc } = expression(tokens);
  return group(list("(", [aligned], tokens.expect(")"), ""));
}

function clause(tokens: Tokens): Doc {
  return tokens.next === "{" ? [" ", statements(tokens)] : indent([line, statement(tokens)]);
}

function switchCase(tokens: Tokens): Doc {
  const label = tokens.takes("default") ? "default" : `${tokens.expect("case")} ${tokens.string()}`;
  tokens.expect(":");
  const body: Doc[] = [];
  while (!["case", "default", "}"].includes(tokens.next)) body.push(statement(tokens));
  return [label, ":", body.length > 0 ? indent([hardline, join(hardline, body)]) : ""];
}
