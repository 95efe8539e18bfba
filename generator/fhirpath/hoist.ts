// Evaluates once what does not depend on the item at hand.
import { createHash } from "node:crypto";
import { type Code, code, Ref } from "../code/code.js";
import { ENV, Local } from "./locals.js";
import { run } from "./logic.js";
import type { Scope } from "./scope.js";
import { type Expression, printExpression } from "./syntax.js";
import { isEmpty, onlyType, partOf, scalar, type Value } from "./value.js";

/** Functions whose first argument has a `$this` of its own. */
const ITERATING = /^(where|select|all|exists|repeat|aggregate|sort)$/;
const FIXED = /^%(profile|ucum|sct|loinc|us-zip|(vs|cs|ext)-.*)$/;

const known = new WeakMap<Expression, ReadonlySet<string>>();

/** The variables that an expression reads. */
export function dependencies(expression: Expression): ReadonlySet<string> {
  let names = known.get(expression);
  if (!names) known.set(expression, (names = new Set(findDependencies(expression))));
  return names;
}

function findDependencies(expression: Expression): string[] {
  switch (expression.kind) {
    case "variable":
      return FIXED.test(expression.name) ? [] : [expression.name];
    case "member":
      return [...dependencies(expression.input)];
    case "binary":
      return [...dependencies(expression.left), ...dependencies(expression.right)];
    case "call": {
      const { name, input, args } = expression;
      const isBound = (variable: string, index: number): boolean =>
        name === "iif"
          ? variable === "$this"
          : ITERATING.test(name) &&
            (index === 0 || name === "sort") &&
            (variable === "$this" ||
              variable === "$index" ||
              (variable === "$total" && name === "aggregate"));
      const values = /^(is|as|ofType|trace)$/.test(name) ? [] : args;
      return [
        ...dependencies(input),
        ...values.flatMap((arg, index) =>
          [...dependencies(arg)].filter((variable) => !isBound(variable, index)),
        ),
        ...(name === "defineVariable" ? ["$this"] : []),
      ];
    }
    default:
      return [];
  }
}

function calls(expression: Code, helpers: RegExp): boolean {
  return expression.parts.some(
    (part) => part instanceof Ref && !(part instanceof Local) && helpers.test(part.name),
  );
}

/** Helpers that start on a collection. Code without them costs less to evaluate than to look up. */
const COSTLY = /^(some|sum|itemsOf)$/;
/** Helpers that may tell the guard that a rule is undecided, which a result kept for later rules would not. */
const ASKING =
  /^(resolve|targetOf|typedTarget|typedTargets|memberOf|conformsTo|unanswered|ofApparentType|typeInfo|order|quantityOrder|sort|asWritten|longs|longItems)$/;

function stored(value: Value, store: (computation: Code) => Code): Value {
  const system = onlyType(value.types)?.system;
  if (value.scalar && system) {
    const { code: expression, optional } = value.scalar;
    return calls(expression, COSTLY) ? scalar(system, store(expression), optional) : value;
  }
  if (isEmpty(value) || value.node || value.variant) return value;
  return { ...partOf(value, () => store(value.items())), derive: (build) => store(build(value.items())) };
}

function oncePerCall(computation: Code, expression: Expression, scope: Scope): Code {
  const name = "name" in expression ? expression.name : "result";
  const local = new Local(`get${name.charAt(0).toUpperCase()}${name.slice(1)}`);
  scope.declarations.set(local, run("once", code`() => ${computation}`));
  return code`${local}()`;
}

function oncePerResource(computation: Code, expression: Expression): Code {
  const owner = run(dependencies(expression).has("%resource") ? "resourceOf" : "rootResourceOf", ENV);
  // One expression compiles differently under different static types, and the results must not mix.
  const digest = createHash("sha256").update(computation.print()).digest("hex").slice(0, 8);
  const key = `${printExpression(expression).slice(0, 60)} ${digest}`;
  return run("perResource", ENV, owner, key, code`() => ${computation}`);
}

/**
 * Compiles an expression so that it is evaluated once for each resource if it depends only on
 * `%resource` and `%rootResource`, or once for each call if it stands in a loop and depends on no item.
 */
export function hoisting(expression: Expression, scope: Scope, compile: (scope: Scope) => Value): Value {
  const names = [...dependencies(expression)];
  const isFixed = names.length > 0 && names.every((name) => /^%(resource|rootResource|context)$/.test(name));
  if (!isFixed || scope.hoisted === "resource") return compile(scope);

  const needsOnce = scope.inLoop && !scope.hoisted;
  const perCall = (computation: Code): Code =>
    needsOnce ? oncePerCall(computation, expression, scope) : computation;
  if (names.includes("%context")) {
    return needsOnce ? stored(compile({ ...scope, hoisted: "context" }), perCall) : compile(scope);
  }
  return stored(compile({ ...scope, hoisted: "resource" }), (computation) =>
    calls(computation, ASKING) ? perCall(computation) : oncePerResource(computation, expression),
  );
}
