import { compileIn, type Scope } from "../scope.js";
import { type Expression, reject } from "../syntax.js";
import { type JsonType, read, type Scalar, type Value } from "../value.js";

/** A call, with its input compiled. Each function compiles its own arguments, in the scope that they need. */
export interface Invocation {
  readonly name: string;
  readonly input: Value;
  readonly args: readonly Expression[];
  readonly scope: Scope;
}

export type FunctionDefinition = readonly [
  fewestArgs: number,
  mostArgs: number,
  compile: (call: Invocation) => Value,
];
export type Functions = Readonly<Record<string, FunctionDefinition>>;

export function argumentSyntax({ name, args }: Invocation, index: number): Expression {
  return args[index] ?? reject(`${name}() lacks an argument`);
}

export function argument(call: Invocation, index: number): Value {
  return compileIn(call.scope, argumentSyntax(call, index));
}

export function scalarArgument(call: Invocation, index: number, json: JsonType): Scalar {
  return read(argument(call, index), json);
}

export function optionalArgument(call: Invocation, index: number, json: JsonType): Scalar | undefined {
  return index < call.args.length ? scalarArgument(call, index, json) : undefined;
}
