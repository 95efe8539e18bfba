// One value of a search parameter, as FHIR writes it. https://hl7.org/fhir/R4/search.html#escaping
import { isObject, own, type JsonObject } from "../json.js";
import { numberText, originOf } from "../json/find-digits.js";
import type { SearchKind } from "./table.js";

const PREFIXES = ["eq", "ne", "gt", "lt", "ge", "le", "sa", "eb", "ap"];

/** Gives undefined for a value that is not of its kind. An empty one is none: a server would ignore it. */
export type Writer = (value: unknown) => string | undefined;

const asWritten: Writer = (value) => (typeof value === "string" && value.trim() ? value : undefined);

const text: Writer = (value) => asWritten(value)?.replace(/[\\$,|]/g, "\\$&");

function joined(parts: readonly (string | undefined)[], separator: string): string | undefined {
  return parts.length === 0 || parts.includes(undefined) ? undefined : parts.join(separator);
}

const token: Writer = (value) => {
  if (!isObject(value)) return typeof value === "boolean" ? String(value) : text(value);
  const { system, code = value.value } = value;
  if (system === undefined) return text(code);
  if (system === null) return joined(["", text(code)], "|");
  // `{ system, value: undefined }` is a slip that would match a whole system.
  return joined([text(system), "code" in value || "value" in value ? text(code) : ""], "|");
};

/** No URL holds a bare `|`, so one in a canonical sets off the version, and is not escaped. */
const canonical: Writer = (value) => {
  if (isObject(value))
    return value.version === undefined
      ? canonical(value.url)
      : joined([text(value.url), text(value.version)], "|");
  const [, url, version] = /^([^|]+)\|([^|]+)$/.exec(asWritten(value) ?? "") ?? [];
  return url === undefined ? text(value) : canonical({ url, version });
};

const reference: Writer = (value) => {
  if (!isObject(value)) return canonical(value);
  if ("resourceType" in value) return joined([text(value.resourceType), text(value.id)], "/");
  return canonical(value.reference ?? value);
};

/** Trailing zeros narrow the range that a number matches, so those of a `decimal()` are kept. */
const number: Writer = (value) => {
  const written = typeof value === "object" ? numberText(value, {}, undefined, "", 0) : String(value);
  return /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(written ?? "") ? written : undefined;
};

const DATE =
  /^(eq|ne|gt|lt|ge|le|sa|eb|ap)?\d{4}(-\d\d(-\d\d(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)?)?)?)?$/;

const date: Writer = (value) => {
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? undefined : value.toISOString();
  return typeof value === "string" && DATE.test(value) ? value : undefined;
};

const COMPARATORS = { "<": "lt", "<=": "le", ">=": "ge", ">": "gt" };

/** Without a system, a server matches the code or the unit. https://hl7.org/fhir/R4/search.html#quantity */
const quantity: Writer = (value) => {
  if (!isObject(value) || value instanceof Number) return number(value);
  const { comparator, system, code, unit } = value;
  const prefix = comparator === undefined ? "" : (own(COMPARATORS, String(comparator)) as string | undefined);
  const amount = joined(
    [prefix, number(numberText(value.value, value, originOf(value), "value", 0) ?? value.value)],
    "",
  );
  if (code === undefined && unit !== undefined) return joined([amount, "", text(unit)], "|");
  if (system === undefined && code === undefined) return amount;
  return joined([amount, system === undefined ? "" : text(system), text(code)], "|");
};

export function isPrefix(name: string): boolean {
  return PREFIXES.includes(name);
}

/** Also takes the value under one prefix. */
function comparable(write: Writer): Writer {
  return (value) => {
    const entries = isObject(value) ? Object.entries(value).filter(([, item]) => item !== undefined) : [];
    const [prefix = "", operand] = entries[0] ?? [];
    if (!isPrefix(prefix)) return write(value);
    const written = entries.length === 1 ? write(operand) : undefined;
    return written === undefined || /^[a-z]/.test(written) ? undefined : prefix + written;
  };
}

const ordered = comparable((value) => date(value) ?? quantity(value));

const composite: Writer = (value) => {
  if (!isObject(value) || !Array.isArray(value.components)) return undefined;
  const isToken = (part: JsonObject): boolean =>
    !("value" in part && ["code", "unit", "comparator"].some((key) => key in part));
  const write: Writer = (part) =>
    isObject(part) && isToken(part) ? (token(part) ?? ordered(part)) : (ordered(part) ?? token(part));
  return joined(value.components.map(write), "$");
};

const ofType: Writer = (value) =>
  isObject(value) ? joined([value.system, value.code, value.value].map(text), "|") : undefined;

/** How each kind writes a value, and the values of the modifiers that it has besides `missing`. */
export const KINDS: Readonly<Record<SearchKind, readonly [Writer, Readonly<Record<string, Writer>>]>> = {
  string: [text, { exact: text, contains: text }],
  token: [
    token,
    { not: token, text, above: token, below: token, in: canonical, "not-in": canonical, "of-type": ofType },
  ],
  reference: [reference, { identifier: token, above: reference, below: reference }],
  uri: [canonical, { above: canonical, below: canonical }],
  date: [comparable(date), {}],
  number: [comparable(number), {}],
  quantity: [comparable(quantity), {}],
  composite: [composite, {}],
  special: [asWritten, {}],
};

/** A value, or a list of alternatives. */
export function anyOf(value: unknown, write: Writer): string | undefined {
  return joined(Array.isArray(value) ? value.map(write) : [write(value)], ",");
}
