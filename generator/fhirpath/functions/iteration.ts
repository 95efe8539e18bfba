// Functions that evaluate an argument for each item.
import { array, type Code, code } from "../../code/code.js";
import { dependencies } from "../hoist.js";
import { arrow, ENV, Local } from "../locals.js";
import { and, conditional, not, run, TRUE, UNDEFINED } from "../logic.js";
import { compileIn, forItem, withVariables } from "../scope.js";
import { type Expression, reject, THIS } from "../syntax.js";
import {
  conditionOf,
  definite,
  EMPTY,
  existsOf,
  flatten,
  isEmpty,
  isOf,
  itemValue,
  list,
  loopOver,
  nodeValue,
  onlyType,
  overItems,
  partOf,
  perItem,
  scalar,
  singleItems,
  threeValued,
  unionOfTypes,
  type Value,
} from "../value.js";
import { argument, argumentSyntax, type Functions, type Invocation, scalarArgument } from "./definition.js";

function evaluate(call: Invocation, item: Value, index?: Value): Value {
  return compileIn(forItem(call.scope, item, index), argumentSyntax(call, 0));
}

function holds(call: Invocation, item: Value, index?: Value): Code {
  return conditionOf(evaluate(call, item, index)).isTrue;
}

function usesIndex(call: Invocation): boolean {
  return dependencies(argumentSyntax(call, 0)).has("$index");
}

/** What the argument gives for an item, to learn its types. */
function sample(call: Invocation, source: Value = call.input): Value {
  return evaluate(call, itemValue(source, new Local("item")), scalar("Integer", code`0`, false));
}

export function where(call: Invocation): Value {
  const { input } = call;
  if (isEmpty(input)) return EMPTY;
  const filtered = partOf(input, () =>
    overItems(input, code`filter`, (item, index) => holds(call, item, index)),
  );
  if (usesIndex(call)) return filtered;
  return {
    ...filtered,
    loop: (mode, visit) =>
      loopOver(input, mode, (item) =>
        mode === "some"
          ? and(holds(call, item), visit(item))
          : conditional(holds(call, item), visit(item), code`0`),
      ),
  };
}

/** `select()` from one item to one scalar, which needs no list. */
function selectScalar(call: Invocation): Value | undefined {
  const { input } = call;
  if (usesIndex(call) || !(input.node || input.scalar)) return undefined;
  const local = new Local("value");
  const item = input.scalar ? nodeValue(onlyType(input.types), { value: local.code }, true) : input;
  const result = evaluate(call, item);
  const system = onlyType(result.types)?.system;
  if (!result.scalar || !system) return undefined;
  if (input.scalar)
    return scalar(system, run("given", input.scalar.code, arrow([local], result.scalar.code)), true);
  const expression = conditional(existsOf(input), result.scalar.code, UNDEFINED);
  return expression === result.scalar.code ? result : scalar(system, expression, true);
}

function select(call: Invocation): Value {
  const { input } = call;
  if (isEmpty(input)) return EMPTY;
  if (input.node && existsOf(input) === TRUE && !usesIndex(call)) return evaluate(call, input);
  const direct = selectScalar(call);
  if (direct) return direct;
  const { types, single } = sample(call);
  const items = (): Code =>
    run(
      "select",
      input.items(),
      perItem(input, (item, index) => evaluate(call, item, index).items()),
    );
  const loop =
    input.loop && !usesIndex(call) ? flatten(input, (part) => select({ ...call, input: part })) : undefined;
  return { ...list(types, items, input.single && single), ...loop };
}

function all(call: Invocation): Value {
  const fails = (item: Value, index?: Value): Code => not(holds(call, item, index));
  return definite(
    not(usesIndex(call) ? overItems(call.input, code`some`, fails) : loopOver(call.input, "some", fails)),
  );
}

function repeat(call: Invocation): Value {
  if (isEmpty(call.input)) return EMPTY;
  // Each round may bring new types, to which the argument is then applied.
  const lenient = { ...call, scope: { ...call.scope, lenient: true } };
  let source = call.input;
  let found = sample(call);
  for (;;) {
    const types = unionOfTypes([source, found]);
    if (types?.length === source.types?.length) break;
    source = list(types, source.items);
    found = sample(lenient, source);
  }
  const item = new Local("item");
  const project = arrow([item], evaluate(lenient, itemValue(source, item)).items());
  return list(found.types, () => run("repeat", call.input.items(), project));
}

