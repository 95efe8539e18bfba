import { isObject, itemsOf, own, type JsonObject } from "../json.js";
import type { SearchOptions } from "./options.js";
import { anyOf, isPrefix, KINDS, type Writer } from "./search-values.js";
import { listed, type CapabilityTable, type Endpoint, type SearchKind } from "./table.js";

export type Pair = readonly [name: string, value: string];

/** What a search may name: an endpoint's parameters, and through `table` those of the resources around it. */
export interface Searchable extends Endpoint {
  readonly table?: CapabilityTable;
  /** Whether it selects what a write applies to. A criterion that is undefined is then a mistake. */
  readonly isCondition?: boolean | undefined;
}

/** The server's own parameters apply to every type of resource. */
export function searchableOf(table: CapabilityTable, entry: Endpoint | undefined): Searchable {
  return { ...entry, parameters: { ...table.parameters, ...entry?.parameters }, table };
}

function kindOf({ parameters }: Endpoint, name: string): SearchKind | undefined {
  return (own(parameters, name) as [SearchKind] | undefined)?.[0];
}

/** Throws a `TypeError` for what cannot be sent: left out, it would widen the search. */
export function searchQuery(
  endpoint: Searchable,
  parameters: JsonObject,
  { extra = {} }: SearchOptions,
): string {
  const pairs = given(parameters).flatMap(([name, value]): Pair[] => {
    const kind = kindOf(endpoint, name);
    return kind ? criterion(endpoint, name, kind, value) : control(endpoint, name, value);
  });
  const others = given(extra).flatMap(([name, values]) =>
    itemsOf(values).map((value): Pair => [name, String(value)]),
  );
  return encode([...pairs, ...others]);
}

/** The criteria of a conditional write. One that was left out would let the write reach other resources. */
export function conditionQuery(endpoint: Searchable, criteria: unknown): string {
  return encode(criteriaOf({ ...endpoint, isCondition: true }, "", criteria));
}

/** Declared parameters alone, and at least one. `chain` leads to the type of resource that has them. */
function criteriaOf(endpoint: Searchable, chain: string, criteria: unknown): Pair[] {
  const pairs = given(criteria, () => endpoint.isCondition).flatMap(([name, value]) => {
    const kind = kindOf(endpoint, name);
    if (kind) return criterion(endpoint, chain + name, kind, value);
    throw new TypeError(`The search parameter ${chain}${name} is not declared, or is no criterion.`);
  });
  if (pairs.length > 0) return pairs;
  throw new TypeError(
    `${chain ? `The chain ${chain.slice(0, -1)}` : "A conditional write"} needs at least one search parameter.`,
  );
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

/** The entries that have a value. Those without one are left out, unless `isNeeded` says otherwise. */
function given(values: unknown, isNeeded?: (key: string) => boolean | undefined): [string, unknown][] {
  if (!isObject(values)) throw new TypeError("Search parameters are an object, with a key for each.");
  return Object.entries(values).filter(([key, value]) => value !== undefined || isNeeded?.(key));
}

function pair(name: string, expected: string, value: string | undefined): Pair {
  if (value === undefined)
    throw new TypeError(`The search parameter ${name} is empty, or no valid ${expected}.`);
  return [name, value];
}

function criterion(from: Searchable, name: string, kind: SearchKind, value: unknown): Pair[] {
  const { table } = from;
  const targetOf = (type: string): Searchable | undefined => {
    const entry = kind === "reference" ? (own(table?.resources, type) as Endpoint | undefined) : undefined;
    return table && entry && { ...searchableOf(table, entry), isCondition: from.isCondition };
  };
  const [write, modifiers] = KINDS[kind];
  const isCompared = kind === "date" || kind === "number" || kind === "quantity";
  const isClause = (key: string): boolean =>
    key === "and" ||
    key === "missing" ||
    Object.hasOwn(modifiers, key) ||
    (isCompared && isPrefix(key)) ||
    targetOf(key) !== undefined;
  // A resource or a Reference may have an `identifier` of its own.
  const isPlain = !isObject(value) || "resourceType" in value || "reference" in value;
  const entries = isPlain ? [] : given(value, (key) => from.isCondition && isClause(key));
  const clauses = entries.filter(([key]) => isClause(key));
  if (clauses.length === 0) return [pair(name, kind, anyOf(value, write))];
  const rest = entries.filter(([key]) => !isClause(key));
  const pairs = clauses.flatMap(([key, operand]): Pair[] => {
    if (key === "and") {
      const all = itemsOf(operand).filter((item) => item !== undefined || from.isCondition);
      return (all.length > 0 ? all : [undefined]).flatMap((item) => criterion(from, name, kind, item));
    }
    // https://hl7.org/fhir/R4/search.html#chaining
    const target = targetOf(key);
    if (target) return criteriaOf(target, `${name}:${key}.`, operand);
    if (key === "missing")
      return [pair(`${name}:missing`, "boolean", typeof operand === "boolean" ? String(operand) : undefined)];
    if (isPrefix(key)) return [pair(name, kind, write({ [key]: operand }))];
    return [pair(`${name}:${key}`, "value", anyOf(operand, modifiers[key] as Writer))];
  });
  return rest.length > 0 ? [pair(name, kind, write(Object.fromEntries(rest))), ...pairs] : pairs;
}

function control(endpoint: Searchable, name: string, value: unknown): Pair[] {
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
    case "_include:iterate":
    case "_revinclude:iterate": {
      // These start from what was included, so they may be those of any type of resource.
      const declared = Object.values(endpoint.table?.resources ?? {}).flatMap((entry) =>
        listed(name === "_include:iterate" ? entry.includes : entry.revIncludes),
      );
      return among([...new Set(declared.map(([item]) => item))]).map((item) => [name, item]);
    }
    default:
      throw new TypeError(
        `The search parameter ${name} is not declared. To send it anyway, use the option "extra".`,
      );
  }
}

/** A space becomes `%20`, since not every server reads `+` as one. What a query may hold stays readable. */
export function encode(pairs: readonly Pair[]): string {
  const escape = (text: string): string =>
    encodeURIComponent(text).replace(/%(3A|2C|2F|24)/g, (escaped) => decodeURIComponent(escaped));
  return pairs.map(([name, value]) => `${escape(name)}=${escape(value)}`).join("&");
}
