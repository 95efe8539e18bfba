// A compiled sub-expression. Every one can be had as a list of items; most offer something cheaper too.
import { Code, code, record } from "../code/code.js";
import { lazy } from "../common/lazy.js";
import { arrow, Local } from "./locals.js";
import {
  and,
  conditional,
  FALSE,
  helper,
  infix,
  isPositive,
  not,
  run,
  same,
  tight,
  TRUE,
  UNDEFINED,
} from "./logic.js";
import { isPrimitiveType, SYSTEM, type SystemType, type Type } from "./schema.js";

export type Constant = string | number | boolean;

/** A computed string, number or boolean. */
export interface Scalar {
  readonly code: Code;
  /** Whether it may be `undefined`, which stands for empty. */
  readonly optional: boolean;
  readonly constant?: Constant;
}

/** A three-valued condition, as two tests that are both false when it is empty. */
export interface Condition {
  readonly isTrue: Code;
  readonly isFalse: Code;
  /** Whether it can be empty. */
  readonly optional: boolean;
}

/** At most one piece of unchecked JSON. */
export interface Node {
  readonly value: Code;
  /** The `_name` sibling of a primitive. */
  readonly element?: Code | undefined;
  /** `value`, where it is known to be an object. */
  readonly object?: Code | undefined;
}

/** A loop that asks whether `visit` holds for some item, or adds up what it gives for each. */
export type Loop = (mode: "some" | "sum", visit: (item: Value) => Code) => Code;

export interface Value {
  /** The types that its items can have: none if it is always empty, undefined if only the data can tell. */
  readonly types: readonly Type[] | undefined;
  /** Whether it has at most one item. */
  readonly single: boolean;
  /** Code for a `readonly Item[]`. */
  items(): Code;
  /** What to call one of its items. */
  readonly label?: string | undefined;
  readonly scalar?: Scalar | undefined;
  readonly condition?: Condition | undefined;
  readonly node?: Node | undefined;
  readonly loop?: Loop | undefined;
  /** Set if it is what `project` gives for each item of `source`. */
  readonly projection?: { readonly source: Value; project(item: Value): Value } | undefined;
  readonly exists?: Code | undefined;
  readonly count?: Code | undefined;
  /** Code for the JSON value of its one item. */
  readonly raw?: Code | undefined;
  readonly first?: (() => Value) | undefined;
  /** Its items, if it is a union of literals. */
  readonly constants?: readonly Constant[] | undefined;
  /** For the target of a reference: the same, but known by its type alone where it is not at hand. */
  readonly byType?: Value | undefined;
  /** One variant, if it is a choice. */
  readonly variant?: ((type: Type) => Value) | undefined;
  /** Set if it is evaluated only once: gives code that also derives something from the items only once. */
  readonly derive?: ((build: (items: Code) => Code) => Code) | undefined;
  /** What `defineVariable()` has defined so far along the path. */
  readonly variables?: ReadonlyMap<string, Value> | undefined;
}

export const EMPTY: Value = {
  types: [],
  single: true,
  items: () => code`${helper("NONE")}`,
  exists: FALSE,
  count: code`0`,
  raw: UNDEFINED,
  condition: { isTrue: FALSE, isFalse: FALSE, optional: true },
};

export function isEmpty(value: Value): boolean {
  return value.types?.length === 0;
}

export function onlyType(types: readonly Type[] | undefined): Type | undefined {
  return types?.length === 1 ? types[0] : undefined;
}

/** The type that an item carries at run time. A resource tells its own. */
export function runtimeType(type: Type | undefined): string | undefined {
  return type?.isResource && type.isAbstract ? undefined : type?.name;
}

export function unionOfTypes(values: readonly Value[]): readonly Type[] | undefined {
  return values.every((value) => value.types)
    ? [...new Set(values.flatMap((value) => value.types ?? []))]
    : undefined;
}

/** Whether every item is sure to convert to one of these types. */
export function isOf(value: Value, ...systems: SystemType[]): boolean {
  return value.types?.every((type) => type.system !== undefined && systems.includes(type.system)) ?? false;
}

export function isNumeric(value: Value): boolean {
  return isOf(value, "Integer", "Decimal");
}

