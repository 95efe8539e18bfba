import { isSame, without, type Rules } from "../../constraints/records.js";
import { isObject } from "../../runtime/values.js";
import { finding, type Breaks, type Finding } from "../changes.js";
import type { Rule } from "./pair.js";

/** The sign of `a - b`; undefined where they differ in unit, precision or time zone. */
function order(a: unknown, b: unknown): number | undefined {
  if (typeof a === "number" && typeof b === "number") return a - b;
  if (isObject(a) && isObject(b))
    return isSame([a.system, a.code], [b.system, b.code]) ? order(a.value, b.value) : undefined;
  if (typeof a !== "string" || typeof b !== "string") return undefined;
  // An integer64 is a string.
  if ([a, b].every((text) => /^[-+]?\d+$/.test(text))) return Number(BigInt(a) - BigInt(b));
  if (a.includes("T") && b.includes("T")) return Date.parse(a) - Date.parse(b);
  return a.length === b.length ? (a < b ? -1 : 1) : undefined;
}

function compareBound(
  name: string,
  old: unknown,
  now: unknown,
  tighter: (sign: number) => Breaks,
): Finding[] {
  if (isSame(old, now)) return [];
  const sign = order(now, old);
  if (sign === 0) return [];
  const breaks = sign ? tighter(sign) : { writers: now !== undefined, readers: old !== undefined };
  const [from, to] = [old, now].map((bound) => JSON.stringify(bound));
  const message = to
    ? `It now has the ${name} ${to}. Before, ${from ? `that was ${from}` : "it had none"}.`
    : `It no longer has the ${name} ${from}.`;
  return [finding("limit", message, breaks)];
}

const lower = (sign: number): Breaks => ({ writers: sign > 0, readers: sign < 0 });
const upper = (sign: number): Breaks => lower(-sign);
const both = (): Breaks => ({ writers: true, readers: true });

/** Whether `a` allows something that `b` does not. Undefined allows anything. */
function exceeds(a: readonly string[] | undefined, b: readonly string[] | undefined): boolean {
  return b !== undefined && (!a || without(a, b).length > 0);
}

function compareMimeTypes(was: Rules["mimeTypes"], is: Rules["mimeTypes"]): Finding[] {
  if (isSame(was, is)) return [];
  const [from, to] = [was, is].map((types) => types?.join(" or ") ?? "any content type");
  const message = `It now accepts ${to}. Before, it accepted ${from}.`;
  return [finding("limit", message, { writers: exceeds(was, is), readers: exceeds(is, was) })];
}

/** The extensions that may stand in for a value; undefined where any may. */
function standIns({ mustHaveValue, requiresValue, valueAlternatives }: Rules): readonly string[] | undefined {
  return mustHaveValue || requiresValue ? [] : valueAlternatives?.toSorted();
}

function comparePresence(old: Rules, now: Rules): Finding[] {
  // `requireValues` follows the minimum, whose change is reported already.
  if (
    !old.min !== !now.min &&
    old.mustHaveValue === now.mustHaveValue &&
    (old.requiresValue ?? now.requiresValue)
  )
    return [];
  const [was, is] = [standIns(old), standIns(now)];
  if (isSame(was, is)) return [];
  const [from, to] = [was, is].map((urls) => (urls ? urls.join(" or ") || "no extension" : "any extension"));
  const message = `It now accepts ${to} in place of a value. Before, it accepted ${from}.`;
  return [finding("limit", message, { writers: exceeds(was, is), readers: exceeds(is, was) })];
}

export const limitsRule: Rule = ({ element: { rules: old } }, { element: { rules: now } }) => [
  ...compareBound("minimum value", old.minValue, now.minValue, lower),
  ...compareBound("maximum value", old.maxValue, now.maxValue, upper),
  ...compareBound("maximum length", old.maxLength, now.maxLength, upper),
  ...compareBound("minimum length", old.minLength, now.minLength, lower),
  ...compareBound("maximum number of decimal places", old.maxDecimalPlaces, now.maxDecimalPlaces, upper),
  ...compareBound("maximum size in bytes", old.maxSize, now.maxSize, upper),
  ...compareMimeTypes(old.mimeTypes, now.mimeTypes),
  ...compareBound("rule for versions in references", old.versioning, now.versioning, both),
  ...compareBound("fixed or pattern extensions", old.literalExtensions, now.literalExtensions, both),
  ...compareBound("regular expression", old.regex, now.regex, both),
  ...comparePresence(old, now),
];
