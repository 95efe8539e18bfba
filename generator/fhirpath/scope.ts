import type { Code, Ref } from "../code/code.js";
import type { Local } from "./locals.js";
import type { Schema } from "./schema.js";
import type { Expression } from "./syntax.js";
import type { Value } from "./value.js";

export interface CompileContext {
  readonly schema: Schema;
  readonly focus: {
    /** A type code, or a logical model's URL. */
    readonly definition: string;
    /** Such as `Patient.contact`, `Observation.value[x]` or `HumanName`. */
    readonly path: string;
    /** Which variant of a choice, or the concrete type of a Resource element. */
    readonly type?: string | undefined;
  };
  /** The static type of `%resource`, when known. */
  readonly resourceType?: string | undefined;
  /** Whether it is a context invariant, which has `%extension`. */
  readonly hasExtension?: boolean | undefined;
  /** The expression to hand to `env.memberOf`; undefined if the value set is not available. */
  valueSet(url: string): Code | Ref | undefined;
  /** The expression to hand to `env.conformsTo`; undefined if the profile is not available. */
  profile(url: string): Code | Ref | undefined;
  /** `%profile`: the URL of the definition that states the expression. */
  readonly url?: string | undefined;
  /** As `profile`, for the items in that definition's slices of one name. Each has the name of the element that it slices. */
  slices?(name: string): readonly { readonly element: string; test(): Code | Ref }[];
}

/** Where in an expression the compiler stands. */
export interface Scope {
  readonly context: CompileContext;
  /** Whether to put up with what the HL7 validator puts up with in invariants. */
  readonly lenient: boolean;
  /** An element of the focus that is taken to be absent. */
  readonly absent?: string | undefined;
  /** The whole expression. */
  readonly root: Expression;
  /** By name, with the leading `$` or `%`. */
  readonly variables: ReadonlyMap<string, Value>;
  /** Whether this code runs once for each item of a collection. */
  readonly inLoop: boolean;
  /** What the enclosing expression that is evaluated only once depends on, if there is one. */
  readonly hoisted?: "resource" | "context" | undefined;
  /** Constants to declare at the start of the function. */
  readonly declarations: Map<Local, Code>;
  compile(expression: Expression, scope: Scope): Value;
}

export function compileIn(scope: Scope, expression: Expression): Value {
  return scope.compile(expression, scope);
}

export function withVariables(scope: Scope, variables: Iterable<readonly [string, Value]>): Scope {
  return { ...scope, variables: new Map([...scope.variables, ...variables]) };
}

/** The scope of an argument that is evaluated for each item. */
export function forItem(scope: Scope, item: Value, index?: Value): Scope {
  const inner = withVariables(
    scope,
    index
      ? [
          ["$this", item],
          ["$index", index],
        ]
      : [["$this", item]],
  );
  return { ...inner, inLoop: true, hoisted: undefined };
}
