// A builder makes each new object through `copy` or `derive`, so that what is known about the old one goes along.
import { digitsOf, setDigits } from "../digits.js";
import { itemsOf, own, type JsonObject } from "../json.js";
import { identities, identityOf } from "./identity.js";

/**
 * What a builder's own copy is of. A `new` value gets all that the profile pre-sets, and an `existing` one only
 * what the profile demands.
 */
export type Age = "new" | "existing";

const existing = /* @__PURE__ */ new WeakSet<object>();

export function isExisting(value: unknown): boolean {
  return existing.has(value as object);
}

/** An object with some properties changed. Those that `first` names come first. */
export function derive(source: JsonObject, changes: object, first?: object): JsonObject {
  const result = { ...first, ...source, ...changes };
  if (isExisting(source)) existing.add(result);
  return result;
}

/**
 * A copy of JSON data without `undefined`, and without the lists and objects that are then empty. The digits of
 * its decimals go along. With an `age` it is for a builder's own use, and its digits also survive a spread.
 */
export function copy(value: unknown, age?: Age, depth: number = 0): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (depth > 400) throw new TypeError("The value nests too deeply, or holds itself.");
  if (Array.isArray(value)) return value.map((item) => copy(item, age, depth + 1));
  // A Date or the like is no FHIR JSON. It stays as it is, for the guard to refuse.
  if (Object.prototype.toString.call(value) !== "[object Object]") return value;

  const entries = Object.entries(value).map(([key, item]) => [key, copy(item, age, depth + 1)] as const);
  const copies = Object.fromEntries(entries);
  const present = entries.flatMap(([key, item]) => {
    const rest = Array.isArray(item)
      ? withoutGaps(item, own(copies, key[0] === "_" ? key.slice(1) : `_${key}`))
      : item;
    return rest === undefined ? [] : [[key, rest] as const];
  });
  // A caller who writes `{}` asks for an element that consists of what is pre-set in it.
  if (present.length === 0 && (age !== "new" || entries.length > 0)) return undefined;

  const result = Object.fromEntries(present);
  if (age === "existing") existing.add(result);
  if (result.resourceType) identities.set(result, identityOf(value));
  let digits = digitsOf(value);
  for (const key in result)
    for (const item of itemsOf(result[key])) digits = digitsOf(item)?.unbox?.(result, key, digits) ?? digits;
  return digits ? setDigits(result, digits, age !== undefined) : result;
}

/** `partner` is the list that has to stay aligned with this one, as `_given` does with `given`. */
function withoutGaps(items: unknown[], partner: unknown): unknown[] | undefined {
  const others = itemsOf(partner);
  const rest = items.flatMap((item, at) =>
    (partner ? (item ?? others[at] ?? undefined) : item) === undefined ? [] : [item ?? null],
  );
  // A list of nulls alone is kept only if it was given that way.
  const isAsGiven = !partner || !items.includes(undefined);
  return rest.some((item) => isAsGiven || item !== null) ? rest : undefined;
}
