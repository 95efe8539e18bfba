// TypeScript operators, with constants folded and only the parentheses that are needed.
import { Code, code, type Fragment, join, Ref } from "../code/code.js";

type Runtime = typeof import("../runtime/fhirpath.js");

/** An export of the runtime. */
export function helper(name: keyof Runtime): Ref {
  return new Ref(name, "@igsmith/runtime/fhirpath");
}

/** A call of a runtime helper. Arguments that are `undefined` are left off the end. */
export function run(name: keyof Runtime, ...args: Fragment[]): Code {
  const given = args.slice(0, args.findLastIndex((arg) => arg !== undefined) + 1);
  return code`${helper(name)}(${join(given.map((arg) => arg ?? UNDEFINED))})`;
}

export const TRUE = code`true`;
export const FALSE = code`false`;
export const UNDEFINED = code`undefined`;

// prettier-ignore
const PRECEDENCE = {
  "?": 0, "??": 1, "||": 2, "&&": 3, "===": 4, "!==": 4, "<": 5, "<=": 5, ">": 5, ">=": 5, "+": 6, "-": 6, "*": 7, "!": 8,
} as const;
export type Operator = keyof typeof PRECEDENCE;

class Operation extends Code {
  constructor(
    text: Code,
    readonly operator: Operator,
    /** The opposite condition, where it can be written without `!`. */
    readonly opposite?: () => Code,
    /** What a chain of `&&` or `||` joins. */
    readonly operands?: readonly Code[],
  ) {
    super(text.parts);
  }
}

/** An expression that can stand before `.` or after `!`. */
export function tight(operand: Code): Code {
  return operand instanceof Operation ? code`(${operand})` : operand;
}

export function isConditional(expression: Code): boolean {
  return expression instanceof Operation && expression.operator === "?";
}

export function infix(left: Code, operator: Operator, right: Code, opposite?: () => Code): Code {
  const isLogical = operator === "&&" || operator === "||";
  const side = (operand: Code, chains: boolean): Code => {
    if (!(operand instanceof Operation) || operand.operator === "!") return operand;
    if (operand.operator === operator && chains) return operand;
    const mixesLogic = PRECEDENCE[operand.operator] <= PRECEDENCE["&&"];
    const mixesComparisons = PRECEDENCE[operator] === 4 && PRECEDENCE[operand.operator] === 5;
    const isLoose = PRECEDENCE[operand.operator] <= PRECEDENCE[operator];
    return mixesLogic || mixesComparisons || isLoose ? tight(operand) : operand;
  };
  const parts = [
    ...side(left, isLogical || operator === "+").parts,
    ` ${operator} `,
    ...side(right, isLogical).parts,
  ];
  return new Operation(new Code(parts), operator, opposite);
}

export function same(left: Code, right: Code): Code {
  return infix(left, "===", right, () => infix(left, "!==", right, () => same(left, right)));
}

export function isPositive(number: Code): Code {
  return infix(number, ">", code`0`, () => same(number, code`0`));
}

export function not(condition: Code): Code {
  if (condition === TRUE || condition === FALSE) return condition === TRUE ? FALSE : TRUE;
  if (condition instanceof Operation && condition.opposite) return condition.opposite();
  return new Operation(code`!${tight(condition)}`, "!", () => condition);
}

function connect(conditions: readonly Code[], operator: "&&" | "||", neutral: Code): Code {
  if (conditions.includes(not(neutral))) return not(neutral);
  const operands = conditions
    .flatMap((part) => (part instanceof Operation && part.operator === operator && part.operands) || part)
    .filter(
      (part, index, all) => part !== neutral && all.findIndex((other) => isAlike(other, part)) === index,
    );
  const [first = neutral, ...rest] = operands;
  if (rest.length === 0) return first;
  return new Operation(
    rest.reduce((left, right) => infix(left, operator, right), first),
    operator,
    undefined,
    operands,
  );
}

function isAlike(a: Code, b: Code): boolean {
  const isSameImport = (part: string | Ref, other: string | Ref | undefined): boolean =>
    part instanceof Ref &&
    other instanceof Ref &&
    part.module !== "" &&
    part.module === other.module &&
    part.name === other.name;
  return (
    a.parts.length === b.parts.length &&
    a.parts.every((part, index) => part === b.parts[index] || isSameImport(part, b.parts[index]))
  );
}

export function and(...conditions: Code[]): Code {
  return connect(conditions, "&&", TRUE);
}

export function or(...conditions: Code[]): Code {
  return connect(conditions, "||", FALSE);
}

export function conditional(condition: Code, then: Code, otherwise: Code): Code {
  if (condition === TRUE || condition === FALSE) return condition === TRUE ? then : otherwise;
  if (then === TRUE && otherwise === FALSE) return condition;
  const test = isConditional(condition) ? tight(condition) : condition;
  return new Operation(code`${test} ? ${isConditional(then) ? tight(then) : then} : ${otherwise}`, "?");
}
