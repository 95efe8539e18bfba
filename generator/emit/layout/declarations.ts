// Lays out top-level statements as prettier would, in a small part of its time. It knows only the forms that
// make up most generated code, and test/generate/layout.test.ts holds it to prettier's output.
import { assignment, expression, statements } from "./expressions.js";
import {
  block,
  canBreak,
  group,
  hanging,
  hardline,
  indent,
  join,
  line,
  list,
  textOf,
  type Doc,
} from "./pieces.js";
import { IRREGULAR, Tokens } from "./tokens.js";
import { member, reference, signature, type, typeParameters, type Type } from "./types.js";

const AS_IT_IS = /^(?:\/\*\*(?:(?!\*\/)[^])*\*\/\n)?\/\/ prettier-ignore\n/;

/** The formatted text, or undefined if it has a form that is left to prettier. */
export function layOut(text: string): string | undefined {
  if (AS_IT_IS.test(text)) return text;
  try {
    return textOf(join(hardline, new Tokens(text).until("", topLevel)));
  } catch (error) {
    if (error === IRREGULAR) return undefined;
    throw error;
  }
}

function topLevel(tokens: Tokens): Doc {
  const docs = tokens.docs();
  if (tokens.takes("import")) return [docs, "import ", bindings(tokens, tokens.takes("type") ? "type " : "")];
  return [docs, tokens.takes("export") ? "export " : "", declaration(tokens)];
}

function declaration(tokens: Tokens): Doc {
  if (tokens.takes("interface")) return interfaceOf(tokens);
  if (tokens.takes("const")) return constant(tokens);
  if (tokens.takes("function"))
    return ["function ", tokens.word(), signature(tokens), " ", statements(tokens)];
  if (!tokens.takes("type")) return bindings(tokens, "");
  return tokens.next === "{" ? bindings(tokens, "type ") : alias(tokens);
}

/** What an import or an export names, and where from. */
function bindings(tokens: Tokens, prefix: string): Doc {
  const binding = (): string => {
    let text = tokens.word();
    while (tokens.next !== "," && tokens.next !== "}") text += ` ${tokens.word()}`;
    return text;
  };
  let names: Doc;
  if (tokens.takes("*")) names = `* ${tokens.expect("as")} ${tokens.word()}`;
  else {
    tokens.expect("{");
    const items = tokens.until("}", binding, ",");
    names = items.length === 1 ? ["{ ", items, " }"] : group(list("{", items, "}"));
  }
  return [prefix, names, ` ${tokens.expect("from")} ${tokens.string()}`, tokens.expect(";")];
}

function interfaceOf(tokens: Tokens): Doc {
  const head = ["interface ", tokens.word(), typeParameters(tokens)];
  const parents: Doc[] = [];
  if (tokens.takes("extends"))
    do parents.push(reference(tokens).doc);
    while (tokens.takes(","));
  tokens.expect("{");
  const members = tokens.until("}", () => [member(tokens), tokens.expect(";")]);
  return [group([head, heritage(parents)]), " ", block(members)];
}

function heritage(parents: Doc[]): Doc {
  const [first] = parents;
  if (first === undefined) return "";
  if (parents.length > 1) return indent([line, "extends", group(indent([line, join([",", line], parents)]))]);
  return typeof first === "string" && first.includes(".")
    ? indent([line, "extends ", first])
    : [" extends ", first];
}

function alias(tokens: Tokens): Doc {
  const left = `type ${tokens.word()} ${tokens.expect("=")}`;
  const { kind, doc } = type(tokens);
  return [left, kind === "union" ? group(indent([line, doc])) : hanging(doc), tokens.expect(";")];
}

function constant(tokens: Tokens): Doc {
  const name = tokens.word();
  const { kind, doc, parts = [] }: Partial<Type> = tokens.takes(":") ? type(tokens) : {};
  if (kind === "union" || kind === "intersection") throw IRREGULAR;
  const left = group([name, doc ? [": ", doc] : "", ` ${tokens.expect("=")}`]);
  let value = expression(tokens);
  if (tokens.takes("as")) value = { kind: "other", doc: [value.doc, ` as ${tokens.expect("const")}`] };
  const isIntricate = parts.length > 1 && parts.some((part) => part.kind === "generic");
  const breaksType = isIntricate || (value.kind === "arrow" && canBreak(left));
  return ["const ", assignment(left, value, breaksType), tokens.expect(";")];
}