function aggregate(call: Invocation): Value {
  const [total, item, index] = [new Local("total"), new Local("item"), new Local("index")];
  const scope = withVariables(call.scope, [["$total", list(undefined, () => total.code)]]);
  const step = evaluate(
    { ...call, scope },
    itemValue(call.input, item),
    scalar("Integer", index.code, false),
  );
  const initial = call.args.length > 1 ? argument(call, 1) : EMPTY;
  return list(undefined, () =>
    run("aggregate", call.input.items(), arrow([total, item, index], step.items()), initial.items()),
  );
}

function sort({ input, args, scope }: Invocation): Value {
  const item = new Local(input.label ?? "item");
  const reversed = (key: Expression): Expression | undefined =>
    key.kind === "call" && key.name === "-" ? key.input : undefined;
  const keys = args.length > 0 ? args : [THIS];
  const values = keys.map((key) =>
    compileIn(forItem(scope, itemValue(input, item)), reversed(key) ?? key).items(),
  );
  const descending = array(keys.map((key) => reversed(key) !== undefined));
  return partOf(input, () => run("sort", ENV, input.items(), arrow([item], array(values)), descending));
}

function iif({ input, args, scope }: Invocation): Value {
  const inner = withVariables(scope, [["$this", input]]);
  const [criterion = EMPTY, then = EMPTY, otherwise = EMPTY] = args.map((arg) => compileIn(inner, arg));
  if (!scope.lenient && criterion.types && !isOf(criterion, "Boolean"))
    reject("the criterion of iif() is not a boolean");
  const isSingle = input.single || scope.lenient ? TRUE : code`${singleItems(input)}.length <= 1`;
  const test = and(isSingle, conditionOf(criterion).isTrue);
  const types = unionOfTypes([then, otherwise]);
  const system = onlyType(types)?.system;
  if (system === "Boolean" && then.scalar && otherwise.scalar) {
    const [a, b] = [conditionOf(then, true), conditionOf(otherwise, true)];
    const pick = (outcome: "isTrue" | "isFalse"): Code => conditional(test, a[outcome], b[outcome]);
    return threeValued(pick("isTrue"), pick("isFalse"), a.optional || b.optional);
  }
  if (system && [then, otherwise].every((branch) => branch.scalar || isEmpty(branch))) {
    const optional = (then.scalar?.optional ?? true) || (otherwise.scalar?.optional ?? true);
    const expression = conditional(test, then.scalar?.code ?? UNDEFINED, otherwise.scalar?.code ?? UNDEFINED);
    if (expression === then.scalar?.code) return then;
    return expression === otherwise.scalar?.code
      ? otherwise
      : expression === UNDEFINED
        ? EMPTY
        : scalar(system, expression, optional);
  }
  return list(
    types,
    () => conditional(test, then.items(), otherwise.items()),
    then.single && otherwise.single,
  );
}

function defineVariable(call: Invocation): Value {
  const { input, args, scope } = call;
  const name = `%${scalarArgument(call, 0, "string").constant ?? reject("the name of a variable must be a literal")}`;
  if (scope.variables.has(name)) reject(`the variable ${name} is already defined`);
  const value = args[1] ? compileIn(withVariables(scope, [["$this", input]]), args[1]) : input;
  return {
    ...input,
    variables: new Map([...(input.variables ?? []), [name, { ...value, variables: undefined }]]),
  };
}

export const iteration: Functions = {
  where: [1, 1, where],
  select: [1, 1, select],
  exists: [0, 1, (call) => definite(existsOf(call.args.length > 0 ? where(call) : call.input))],
  all: [1, 1, all],
  repeat: [1, 1, repeat],
  aggregate: [1, 2, aggregate],
  sort: [0, Infinity, sort],
  iif: [2, 3, iif],
  defineVariable: [1, 2, defineVariable],
};
