export type LiteralType = "Boolean" | "String" | "Integer" | "Decimal" | "Date" | "DateTime" | "Time";

/** A call. `a[0]`, `-a`, `a is T` and `a as T` are calls of `[]`, `-`, `is` and `as`. */
export interface Call {
  readonly kind: "call";
  readonly input: Expression;
  readonly name: string;
  readonly args: readonly Expression[];
}

export interface Binary {
  readonly kind: "binary";
  readonly operator: string;
  readonly left: Expression;
  readonly right: Expression;
}

/** A path or call that starts from nothing has `$this` as its input. */
export type Expression =
  | { readonly kind: "empty" }
  | { readonly kind: "literal"; readonly type: LiteralType; readonly text: string }
  | { readonly kind: "quantity"; readonly text: string; readonly unit: string }
  | { readonly kind: "variable"; readonly name: string }
  | { readonly kind: "member"; readonly input: Expression; readonly name: string }
  | Call
  | Binary;

export const THIS: Expression = { kind: "variable", name: "$this" };

/** An expression that is malformed, or that the compiler cannot translate. */
export class CompileError extends Error {
  override readonly name: string = "CompileError";
}

export function reject(reason: string): never {
  throw new CompileError(reason);
}

/** Text that is the same for two expressions only if they mean the same. */
export function printExpression(expression: Expression): string {
  const quoted = (text: string): string => `'${text.replace(/['\\]/g, "\\$&")}'`;
  switch (expression.kind) {
    case "empty":
      return "{}";
    case "literal":
      if (expression.type === "String") return quoted(expression.text);
      return /Date|Time/.test(expression.type) ? `@${expression.type}:${expression.text}` : expression.text;
    case "quantity":
      return `${expression.text} ${quoted(expression.unit)}`;
    case "variable":
      return expression.name;
    case "binary":
      return `(${printExpression(expression.left)} ${expression.operator} ${printExpression(expression.right)})`;
    default: {
      const input = expression.input === THIS ? "" : `${printExpression(expression.input)}.`;
      const args = expression.kind === "call" ? `(${expression.args.map(printExpression).join(", ")})` : "";
      return input + expression.name + args;
    }
  }
}
