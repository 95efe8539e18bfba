// Arithmetic on items whose types are only known at run time, and on dates and quantities.
import { kindOf } from "./equality.js";
import { fail } from "./error.js";
import { type Item, itemsOf, single } from "./items.js";
import { addDuration } from "./measures/calendar.js";
import { calendarWord, quantity, unitOf, valueIn } from "./measures/quantity.js";
import { fields } from "./nodes.js";
import { add, div, divide, mod, multiply, subtract } from "./scalars.js";

const OPERATIONS = { "+": add, "-": subtract, "*": multiply, "/": divide, div, mod };
type Operator = keyof typeof OPERATIONS;

function isInteger({ type, value }: Item): boolean {
  return Number.isInteger(value) && type !== "decimal" && type !== "System.Decimal";
}

function quantities(value: number | undefined, unit: string): Item[] {
  return value === undefined ? [] : [{ value: quantity(value, unit), type: "System.Quantity" }];
}

function calculateQuantities(operator: Operator, a: unknown, b: unknown): Item[] {
  const [left, right] = [a, b].map((side) => (typeof side === "number" ? quantity(side, "1") : fields(side)));
  const unit = unitOf(left);
  const other = unitOf(right);
  const operation = OPERATIONS[operator];
  if (operator !== "*" && operator !== "/")
    return quantities(operation(Number(left?.value), valueIn(right, left)), unit);
  const value = operation(Number(left?.value), Number(right?.value));
  if (other === "1") return quantities(value, unit);
  if (operator === "*")
    return quantities(value, unit === "1" ? other : `${unit}${other[0] === "/" ? "" : "."}${other}`);
  const inverse = `.${other}`.replace(/^\.\//, "/").replace(/[./]/g, (sign) => (sign === "." ? "/" : "."));
  return quantities(value, unit === other ? "1" : unit + inverse);
}

export function calculate(left: readonly Item[], operator: Operator, right: readonly Item[]): Item[] {
  const [a] = single(left);
  const [b] = single(right);
  if (a?.value === undefined || b?.value === undefined) return [];
  const kinds = `${kindOf(a)} ${kindOf(b)}`;
  if (kinds === "number number") {
    const whole = operator === "div" || (operator !== "/" && isInteger(a) && isInteger(b));
    return itemsOf(
      OPERATIONS[operator](Number(a.value), Number(b.value)),
      whole ? "System.Integer" : "System.Decimal",
    );
  }
  if (operator === "+" && typeof a.value === "string" && typeof b.value === "string") {
    return itemsOf(a.value + b.value, "System.String");
  }
  if (/^(date|time) quantity$/.test(kinds) && (operator === "+" || operator === "-")) {
    const amount = Number(fields(b.value).value) * (operator === "-" ? -1 : 1);
    const unit = unitOf(b.value);
    const type = kindOf(a) === "time" ? "Time" : /date$/i.test(a.type ?? "") ? "Date" : "DateTime";
    return itemsOf(addDuration(String(a.value), amount, calendarWord(unit) ?? unit), `System.${type}`);
  }
  if (/^(number|quantity) (number|quantity)$/.test(kinds))
    return calculateQuantities(operator, a.value, b.value);
  return fail(`The operator ${operator} does not apply to these types`);
}

function withSign(items: readonly Item[], change: (value: number) => number): Item[] {
  return single(items).flatMap((item) => {
    if (item.value === undefined) return [];
    if (typeof item.value === "number") return { ...item, value: change(item.value) };
    if (kindOf(item) !== "quantity") fail("Only a number or a quantity has a sign");
    return { ...item, value: { ...fields(item.value), value: change(Number(fields(item.value).value)) } };
  });
}

export function negate(items: readonly Item[]): Item[] {
  return withSign(items, (value) => 0 - value);
}

export function abs(items: readonly Item[]): Item[] {
  return withSign(items, Math.abs);
}

/** A duration in seconds as one in milliseconds, so that `calculate` keeps its fraction when it moves a time. */
export function withExactSeconds(items: readonly Item[]): Item[] {
  return items.flatMap((item) =>
    kindOf(item) === "quantity" && /^(s|seconds?)$/.test(unitOf(item.value))
      ? quantities(multiply(Number(fields(item.value).value), 1000), "ms")
      : item,
  );
}
