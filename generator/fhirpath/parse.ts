import { createRequire } from "node:module";
import { messageOf } from "../errors.js";
import { vendored } from "../installation.js";
import { type Expression, reject, THIS } from "./syntax.js";

/** A node of the `fhirpath` package's parse tree. */
interface Tree {
  readonly type: string;
  readonly text?: string;
  readonly delimitedText?: string;
  readonly value?: string;
  readonly unit?: string;
  readonly direction?: string;
  readonly children?: readonly Tree[];
}

let parser: { parse(text: string): Tree } | undefined;

function parseTree(text: string): Tree {
  if (!parser) {
    // The package's entry point also loads its evaluator and UCUM, and it exports no subpath for the parser.
    const require = createRequire(import.meta.url);
    parser = require(vendored("fhirpath/src/parser/index.js")) as NonNullable<typeof parser>;
  }
  return parser.parse(text);
}

const ESCAPES: Readonly<Record<string, string>> = { f: "\f", n: "\n", r: "\r", t: "\t" };

/** The text of a string or a delimited name. An unknown escape, such as `\d` in a pattern, stays as it is. */
function unquote(text: string = ""): string {
  if (!/^['`]/.test(text)) return text;
  return text
    .slice(1, -1)
    .replace(/\\(u[\da-fA-F]{4}|[fnrt'"`\\/])/g, (_, escape: string) =>
      escape.length > 1 ? String.fromCharCode(parseInt(escape.slice(1), 16)) : (ESCAPES[escape] ?? escape),
    );
}

function childOf(tree: Tree, index: number): Tree {
  return tree.children?.[index] ?? reject("it is incomplete");
}

function call(input: Expression, name: string, ...args: Expression[]): Expression {
  return { kind: "call", input, name, args };
}

function invocation(input: Expression, tree: Tree): Expression {
  if (tree.type === "MemberInvocation") return { kind: "member", input, name: unquote(tree.text) };
  if (tree.type === "ThisInvocation") return input;
  if (tree.type !== "FunctionInvocation") {
    return { kind: "variable", name: tree.type === "IndexInvocation" ? "$index" : "$total" };
  }
  const args = (childOf(tree, 0).children ?? []).flatMap((part) =>
    part.type === "Identifier" ? [] : part.type === "ParamList" ? (part.children ?? []) : [part],
  );
  return call(input, unquote(tree.text), ...args.map(convert));
}

function convert(tree: Tree): Expression {
  const text = tree.text ?? "";
  const operand = (index: number): Expression => convert(childOf(tree, index));
  switch (tree.type) {
    case "EntireExpression":
    case "TermExpression":
    case "LiteralTerm":
    case "ParenthesizedTerm":
    case "TypeSpecifier":
      return operand(0);
    case "InvocationTerm":
      return invocation(THIS, childOf(tree, 0));
    case "InvocationExpression":
      return invocation(operand(0), childOf(tree, 1));
    case "QualifiedIdentifier":
      return (tree.children ?? []).reduce<Expression>(
        (input, part) => ({ kind: "member", input, name: unquote(part.text) }),
        THIS,
      );
    case "IndexerExpression":
      return call(operand(0), "[]", operand(1));
    case "TypeExpression":
      return call(operand(0), text, operand(1));
    case "PolarityExpression":
      return text === "-" ? call(operand(0), "-") : operand(0);
    case "SortDirectionArgument":
      return tree.direction === "desc" ? call(operand(0), "-") : operand(0);
    case "ExternalConstantTerm":
      return { kind: "variable", name: `%${unquote(tree.delimitedText ?? text)}` };
    case "NullLiteral":
      return { kind: "empty" };
    case "BooleanLiteral":
      return { kind: "literal", type: "Boolean", text };
    case "StringLiteral":
      return { kind: "literal", type: "String", text: unquote(text) };
    case "NumberLiteral":
    case "LongNumberLiteral":
      return {
        kind: "literal",
        type: text.includes(".") ? "Decimal" : "Integer",
        text: text.replace("L", ""),
      };
    case "DateLiteral":
      return { kind: "literal", type: "Date", text: text.slice(1) };
    case "DateTimeLiteral":
      return { kind: "literal", type: "DateTime", text: text.slice(1).replace(/T$/, "") };
    case "TimeLiteral":
      return { kind: "literal", type: "Time", text: text.slice(2) };
    case "QuantityLiteral":
      return { kind: "quantity", text: tree.value ?? "", unit: unquote(tree.unit ?? "'1'") };
    default:
      if (!tree.type.endsWith("Expression")) reject(`${tree.type} is not supported`);
      return { kind: "binary", operator: text, left: operand(0), right: operand(1) };
  }
}

const STRING_OR_KEYWORD =
  /'(?:\\.|[^'\\])*'|`[^`]*`|"((?:\\.|[^"\\])*)"|(?<=\.)(div|mod|and|or|xor|implies|(?:year|month|week|day|hour|minute|second|millisecond)s?)\b/gs;

/** Mends what older guides write: strings in double quotes, and keywords as names, as in `text.div`. */
function mend(text: string): string {
  return text.replace(STRING_OR_KEYWORD, (whole, quoted: string | undefined, keyword: string | undefined) => {
    if (quoted !== undefined)
      return `'${quoted.replace(/\\.|'/gs, (char) => (char === "'" ? "\\'" : char))}'`;
    return keyword ? `\`${keyword}\`` : whole;
  });
}

const parsed = new Map<string, Expression>();

export function parseExpression(text: string, lenient: boolean): Expression {
  const source = lenient ? mend(text) : text;
  let expression = parsed.get(source);
  if (!expression) {
    let tree: Tree;
    try {
      tree = parseTree(source);
    } catch (error) {
      return reject(
        `it is not valid FHIRPath (${messageOf(error)
          .split("\n")[0]
          ?.replace(/ expecting .*/, "")})`,
      );
    }
    parsed.set(source, (expression = convert(tree)));
  }
  return expression;
}
