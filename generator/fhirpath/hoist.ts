// Evaluates once what does not depend on the item at hand.
import { type Code, code, Ref } from "../code/code.js";
import { ENV, Local } from "./locals.js";
import { run } from "./logic.js";
import { lazy } from "./schema.js";
import type { Scope } from "./scope.js";
import { type Expression, printExpression } from "./syntax.js";
import { isEmpty, onlyType, partOf, scalar, type Value } from "./value.js";

/** Functions whose first argument has a `$this` of its own. */
const ITERATING = /^(where|select|all|exists|repeat|aggregate|sort)$/;
/** Functions that may tell the guard that the rule is undecided, which a stored result would not do again. */
const ASKING = /^(resolve|memberOf|conformsTo|isContained|children|descendants)$/;
const FIXED = /^%(ucum|sct|loinc|us-zip|(vs|cs|ext)-.*)$/;

const known = new WeakMap<Expression, ReadonlySet<string>>();

/** The variables that an expression reads, and `env` if it asks the guard anything. */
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
        ...(ASKING.test(name) ? ["env"] : name === "defineVariable" ? ["$this"] : []),
      ];
    }
    default:
      return [];
  }
}

/** Whether code visits a collection. Anything else costs less to evaluate than to look up. */
function isCostly(expression: Code): boolean {
  return expression.parts.some((part) => part instanceof Ref && /^(some|sum|itemsOf)$/.test(part.name));
}

type Store = (purpose: string, computation: Code) => Code;

function stored(value: Value, store: Store): Value {
  const system = onlyType(value.types)?.system;
  if (value.scalar && system) {
    const { code: expression, optional } = value.scalar;
    return isCostly(expression) ? scalar(system, store("value", expression), optional) : value;
  }
  if (isEmpty(value) || value.node || value.variant) return value;
  return {
    ...partOf(value, () => store("items", value.items())),
    derive: (purpose, build) => store(purpose, build(value.items())),
  };
}

/**
 * Compiles an expression so that it is evaluated once for each resource if it depends only on
 * `%resource` and `%rootResource`, or once for each call if it stands in a loop and depends on no item.
 */
export function hoisting(expression: Expression, scope: Scope, compile: (scope: Scope) => Value): Value {
  const names = [...dependencies(expression)];
  const dependsOnly = (allowed: RegExp): boolean =>
    names.length > 0 && names.every((name) => allowed.test(name));
  if (scope.hoisted === "resource") return compile(scope);

  if (dependsOnly(/^%(resource|rootResource)$/)) {
    const owner = run(names.includes("%resource") ? "resourceOf" : "rootResourceOf", ENV);
    const text = lazy(() => printExpression(expression));
    return stored(compile({ ...scope, hoisted: "resource" }), (purpose, computation) =>
      run("perResource", ENV, owner, `${text()} ${purpose}`, code`() => ${computation}`),
    );
  }
  if (scope.inLoop && !scope.hoisted && dependsOnly(/^(%resource|%rootResource|%context|env)$/)) {
    const label = expression.kind === "member" ? expression.name : "result";
    return stored(compile({ ...scope, hoisted: "context" }), (_, computation) => {
      const local = new Local(label);
      scope.declarations.set(local, run("once", code`() => ${computation}`));
      return code`${local}()`;
    });
  }
  return compile(scope);
}
