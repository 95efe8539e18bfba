import { type Code, code } from "../code/code.js";
import { compare, equals, equivalent, isIn } from "./comparisons.js";
import { writtenItems } from "./decimals.js";
import { and, infix, or, run } from "./logic.js";
import { SYSTEM } from "./schema.js";
import { union } from "./sets.js";
import { reject } from "./syntax.js";
import {
  conditionOf,
  EMPTY,
  isEmpty,
  isNumeric,
  isOf,
  list,
  orElse,
  read,
  scalar,
  threeValued,
  type Value,
  whenGiven,
} from "./value.js";

export function negation(value: Value): Value {
  const { isTrue, isFalse, optional } = conditionOf(value);
  const negated = threeValued(isFalse, isTrue, optional);
  if (!optional || value.condition || !value.scalar || !isOf(value, "Boolean")) return negated;
  // Built from the two tests, the result would hold the operand twice, and a chain would double at each step.
  return { ...scalar("Boolean", run("opposite", value.scalar.code), true), condition: negated.condition };
}

function connective(left: Value, operator: "and" | "or", right: Value): Value {
  const a = conditionOf(left);
  const b = conditionOf(right);
  const [forTrue, forFalse] = operator === "and" ? [and, or] : [or, and];
  return threeValued(forTrue(a.isTrue, b.isTrue), forFalse(a.isFalse, b.isFalse), a.optional || b.optional);
}

function exclusiveOr(left: Value, right: Value): Value {
  const asBoolean = (side: Value): Value => {
    const { isTrue, isFalse, optional } = conditionOf(side);
    return side.scalar && isOf(side, "Boolean") ? side : threeValued(isTrue, isFalse, optional);
  };
  return negation(equals(asBoolean(left), asBoolean(right)));
}

const ARITHMETIC = {
  "+": "add",
  "-": "subtract",
  "*": "multiply",
  "/": "divide",
  div: "div",
  mod: "mod",
} as const;

const ON_INTEGERS = {
  "+": "wholeSum",
  "-": "wholeDifference",
  "*": "wholeProduct",
  "/": "divide",
  div: "wholeQuotient",
  mod: "wholeRemainder",
} as const;

function arithmetic(left: Value, operator: keyof typeof ARITHMETIC, right: Value): Value {
  if (isEmpty(left) || isEmpty(right)) return EMPTY;
  if (isNumeric(left) && isNumeric(right)) {
    const a = read(left, "number");
    const b = read(right, "number");
    const areIntegers = isOf(left, "Integer") && isOf(right, "Integer");
    const isWhole = operator === "div" || (operator !== "/" && areIntegers);
    if (isWhole && !a.optional && !b.optional && (operator === "+" || operator === "-" || operator === "*")) {
      return scalar("Integer", infix(a.code, operator, b.code), false);
    }
    return scalar(
      isWhole ? "Integer" : "Decimal",
      run((areIntegers ? ON_INTEGERS : ARITHMETIC)[operator], a.code, b.code),
      true,
    );
  }
  if (operator === "+" && isOf(left, "String") && isOf(right, "String")) {
    const a = read(left, "string");
    const b = read(right, "string");
    const joined = whenGiven(a, "start", (start) => whenGiven(b, "rest", (rest) => infix(start, "+", rest)));
    return scalar("String", joined, a.optional || b.optional);
  }
  const types = isOf(left, "Date", "DateTime")
    ? [SYSTEM.Date, SYSTEM.DateTime]
    : isOf(left, "Quantity")
      ? [SYSTEM.Quantity]
      : undefined;
  return list(types, () => run("calculate", left.items(), operator, right.items()), true);
}

function concatenation(left: Value, right: Value): Value {
  const text = (side: Value): Code =>
    orElse(
      isOf(side, "String")
        ? read(side, "string")
        : { code: run("toText", writtenItems(side)), optional: true },
      code`""`,
    );
  return scalar("String", infix(text(left), "+", text(right)), false);
}

export function operate(left: Value, operator: string, right: Value): Value {
  switch (operator) {
    case "and":
    case "or":
      return connective(left, operator, right);
    case "implies":
      return connective(negation(left), "or", right);
    case "xor":
      return exclusiveOr(left, right);
    case "=":
      return equals(left, right);
    case "!=":
      return negation(equals(left, right));
    case "~":
      return equivalent(left, right);
    case "!~":
      return negation(equivalent(left, right));
    case "<":
    case "<=":
    case ">":
    case ">=":
      return compare(left, operator, right);
    case "in":
      return isIn(left, right);
    case "contains":
      return isIn(right, left);
    case "|":
      return union(left, right);
    case "&":
      return concatenation(left, right);
    case "+":
    case "-":
    case "*":
    case "/":
    case "div":
    case "mod":
      return arithmetic(left, operator, right);
    default:
      return reject(`the operator ${operator} is not supported`);
  }
}