/** A collection in the general form. */
export function list(types: readonly Type[] | undefined, items: () => Code, single: boolean = false): Value {
  return types?.length === 0 ? EMPTY : { types, single, items: lazy(items) };
}

/** Some or all of the items of `source`. */
export function partOf(source: Value, items: () => Code, single: boolean = source.single): Value {
  return { ...list(source.types, items, single), label: source.label };
}

export function scalar(system: SystemType, expression: Code, optional: boolean): Value {
  const type = SYSTEM[system];
  return {
    types: [type],
    single: true,
    items: () => run("itemsOf", expression, type.name),
    scalar: { code: expression, optional },
    raw: expression,
    exists: optional ? not(same(expression, UNDEFINED)) : TRUE,
  };
}

export function constant(system: SystemType, value: Constant): Value {
  const literal = value === true ? TRUE : value === false ? FALSE : code`${value}`;
  return {
    ...scalar(system, literal, false),
    scalar: { code: literal, optional: false, constant: value },
    constants: [value],
  };
}

/** A boolean that is never empty. */
export function definite(expression: Code): Value {
  return expression === TRUE || expression === FALSE
    ? constant("Boolean", expression === TRUE)
    : scalar("Boolean", expression, false);
}

export function threeValued(isTrue: Code, isFalse: Code, optional: boolean = true): Value {
  if (!optional || isTrue === TRUE || isFalse === TRUE) {
    return { ...definite(isTrue), condition: { isTrue, isFalse, optional: false } };
  }
  if (isTrue === FALSE && isFalse === FALSE) return EMPTY;
  const expression = conditional(isTrue, TRUE, conditional(isFalse, FALSE, UNDEFINED));
  return { ...scalar("Boolean", expression, true), condition: { isTrue, isFalse, optional } };
}

/** A test of `input` that is empty when `input` is. */
export function testOf(input: Value, isTrue: Code): Value {
  const exists = existsOf(input);
  return threeValued(isTrue, and(exists, not(isTrue)), exists !== TRUE);
}

export function nodeValue(type: Type | undefined, node: Node, isPresent: boolean = false): Value {
  return {
    types: type && [type],
    single: true,
    items: () => run("itemsOf", node.value, runtimeType(type), node.element),
    node,
    raw: node.value,
    exists: isPresent ? TRUE : run("has", node.value, node.element),
  };
}

/** The item of `source` that a variable of type `Item` holds. */
export function itemValue(source: Value, item: Local): Value {
  const isComplex = source.types?.every((type) => !isPrimitiveType(type));
  const node = { value: code`${item}.value`, element: isComplex ? undefined : code`${item}.element` };
  return { ...nodeValue(undefined, node, true), types: source.types, items: () => code`[${item}]` };
}

/** `(item, index) => body`, for the items of `source`. */
export function perItem(source: Value, body: (item: Value, index: Value) => Code): Code {
  const item = new Local(source.label ?? "item");
  const index = new Local("index");
  return arrow([item, index], body(itemValue(source, item), scalar("Integer", index.code, false)));
}

/** `items.method((item, index) => body)`. */
export function overItems(source: Value, method: Code, body: (item: Value, index: Value) => Code): Code {
  const callback = perItem(source, body);
  return code`${tight(source.items())}.${method}(${callback})`;
}

/** Runs over the items in the cheapest way that the value offers. */
export function loopOver(source: Value, mode: "some" | "sum", visit: (item: Value) => Code): Code {
  if (source.loop) return source.loop(mode, visit);
  if (isEmpty(source) || source.node || source.scalar) {
    const result = visit(isEmpty(source) ? source : { ...source, exists: TRUE });
    return mode === "some" ? and(existsOf(source), result) : conditional(existsOf(source), result, code`0`);
  }
  if (mode === "some") return overItems(source, code`some`, visit);
  const total = new Local("total");
  const item = new Local(source.label ?? "item");
  const step = arrow([total, item], infix(total.code, "+", visit(itemValue(source, item))));
  return code`${tight(source.items())}.reduce(${step}, 0)`;
}

/**
 * The loop over what `project` gives for each item of `input`. A chain of projections becomes one, so
 * `project` must take a collection as well as an item.
 */
