// Lays out types, and the members of interfaces.
import { align, group, hanging, ifBreak, indent, join, line, list, softline, type Doc } from "./pieces.js";
import { IRREGULAR, type Tokens } from "./tokens.js";

export interface Type {
  /** A `name` is a keyword, a literal, or a reference without arguments. */
  readonly kind: "name" | "generic" | "object" | "union" | "intersection" | "other";
  readonly doc: Doc;
  /** What an intersection joins, or the arguments of a generic type. */
  readonly parts?: readonly Type[];
}

const BAR = [line, "| "];
const LEADING_BAR = ifBreak("| ");

export function type(tokens: Tokens): Type {
  tokens.takes("|");
  const parts = [intersection(tokens)];
  while (tokens.takes("|")) parts.push(intersection(tokens));
  if (parts.length === 1) return parts[0] as Type;
  if (parts.some(({ kind, doc }) => kind === "union" || doc === "null" || doc === "void")) throw IRREGULAR;
  const docs = parts.map(({ kind, doc }) =>
    typeof doc === "string" ? doc : align(2, kind === "intersection" ? ["(", doc, ")"] : doc),
  );
  return { kind: "union", doc: group([LEADING_BAR, join(BAR, docs)]) };
}

/** A type that follows something on its line. A union that does not fit there starts on the next. */
function placed({ kind, doc }: Type): Doc {
  return kind === "union" ? group(indent([softline, doc])) : doc;
}

function operand({ kind, doc }: Type): Doc {
  return kind === "union" ? ["(", group([indent([softline, doc]), softline]), ")"] : doc;
}

function intersection(tokens: Tokens): Type {
  const first = postfixed(tokens);
  if (tokens.next !== "&") return first;
  const written = [first];
  while (tokens.takes("&")) written.push(postfixed(tokens));
  const parts = written.flatMap((part) => (part.kind === "intersection" ? (part.parts ?? []) : part));
  let isIndented = false;
  const docs = parts.map((part, index): Doc => {
    const doc = operand(part);
    if (index === 0) return doc;
    const objects = [part, parts[index - 1]].filter((each) => each?.kind === "object").length;
    if (objects === 0) return indent([" &", line, doc]);
    isIndented ||= objects === 1 && index > 1;
    return [" & ", isIndented ? indent(doc) : doc];
  });
  return { kind: "intersection", doc: group(docs), parts };
}

function postfixed(tokens: Tokens): Type {
  if (tokens.takes("readonly")) return { kind: "other", doc: ["readonly ", postfixed(tokens).doc] };
  let result = primary(tokens);
  while (tokens.takes("[")) {
    const index = tokens.isString ? tokens.string() : "";
    const doc = result.kind === "intersection" ? ["(", result.doc, ")"] : operand(result);
    result = { kind: "other", doc: [doc, "[", index, tokens.expect("]")] };
  }
  return result;
}

function primary(tokens: Tokens): Type {
  if (tokens.isString) return { kind: "name", doc: tokens.string() };
  if (tokens.takes("{")) return object(tokens);
  if (tokens.takes("[")) {
    const items = tokens.until("]", type, ",");
    if (items.some(({ kind }) => kind === "union")) throw IRREGULAR;
    return { kind: "other", doc: group(list("[", items.map(placed), "]")) };
  }
  if (!tokens.takes("(")) return reference(tokens);
  if (tokens.takes(")")) return { kind: "other", doc: [`() ${tokens.expect("=>")} `, placed(type(tokens))] };
  // Parentheses are put back where a union or an intersection needs them. Other types that need them start so.
  if (tokens.next === "readonly" || (tokens.next === "(" && tokens.isFollowedBy(/ *\)/y))) throw IRREGULAR;
  const inner = type(tokens);
  tokens.expect(")");
  return inner;
}

export function reference(tokens: Tokens): Type {
  let name = tokens.word();
  while (tokens.takes(".")) name += `.${tokens.word()}`;
  if (!tokens.takes("<")) return { kind: "name", doc: name };
  const parts = tokens.until(">", type, ",");
  const docs = parts.map(({ doc }) => doc);
  const isHugged = parts.length === 1 && parts.every(({ kind }) => kind === "name" || kind === "object");
  return {
    kind: "generic",
    parts,
    doc: [name, isHugged ? ["<", docs, ">"] : group(list("<", docs, ">", ""))],
  };
}

function object(tokens: Tokens): Type {
  const shouldBreak = tokens.breaks > 0;
  const members = tokens.until("}", member, ";");
  if (members.length === 0) return { kind: "object", doc: "{}" };
  const doc = ["{", indent([line, join([";", line], members)]), ifBreak(";"), line, "}"];
  return { kind: "object", doc: group(doc, { shouldBreak }) };
}

/** `<A extends B = C>`, if it comes next. */
export function typeParameters(tokens: Tokens): Doc {
  if (!tokens.takes("<")) return "";
  const parameter = (): Doc =>
    group([
      tokens.word(),
      tokens.takes("extends") ? [" extends", hanging(placed(type(tokens)))] : "",
      tokens.takes("=") ? [" = ", placed(type(tokens))] : "",
    ]);
  return group(list("<", tokens.until(">", parameter, ","), ">"));
}

/** The parameters of a function or a method, and what it returns. */
export function signature(tokens: Tokens): Doc {
  const annotation = (): Doc => {
    tokens.expect(":");
    const annotated = type(tokens);
    if (annotated.kind === "object") throw IRREGULAR;
    return [": ", placed(annotated)];
  };
  const generic = typeParameters(tokens);
  tokens.expect("(");
  const parameters = tokens.until(
    ")",
    () => [tokens.word(), tokens.takes("?") ? "?" : "", annotation()],
    ",",
  );
  return group([generic, list("(", parameters, ")"), annotation()]);
}

const MODIFIED = / +[\w$"]/y;

/** A property or a method, without the semicolon. */
export function member(tokens: Tokens): Doc {
  const docs = tokens.docs();
  const modifier = tokens.next === "readonly" && tokens.isFollowedBy(MODIFIED) ? `${tokens.take()} ` : "";
  const name = modifier + tokens.key() + (tokens.takes("?") ? "?" : "");
  return [docs, name, tokens.takes(":") ? [": ", placed(type(tokens))] : signature(tokens)];
}
