// Rules on the number and the values of an element. The example meets each, so they cannot contradict one another.
import { isDeepStrictEqual } from "node:util";
import { CORE, valueSet } from "../../support/differentials.js";
import { capital, maybe } from "../profiles/feature.js";
import type { Random } from "../random.js";
import { isNumber, isObject, print } from "../tree.js";
import type { Draft, Rule } from "./draft.js";
import { countsOf, isChoice, isList, isPrimitive, typeOf, type Item, type Part } from "./parts.js";

export const hasLiteral = (draft: Draft): boolean =>
  Object.keys(draft.said).some((key) => /^(fixed|pattern)/.test(key));

/** Some of a value's properties and items, at every depth. */
export function portionOf(value: any, random: Random): any {
  if (Array.isArray(value))
    return random.some(value, 1 + random.below(2)).map((item) => portionOf(item, random));
  if (!isObject(value)) return value;
  const keys = Object.keys(value);
  const kept = random.some(keys, 1 + random.below(keys.length));
  return Object.fromEntries(
    keys.filter((key) => kept.includes(key)).map((key) => [key, portionOf(value[key], random)]),
  );
}

/** The validator compares no other fixed value or pattern, and so gives no verdict to hold ours against. */
const COMPARED =
  /^(?!xhtml|integer64)[a-z]|^(Quantity|Age|Duration|Address|ContactPoint|Attachment|Identifier|Coding|HumanName|CodeableConcept|Period|Range|Ratio|SampledData|Reference)$/;

export const isLiteral = ({ type, value }: Item): boolean =>
  COMPARED.test(type) && !/"(_\w+|extension|id)":/.test(print(value)) && print(value).length < 400;

/** The one value that all the items have. */
const sharedValue = ({ items }: Part): Item | undefined =>
  items.every((item) => item.type === items[0]!.type && isDeepStrictEqual(item.value, items[0]!.value))
    ? items[0]
    : undefined;

const minimum: Rule = ({ random, layer }, draft, part) => {
  const least = Math.min(...countsOf(part, part.items));
  const min = random.pick([1, 1, least]);
  return least > 0 && min > (draft.said.min ?? part.definition.min) && draft.state(layer, { min });
};

const maximum: Rule = ({ layer }, draft, part) => {
  const most = Math.max(...countsOf(part, part.items));
  const hasHalf = part.holders.some(({ value }) => Object.keys(value).some((key) => key[0] === "_"));
  if (hasHalf || draft.said.max || (most === 0 ? draft.isUsed : !isList(part))) return false;
  return draft.state(layer, { max: String(most) });
};

const literal =
  (kind: "fixed" | "pattern"): Rule =>
  ({ random, layer }, draft, part) => {
    const item = sharedValue(part);
    if (!item || !isLiteral(item) || hasLiteral(draft) || draft.said.slicing) return false;
    const value = kind === "fixed" ? item.value : portionOf(item.value, random);
    return draft.state(layer, { [kind + capital(item.type)]: value });
  };

const length: Rule = ({ random, layer }, draft, { items }) => {
  if (!/^(string|code|uri|url|id|markdown|date|dateTime)$/.test(typeOf(items) ?? "")) return false;
  if (draft.said.maxLength || draft.said.extension) return false;
  const lengths = items.map(({ value }) => value.length);
  return draft.state(
    layer,
    random.chance(0.7)
      ? { maxLength: Math.max(...lengths) + random.below(2) }
      : { extension: [{ url: `${CORE}/minLength`, valueInteger: Math.min(...lengths) }] },
  );
};

const regex: Rule = ({ random, layer }, draft, { items }) => {
  if (!/^(string|code|uri|id|date|dateTime)$/.test(typeOf(items) ?? "") || draft.said.extension) return false;
  const met = ["[a-z]+", "[\\w.-]+", "\\d{4}.*", "[^ ]*", "(?i)[a-z ,]+", "\\p{Lu}.*", "^.{1,12}$"].filter(
    (text) =>
      items.every(({ value }) =>
        new RegExp(`^(?:${text.replace("(?i)", "")})$`, text.startsWith("(?i)") ? "iu" : "u").test(value),
      ),
  );
  return (
    met.length > 0 &&
    draft.state(layer, { extension: [{ url: `${CORE}/regex`, valueString: random.pick(met) }] })
  );
};

