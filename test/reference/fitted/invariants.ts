// Random FHIRPath over an example's own elements and values, in the forms that guides' invariants have.
import { CORE } from "../../support/differentials.js";
import type { Random } from "../random.js";
import { isNumber, print } from "../tree.js";
import type { Draft, Fitting, Rule } from "./draft.js";
import { isChoice, isPrimitive, partsOf, stemOf, typeOf, type Item, type Scope } from "./parts.js";

/** An expression, and what it gives in the example. */
interface Path {
  text: string;
  items: Item[];
  /** None where the items have several types. */
  scope: Scope | undefined;
  /** Whether no instance can give more than one item. */
  isSingle: boolean;
}

const dot = (text: string, step: string): string => (text === "$this" ? step : `${text}.${step}`);
const quoted = (text: string): string => `'${JSON.stringify(text).slice(1, -1).replace(/'/g, "\\'")}'`;

function stepDown(random: Random, from: Path): Path {
  if (!from.scope || isPrimitive(from.scope.path)) return from;
  const parts = partsOf(from.scope, from.items).filter(({ name }) => name !== "div");
  const present = parts.filter(({ items }) => items.length > 0);
  const part = random.pick(present.length > 0 && random.chance(0.85) ? present : parts);
  const type = typeOf(part.items) ?? (part.types[0] === "Resource" ? undefined : random.pick(part.types));
  const isCast = type && (isChoice(part) || part.types[0] === "Resource") && random.chance(0.7);
  const isTyped = type && (isCast || (!isChoice(part) && part.types[0] !== "Resource"));
  const name = /^(contains|as|is|in|mod)$/.test(part.name) ? `\`${part.name}\`` : stemOf(part);
  const next: Path = {
    text: dot(from.text, name) + (isCast ? `.ofType(${type})` : ""),
    items: part.items.filter((item) => !isCast || item.type === type),
    scope: isTyped ? part.scopeOf(type) : undefined,
    isSingle: from.isSingle && part.definition.max === "1",
  };
  return random.chance(0.5) ? stepDown(random, next) : next;
}

function literalOf({ type, value }: Item): string | undefined {
  if (isNumber(value) || type === "boolean")
    return /e/.test(print(value)) && type !== "boolean" ? undefined : print(value);
  if (/^(date|dateTime|instant)$/.test(type)) return `@${value}`;
  if (type === "time") return `@T${value}`;
  return typeof value === "string" && value.length < 80 && type !== "integer64" ? quoted(value) : undefined;
}

/** The tests that suit one primitive value. */
function valueTests(random: Random, text: string, item: Item): string[] {
  const literal = literalOf(item);
  if (!literal) return [];
  const order = `${text} ${random.pick(["<", "<=", ">", ">="])} ${literal}`;
  const tests = [`${text} = ${literal}`, `${text} != ${literal}`, dot(text, "hasValue()")];
  if (item.type === "boolean") return [...tests, text, dot(text, "not()")];
  if (isNumber(item.value))
    return [
      ...tests,
      order,
      `${text} + 1 > ${literal}`,
      `${text} * 2 <= 10`,
      dot(text, "toString().length() < 4"),
    ];
  if (literal[0] === "@")
    return [...tests, order, order, dot(text, "toString().length() >= 10")].concat(
      item.type === "time" ? [] : [`${text} <= today()`, `${text} + 1 year > ${literal}`],
    );
  const { value } = item;
  return [
    ...tests,
    `${text} in (${literal} | 'unknown')`,
    `${text} ~ ${quoted(value.toUpperCase())}`,
    `(${text} & 'x') != 'x'`,
    ...[
      `startsWith(${quoted(value.slice(0, 3))})`,
      `endsWith(${quoted(value.slice(-2))})`,
      `contains(${quoted(value.slice(1, 3))})`,
      `matches(${quoted(random.pick(["^[a-z]+$", "[0-9]", "^\\S+$", "^http"]))})`,
      `length() ${random.pick(["=", "<=", ">"])} ${value.length}`,
      `substring(0, 1) = ${quoted(value[0])}`,
      `lower() = ${literal}`,
      `indexOf(' ') < 0`,
      `toInteger().exists()`,
      `replaceMatches('[^0-9]', '').length() > 0`,
    ].map((call) => dot(text, call)),
  ];
}

function test(random: Random, focus: Path, depth: number): string {
  const path = stepDown(random, focus);
  const { text, items, isSingle } = path;
  const item = random.pick(items) as Item | undefined;
  const inner = () => expression(random, { ...path, text: "$this", isSingle: true }, depth - 1);
  const other = stepDown(random, focus).text;
  const general = [
    dot(text, "exists()"),
    dot(text, "empty()"),
    dot(text, "hasValue()"),
    dot(text, `count() ${random.pick(["=", "<=", ">"])} ${items.length}`),
    dot(text, random.pick(["isDistinct()", "children().count() > 1", "descendants().count() < 6"])),
    dot(text, `extension('${CORE}/data-absent-reason').exists()`),
    `(${text} | ${other}).count() > 1`,
    dot(
      text,
      `${random.pick(["combine", "intersect", "exclude"])}(%context.${other.replace("$this", "first()")}).count() = 1`,
    ),
    dot(text, `select(%resource.id).count() = ${items.length}`),
    dot(text, `${random.pick(["distinct()", "tail()", "skip(1)", "take(1)"])}.count() = 1`),
    `${text} ${random.pick(["=", "!=", "~"])} ${other}`,
    ...(item?.type === "Reference"
      ? [dot(text, "all(reference.startsWith('#') implies resolve().exists())")]
      : []),
    ...(item && isSingle && !/Element$/.test(item.type) ? [`(${text} is ${item.type})`] : []),
  ];
  const nested =
    depth > 0 && !isSingle
      ? [
          () => dot(text, `all(${inner()})`),
          () => dot(text, `where(${inner()}).${random.pick(["exists()", "empty()", "count() = 1"])}`),
          () => dot(text, `exists(${inner()})`),
          () => dot(text, `select(${inner()}).${random.pick(["allTrue", "anyTrue", "anyFalse"])}()`),
        ]
      : [];
  if (nested.length > 0 && random.chance(0.6)) return random.pick(nested)();
  // Authors often treat a list as if it had one item.
  const one = isSingle || random.chance(0.3) ? text : dot(text, random.pick(["first()", "last()"]));
  const ofValue = item && path.scope ? valueTests(random, one, item) : [];
  return random.pick(ofValue.length > 0 && random.chance(0.7) ? ofValue : general);
}

function expression(random: Random, focus: Path, depth: number): string {
  if (depth <= 0 || random.chance(0.4)) return test(random, focus, depth);
  const side = () => `(${expression(random, focus, depth - 1)})`;
  return random.pick([
    () => `${side()} ${random.pick(["and", "or", "or", "implies", "implies", "xor"])} ${side()}`,
    () => `${side()} ${random.pick(["and", "or", "or", "implies", "implies", "xor"])} ${side()}`,
    () => `${side()}.not()`,
    () => `iif(${side()}, ${side()}, true)`,
  ])();
}

export function addInvariant(fitting: Fitting, draft: Draft, scope: Scope, items: Item[]): true {
  const text = expression(fitting.random, { text: "$this", items, scope, isSingle: true }, 2);
  const constraint = [{ key: fitting.newName(), severity: "error", human: text, expression: text }];
  return draft.state(fitting.layer, { constraint });
}

export const invariant: Rule = (fitting, draft, part) => {
  const type = typeOf(part.items);
  return !!type && type !== "xhtml" && addInvariant(fitting, draft, part.scopeOf(type), part.items);
};
