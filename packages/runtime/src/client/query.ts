import { isObject, itemsOf, own, type JsonObject } from "../json.js";
import type { SearchOptions } from "./options.js";
import { anyOf, isPrefix, KINDS, type Writer } from "./search-values.js";
import { listed, type Endpoint, type SearchKind } from "./table.js";

type Pair = readonly [name: string, value: string];

/** Throws a `TypeError` for what cannot be sent: left out, it would widen the search. */
export function searchQuery(
  endpoint: Endpoint,
  parameters: JsonObject,
  { extra = {} }: SearchOptions,
): string {
  const pairs = given(parameters).flatMap(([name, value]): Pair[] => {
    const [kind] = (own(endpoint.parameters, name) ?? []) as [SearchKind?];
    return kind ? criterion(name, kind, value) : control(endpoint, name, value);
  });
  const others = given(extra).flatMap(([name, values]) =>
    itemsOf(values).map((value): Pair => [name, String(value)]),
  );
  return encode([...pairs, ...others]);
}

export function historyQuery(parameters: JsonObject): string {
  return encode(
    given(parameters).flatMap(([name, value]) =>
      name === "_since" || name === "_at"
        ? [pair(name, "date", KINDS.date[0](value))]
        : control({}, name, value),
    ),
  );
}

function given(values: JsonObject): [string, unknown][] {
  if (!isObject(values)) throw new TypeError("Search parameters are an object, with a key for each.");
  return Object.entries(values).filter(([, value]) => value !== undefined);
}

function pair(name: string, expected: string, value: string | undefined): Pair {
  if (value === undefined)
    throw new TypeError(`The search parameter ${name} is empty, or no valid ${expected}.`);
  return [name, value];
}

function criterion(name: string, kind: SearchKind, value: unknown): Pair[] {
  const [write, modifiers] = KINDS[kind];
  const isCompared = kind === "date" || kind === "number" || kind === "quantity";
  const isClause = (key: string): boolean =>
    key === "and" || key === "missing" || Object.hasOwn(modifiers, key) || (isCompared && isPrefix(key));
  // A resource or a Reference may have an `identifier` of its own.
  const isPlain = !isObject(value) || "resourceType" in value || "reference" in value;
  const entries = isPlain ? [] : given(value);
  const clauses = entries.filter(([key]) => isClause(key));
  if (clauses.length === 0) return [pair(name, kind, anyOf(value, write))];
  const rest = entries.filter(([key]) => !isClause(key));
  const pairs = clauses.flatMap(([key, operand]): Pair[] => {
    if (key === "and") {
      const all = itemsOf(operand).filter((item) => item !== undefined);
      return (all.length > 0 ? all : [undefined]).flatMap((item) => criterion(name, kind, item));
    }
    if (key === "missing")
      return [pair(`${name}:missing`, "boolean", typeof operand === "boolean" ? String(operand) : undefined)];
    if (isPrefix(key)) return [pair(name, kind, write({ [key]: operand }))];
    return [pair(`${name}:${key}`, "value", anyOf(operand, modifiers[key] as Writer))];
  });
  return rest.length > 0 ? [pair(name, kind, write(Object.fromEntries(rest))), ...pairs] : pairs;
}

function control(endpoint: Endpoint, name: string, value: unknown): Pair[] {
  const among = (allowed: readonly string[]): string[] =>
    itemsOf(value).map((item) => {
      const isWild = allowed.includes("*") && /^\w+:[\w*-]+(:\w+)?$/.test(String(item));
      if (typeof item === "string" && (isWild || allowed.includes(item))) return item;
      throw new TypeError(`${name} takes only what is declared: ${allowed.join(", ") || "nothing"}.`);
    });
  switch (name) {
    case "_count":
      return [pair(name, "count", /^\d+$/.test(String(value)) ? String(value) : undefined)];
    case "_total":
      return among(["none", "estimate", "accurate"]).map((item) => [name, item]);
    case "_sort": {
      const keys = among(Object.keys(endpoint.parameters ?? {}).flatMap((key) => [key, `-${key}`]));
      return keys.length > 0 ? [[name, keys.join(",")]] : [];
    }
    case "_include":
    case "_revinclude": {
      const declared = listed(name === "_include" ? endpoint.includes : endpoint.revIncludes);
      return among(declared.map(([item]) => item)).map((item) => [name, item]);
    }
    default:
      throw new TypeError(
        `The search parameter ${name} is not declared. To send it anyway, use the option "extra".`,
      );
  }
}

/** A space becomes `%20`, since not every server reads `+` as one. What a query may hold stays readable. */
function encode(pairs: readonly Pair[]): string {
  const escape = (text: string): string =>
    encodeURIComponent(text).replace(/%(3A|2C|2F|24)/g, (escaped) => decodeURIComponent(escaped));
  return pairs.map(([name, value]) => `${escape(name)}=${escape(value)}`).join("&");
}