export function flatten(input: Value, project: (item: Value) => Value): Pick<Value, "loop" | "projection"> {
  const earlier = input.projection;
  if (earlier) return flatten(earlier.source, (item) => project(earlier.project(item)));
  return {
    projection: { source: input, project },
    loop: (mode, visit) => loopOver(input, mode, (item) => loopOver(project(item), mode, visit)),
  };
}

export function existsOf(value: Value): Code {
  const { projection } = value;
  if (projection) return loopOver(projection.source, "some", (item) => existsOf(projection.project(item)));
  return value.exists ?? value.loop?.("some", () => TRUE) ?? isPositive(countOf(value));
}

export function countOf(value: Value): Code {
  const { projection } = value;
  if (projection) return loopOver(projection.source, "sum", (item) => countOf(projection.project(item)));
  if (value.count) return value.count;
  if (value.single && value.exists) return code`Number(${value.exists})`;
  return value.loop?.("sum", () => code`1`) ?? code`${tight(value.items())}.length`;
}

/** The items, with an error at run time if there are several. */
export function singleItems(value: Value): Code {
  return value.single ? value.items() : run("single", value.items());
}

/** Code for the JSON value of the one item; `undefined` if there are none or several. */
export function soleOf(value: Value): Code {
  return value.raw ?? run("sole", value.items());
}

/** As `soleOf`, but several items are an error. */
export function rawOf(value: Value): Code {
  return value.raw ?? run("sole", singleItems(value));
}

const READERS = { string: "asString", number: "asNumber", boolean: "asBoolean" } as const;
export type JsonType = keyof typeof READERS;

export function jsonTypeOf(system: SystemType): JsonType {
  return system === "Boolean"
    ? "boolean"
    : system === "Integer" || system === "Decimal"
      ? "number"
      : "string";
}

/** The JSON type that all the items are sure to have. */
export function primitiveOf(value: Value): JsonType | undefined {
  const forms = new Set(
    value.types?.map((type) => (type.system && isPrimitiveType(type) ? jsonTypeOf(type.system) : undefined)),
  );
  return forms.size === 1 ? [...forms][0] : undefined;
}

/** The one item as a string, number or boolean; empty if it is anything else. */
export function read(value: Value, json: JsonType, raw: (value: Value) => Code = rawOf): Scalar {
  if (value.scalar && primitiveOf(value) === json) return value.scalar;
  return { code: run(READERS[json], raw(value)), optional: true };
}

export function orElse({ code: expression, optional }: Scalar, fallback: Code): Code {
  return optional ? infix(expression, "??", fallback) : expression;
}

/** `text.member`, or `text?.member` if it may be empty. */
export function access({ code: expression, optional }: Scalar, member: Code): Code {
  return optional ? code`${tight(expression)}?.${member}` : code`${tight(expression)}.${member}`;
}

/** Gives `build` the scalar as one that is not empty. The result is empty if the scalar is. */
export function whenGiven(input: Scalar, name: string, build: (present: Code) => Code): Code {
  if (!input.optional) return build(input.code);
  const local = new Local(name);
  return run("given", input.code, arrow([local], build(local.code)));
}

/**
 * A value where a boolean is expected. One item that is not a boolean counts as true. Several are an
 * error, unless `lenient`.
 */
export function conditionOf(value: Value, lenient: boolean = false): Condition {
  if (value.condition) return value.condition;
  const canBeBoolean = value.types?.some((type) => type.system === "Boolean") ?? true;
  if (!canBeBoolean && (value.single || lenient)) {
    const exists = existsOf(value);
    return { isTrue: exists, isFalse: FALSE, optional: exists !== TRUE };
  }
  const { code: expression, optional } =
    value.single && isOf(value, "Boolean")
      ? read(value, "boolean")
      : { code: run("truth", lenient ? value.items() : singleItems(value)), optional: true };
  return optional
    ? { isTrue: same(expression, TRUE), isFalse: same(expression, FALSE), optional }
    : { isTrue: expression, isFalse: not(expression), optional };
}

/** A number or quantity as it was written, whose trailing zeros show its precision. */
export function writtenItem(value: Code, type: Type, text: string): Code {
  return code`[${record({ value, type: type.name, places: text.split(".")[1]?.length ?? 0 })}]`;
}
