import { type Code, code, identifier } from "../../code/code.js";
import { writtenItems } from "../decimals.js";
import { run } from "../logic.js";
import { SYSTEM, type SystemType } from "../schema.js";
import {
  constant,
  isOf,
  list,
  orElse,
  partOf,
  rawOf,
  read,
  scalar,
  type Value,
  writtenItem,
} from "../value.js";
import {
  argument,
  type FunctionDefinition,
  type Functions,
  optionalArgument,
  scalarArgument,
} from "./definition.js";

function native(system: SystemType, method: string): FunctionDefinition {
  const apply = (input: Value): Code =>
    code`Math.${identifier(method)}(${orElse(read(input, "number"), code`NaN`)})`;
  return [0, 0, ({ input }) => scalar(system, run("decimal", apply(input)), true)];
}

function withNumber(fewest: number, name: "round" | "log" | "power"): FunctionDefinition {
  return [
    fewest,
    1,
    (call) => {
      const isWhole = name === "power" && isOf(call.input, "Integer") && isOf(argument(call, 0), "Integer");
      const result = run(name, read(call.input, "number").code, optionalArgument(call, 0, "number")?.code);
      return scalar(isWhole ? "Integer" : "Decimal", result, true);
    },
  ];
}

function boundary(name: "lowBoundary" | "highBoundary"): FunctionDefinition {
  return [
    0,
    1,
    (call) => {
      const { input } = call;
      const type = isOf(input, "Date", "DateTime")
        ? SYSTEM.DateTime
        : isOf(input, "Integer", "Decimal")
          ? SYSTEM.Decimal
          : undefined;
      const digits = call.args.length > 0 ? scalarArgument(call, 0, "number").code : undefined;
      return list(type && [type], () => run(name, writtenItems(input), digits), true);
    },
  ];
}

/** A number literal. Its items keep the decimal places that were written. */
export function numberLiteral(text: string): Value {
  if (!text.includes(".")) return constant("Integer", Number(text));
  return {
    ...constant("Decimal", Number(text)),
    items: () => writtenItem(code`${Number(text)}`, SYSTEM.Decimal, text),
  };
}

function clock(system: SystemType, name: "now" | "today" | "timeOfDay"): FunctionDefinition {
  return [0, 0, () => scalar(system, run(name), false)];
}

export const math: Functions = {
  "-": [0, 0, ({ input }) => partOf(input, () => run("negate", input.items()), true)],
  abs: [0, 0, ({ input }) => partOf(input, () => run("abs", input.items()), true)],
  ceiling: native("Integer", "ceil"),
  floor: native("Integer", "floor"),
  truncate: native("Integer", "trunc"),
  exp: native("Decimal", "exp"),
  ln: native("Decimal", "log"),
  sqrt: native("Decimal", "sqrt"),
  round: withNumber(0, "round"),
  log: withNumber(1, "log"),
  power: withNumber(1, "power"),
  lowBoundary: boundary("lowBoundary"),
  highBoundary: boundary("highBoundary"),
  precision: [0, 0, ({ input }) => scalar("Integer", run("precision", writtenItems(input)), true)],
  comparable: [
    1,
    1,
    (call) => scalar("Boolean", run("comparable", rawOf(call.input), rawOf(argument(call, 0))), true),
  ],
  now: clock("DateTime", "now"),
  today: clock("Date", "today"),
  timeOfDay: clock("Time", "timeOfDay"),
};