const limit: Rule = ({ random, layer }, draft, part) => {
  const item = sharedValue(part);
  const side = random.pick(["minValue", "maxValue"]);
  if (!item || Object.keys(draft.said).some((key) => key.startsWith(side))) return false;
  const { value, system, code } = item.value;
  if (item.type === "Quantity" && isNumber(value) && system && code && !item.value.comparator)
    return draft.state(layer, { [`${side}Quantity`]: { value, system, code } });
  return (
    /^(date|dateTime|instant|time|decimal|integer|positiveInt|unsignedInt)$/.test(item.type) &&
    draft.state(layer, { [side + capital(item.type)]: item.value })
  );
};

/** A required binding to a list of the example's codings. */
export function bindingFor(items: Item[], name: string, definitions: any[]): object | undefined {
  const codings = items.map(({ value }) => value.coding?.[0] ?? value);
  if (items.length === 0 || !codings.every(({ system, code }) => system && code)) return undefined;
  const include = [...new Set(codings.map(({ system }) => system))].map((system) => ({
    system,
    concept: [...new Set(codings.flatMap((item) => (item.system === system ? item.code : [])))].map(
      (code) => ({ code }),
    ),
  }));
  definitions.push(valueSet(name, { include }));
  return { strength: "required", valueSet: definitions.at(-1).url };
}

const binding: Rule = ({ layer, newName, definitions }, draft, { items }) => {
  if (!/^(Coding|CodeableConcept|Quantity)$/.test(typeOf(items) ?? "") || draft.said.binding) return false;
  const binding = bindingFor(items, newName(), definitions);
  return binding !== undefined && draft.state(layer, { binding });
};

const fewerTypes: Rule = ({ random, layer }, draft, part) => {
  if (!isChoice(part) || draft.isUsed) return false;
  const kept = [...part.items.map(({ type }) => type), ...random.some(part.types, random.below(3))];
  const type = part.definition.type.filter(({ code }: any) => kept.includes(code));
  return type.length > 0 && draft.state(layer, { type });
};

const fewerTargets: Rule = ({ random, layer }, draft, { items, definition }) => {
  if (typeOf(items) !== "Reference" || draft.said.type || draft.said.slicing) return false;
  const allowed: string[] = definition.type.find(({ code }: any) => code === "Reference").targetProfile ?? [];
  const named = items.map(({ value }) => `${CORE}/${/^([A-Z]\w+)\//.exec(value.reference)?.[1]}`);
  if (!named.every((url) => allowed.includes(url))) return false;
  const targetProfile = [...new Set([...named, ...random.some(allowed, random.below(2))])];
  const type = { code: "Reference", targetProfile, ...maybe(random, { aggregation: ["referenced"] }, 0.2) };
  return draft.state(layer, { type: [type] });
};

/** A rule on the extensions of a primitive, which the mutators often add. */
const noExtensions: Rule = ({ layer }, draft, part) => {
  const type = typeOf(part.items);
  if (!type || !isPrimitive(type) || type === "xhtml" || /^(id|url)$/.test(part.name)) return false;
  if (part.holders.some(({ value }) => Object.keys(value).some((key) => key[0] === "_"))) return false;
  return draft.child({ name: "extension", order: 0 }).state(layer, { max: "0" });
};

/** These are about the element as a whole. */
export const ELEMENT_RULES: Rule[] = [minimum, maximum, fewerTypes];

/** These are about values of one type. */
export const VALUE_RULES: Rule[] = [
  literal("fixed"),
  literal("pattern"),
  length,
  regex,
  limit,
  binding,
  fewerTargets,
  noExtensions,
];
