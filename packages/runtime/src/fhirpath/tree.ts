// Navigation below elements whose types the compiler does not know.
import { own } from "../json.js";
import { deeper, fail } from "./error.js";
import { append, child, elementNames, holderOf, type Item, select, typeOf, variantType } from "./items.js";
import { isVariant } from "./nodes.js";
import { byContent } from "./sets.js";

/** The type of each element, by the type that holds it. A choice is listed as `value[x]`. */
export type ElementTypes = Readonly<Record<string, Readonly<Record<string, string>>>>;

const VARIANT_SUFFIX =
  /^(Base64Binary|Boolean|Canonical|Code|Date|DateTime|Decimal|Id|Instant|Integer(64)?|Markdown|Oid|PositiveInt|String|Time|UnsignedInt|Ur[il]|Uuid|Address|Age|Annotation|Attachment|Availability|Codeable(Concept|Reference)|Coding|ContactDetail|ContactPoint|Contributor|Count|DataRequirement|Distance|Dosage|Duration|Expression|ExtendedContactDetail|HumanName|Identifier|Meta|Money|ParameterDefinition|Period|Quantity|Range|Ratio(Range)?|Reference|RelatedArtifact|SampledData|Signature|Timing|TriggerDefinition|UsageContext)$/;

function typeOfVariant(key: string, name: string, value: unknown): string | undefined {
  const suffix = key.slice(name.length);
  return isVariant(key, name, 0) && VARIANT_SUFFIX.test(suffix) ? variantType(suffix, value) : undefined;
}

/** The element `name` of each item, where it may be a plain element in one and a choice in another. */
export function childOrChoice(items: readonly Item[], name: string): Item[] {
  return select(items, (item) => {
    const found = child([item], name);
    if (found.length > 0) return found;
    const holder = holderOf(item);
    for (const key of elementNames(holder)) {
      const type = typeOfVariant(key, name, holder[key]);
      if (type) append(found, holder[key], holder[`_${key}`], type, holder, key);
    }
    return found;
  });
}

function typeOfChild(parent: Item, key: string, value: unknown, types: ElementTypes): string | undefined {
  if (key === "extension" || key === "modifierExtension") return "Extension";
  const owner = typeOf(parent) ?? "";
  const known = (Object.hasOwn(types, owner) && types[owner]) || {};
  if (Object.hasOwn(known, key)) return known[key];
  const choices = Object.keys(known).flatMap((name) => (name.endsWith("[x]") ? name.slice(0, -3) : []));
  const name = choices.find((choice) => isVariant(key, choice, 0)) ?? "value";
  return key === "id" ? "string" : typeOfVariant(key, name, value);
}

export function children(items: readonly Item[], types: ElementTypes = {}): Item[] {
  const found: Item[] = [];
  for (const item of items) {
    const holder = holderOf(item);
    for (const key of elementNames(holder)) {
      const values = own(holder, key);
      append(found, values, own(holder, `_${key}`), typeOfChild(item, key, values, types), holder, key);
    }
  }
  return found;
}

export function descendants(items: readonly Item[], types?: ElementTypes): Item[] {
  const found: Item[] = [];
  const visit = (parents: readonly Item[], depth: number): void => {
    for (const item of children(parents, types)) {
      found.push(item);
      visit([item], deeper(depth));
    }
  };
  visit(items, 0);
  return found;
}

const MAX_COMPUTED = 100_000;

/** Applies `project` to the items, then to what it found, until it finds nothing new. */
export function repeat(items: readonly Item[], project: (item: Item) => readonly Item[]): Item[] {
  const found: Item[] = [];
  const seen = new Set<unknown>();
  let computed = 0;
  const isNew = (item: Item): boolean => {
    const isComputed = item.type?.startsWith("System.");
    const key = isComputed ? byContent(item) : (item.value ?? item.element);
    if (seen.has(key)) return false;
    if (isComputed && ++computed > MAX_COMPUTED) fail("repeat() does not come to an end");
    seen.add(key);
    found.push(item);
    return true;
  };
  for (let round = items; round.length > 0;) round = select(round, project).filter(isNew);
  return found;
}
