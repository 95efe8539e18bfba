import { type Code, code } from "../../code/code.js";
import { not, run, tight, TRUE } from "../logic.js";
import { negation } from "../operators.js";
import { combine, keyFor, keysOf, union } from "../sets.js";
import { reject } from "../syntax.js";
import { elementTypes } from "../type-tests.js";
import {
  conditionOf,
  countOf,
  definite,
  existsOf,
  isEmpty,
  isOf,
  list,
  loopOver,
  partOf,
  scalar,
  singleItems,
  type Value,
} from "../value.js";
import { argument, type FunctionDefinition, type Functions, scalarArgument } from "./definition.js";

/** `anyTrue()`, `allFalse()` and their like, by whether some item is `sought`. */
function quantifier(sought: "isTrue" | "isFalse", wanted: boolean): FunctionDefinition {
  return [
    0,
    0,
    ({ name, input, scope }) => {
      if (!scope.lenient && input.types && !isOf(input, "Boolean")) reject(`${name}() needs booleans`);
      const test = (item: Value): Code => conditionOf(item, true)[sought];
      const found = input.single ? test(input) : loopOver(input, "some", test);
      return definite(wanted ? found : not(found));
    },
  ];
}

export function first(input: Value): Value {
  return input.single ? input : (input.first?.() ?? partOf(input, () => run("take", input.items(), 1), true));
}

function subset(items: Value, others: Value): Value {
  const key = keyFor(items, others);
  return definite(run("subsetOf", items.items(), keysOf(others, key), key));
}

function filterBySet(name: "intersect" | "exclude"): FunctionDefinition {
  return [
    1,
    1,
    (call) => {
      const others = argument(call, 0);
      const key = keyFor(call.input, others);
      return partOf(call.input, () => run(name, call.input.items(), keysOf(others, key), key));
    },
  ];
}

function slice(name: "skip" | "take" | "itemAt"): FunctionDefinition {
  return [
    1,
    1,
    (call) => {
      const { input } = call;
      const number = scalarArgument(call, 0, "number");
      if (name === "itemAt" && number.constant === 0) return first(input);
      return partOf(input, () => run(name, input.items(), number.code), input.single || name === "itemAt");
    },
  ];
}

function below(name: "children" | "descendants"): FunctionDefinition {
  return [
    0,
    0,
    ({ input, scope }) =>
      isEmpty(input)
        ? input
        : list(undefined, () => run(name, input.items(), elementTypes(input, name === "descendants", scope))),
  ];
}

export const collections: Functions = {
  empty: [0, 0, ({ input }) => definite(not(existsOf(input)))],
  not: [0, 0, ({ input }) => negation(input)],
  count: [0, 0, ({ input }) => scalar("Integer", countOf(input), false)],
  anyTrue: quantifier("isTrue", true),
  anyFalse: quantifier("isFalse", true),
  allTrue: quantifier("isFalse", false),
  allFalse: quantifier("isTrue", false),
  subsetOf: [1, 1, (call) => subset(call.input, argument(call, 0))],
  supersetOf: [1, 1, (call) => subset(argument(call, 0), call.input)],
  isDistinct: [
    0,
    0,
    ({ input }) => definite(input.single ? TRUE : run("isDistinct", input.items(), keyFor(input))),
  ],
  distinct: [0, 0, ({ input }) => partOf(input, () => run("distinct", input.items(), keyFor(input)))],
  intersect: filterBySet("intersect"),
  exclude: filterBySet("exclude"),
  union: [1, 1, (call) => union(call.input, argument(call, 0))],
  combine: [1, 1, (call) => combine(call.input, argument(call, 0))],
  single: [0, 0, ({ input }) => (input.single ? input : partOf(input, () => singleItems(input), true))],
  first: [0, 0, ({ input }) => first(input)],
  last: [0, 0, ({ input }) => partOf(input, () => code`${tight(input.items())}.slice(-1)`, true)],
  tail: [0, 0, ({ input }) => partOf(input, () => run("skip", input.items(), 1))],
  skip: slice("skip"),
  take: slice("take"),
  "[]": slice("itemAt"),
  children: below("children"),
  descendants: below("descendants"),
  trace: [1, 2, ({ input }) => input],
};
