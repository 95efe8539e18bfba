// Random profiles of any resource type. Each is fitted to one example, whose mutants then break its rules.
import { profile, urlOf } from "../../support/differentials.js";
import type { Version } from "../cores.js";
import { mutate } from "../mutators.js";
import { capital, maybe } from "../profiles/feature.js";
import type { RandomProfile } from "../profiles/index.js";
import type { Random } from "../random.js";
import { slotsOf } from "../tree.js";
import { Draft, type Fitting, type Rule } from "./draft.js";
import { addInvariant, invariant } from "./invariants.js";
import { targetProfile, typeProfile } from "./named-profiles.js";
import { isChoice, isPrimitive, partsOf, stemOf, typeOf, type Item, type Part, type Scope } from "./parts.js";
import { slicing } from "./slicings.js";
import { ELEMENT_RULES, VALUE_RULES } from "./value-rules.js";

const below: Rule = (fitting, draft, part) => {
  const type = typeOf(part.items);
  if (!type || isPrimitive(type) || part.types[0] === "Resource") return false;
  return constrain(fitting, draft, part.scopeOf(type), part.items);
};

const OF_ONE_TYPE: Rule[] = [...VALUE_RULES, typeProfile, targetProfile, invariant, below, below, below];

/** Applies a rule for values. On a choice, it stands in a slice for their type, or the other types go. */
const ofValues: Rule = (fitting, draft, part) => {
  const { random, layer } = fitting;
  const rule = random.pick(OF_ONE_TYPE);
  if (!isChoice(part) || draft.said.type?.length === 1) return rule(fitting, draft, part);
  const code = random.pick(part.items)?.type;
  if (!code) return false;
  const items = part.items.filter(({ type }) => type === code);
  const type = part.definition.type.filter((type: any) => type.code === code);
  if (!draft.isUsed && items.length === part.items.length && random.chance(0.5)) {
    if (!rule(fitting, draft, part)) return false;
    if (random.chance(0.3)) draft.renamed = stemOf(part) + capital(code);
    return draft.state(layer, { type: draft.said.type ?? type });
  }
  if (draft.said.type && !draft.said.slicing) return false;
  const slice = draft.slice(stemOf(part) + capital(code), items);
  const isOld = slice.isUsed;
  if (!rule(fitting, slice, { ...part, items })) return false;
  const discriminator = [{ type: "type", path: "$this" }];
  if (!draft.said.slicing) draft.state(layer, { slicing: { discriminator, rules: "open" } });
  // SUSHI states a new slice's cardinality, and other tools leave it out.
  const cardinality = maybe(random, { min: 0, max: "1" }, isOld ? 0 : 0.5);
  return slice.state(layer, { type: slice.said.type ?? type, ...cardinality });
};

const inSlice: Rule = (fitting, draft, part) => {
  const slice = isChoice(part) ? undefined : fitting.random.pick(draft.slices);
  const rule = fitting.random.chance(0.1) ? slicing : ofValues;
  return !!slice && rule(fitting, slice.draft, { ...part, items: slice.items });
};

const RULES: Rule[] = [...ELEMENT_RULES, slicing, slicing, inSlice, inSlice, ...Array(6).fill(ofValues)];

/** A rule on `meta` would be about the claim of the profile, and an extension's URL is fixed by its definition. */
const isFree = ({ name, definition }: Part): boolean =>
  name !== "meta" && definition.path !== "Extension.url";

function constrain(fitting: Fitting, draft: Draft, scope: Scope, holders: Item[]): boolean {
  const { random, places } = fitting;
  const parts = partsOf(scope, holders).filter(isFree);
  const present = parts.filter(({ items }) => items.length > 0);
  // Elements that have a rule already are likelier to get another, as it is in their meeting that faults hide.
  const used = present.filter((part) => draft.child(part).isUsed);
  for (let attempt = 0; attempt < 12; attempt++) {
    const part = random.pick(random.pick([used, used, present, present, present, present, parts]));
    if (!part || !random.pick(RULES)(fitting, draft.child(part), part)) continue;
    if (!places.some((place) => part.items.some(({ path }) => place.startsWith(`${path}.`))))
      places.push(...holders.map(({ path }) => `${path}.${stemOf(part)}`));
    return true;
  }
  return false;
}

/** The profile that says in one differential what a derived profile and its parents say, if there is one. */
export const flatFormOf = (url: unknown): string | undefined =>
  /\/F\d+L[1-9]$/.test(String(url)) ? String(url).replace(/L\d$/, "Flat") : undefined;

/** `others` are examples of the same type, which lend their elements to the instances. */
export function fittedProfile(
  random: Random,
  name: string,
  version: Version,
  example: any,
  others: any[],
): RandomProfile {
  const type = example.resourceType;
  const [root, scope, items] = [new Draft(), { version, path: type }, [{ type, value: example, path: type }]];
  let serial = 0;
  const newName = () => `${name}x${serial++}`;
  const shared = { random, version, newName, constrain, definitions: [], places: [] as string[] };
  const layers = Array.from({ length: random.pick([1, 1, 2, 2, 3]) }, (_, layer) => {
    const fitting: Fitting = { ...shared, layer };
    for (let count = 1 + random.below(4); count > 0; count--) constrain(fitting, root, scope, items);
    if (random.chance(0.2)) addInvariant(fitting, root, scope, items);
    const parent = layer > 0 ? { baseDefinition: urlOf(`${name}L${layer - 1}`) } : {};
    return profile(`${name}L${layer}`, type, root.elements(layer), { kind: "resource", ...parent });
  });
  const flat = profile(`${name}Flat`, type, root.elements("all"), { kind: "resource" });
  const { places, definitions } = shared;

  /** Puts another example's value for an element in the place of this one's. */
  const graft = (resource: any, random: Random): void => {
    const place = random.pick(places)?.replace(/\[\d+\]/g, "");
    const isThere = ({ path, key }: { path: string; key: unknown }) =>
      typeof key === "string" && !!place && `${place}.`.startsWith(`${path.replace(/\[\d+\]/g, "")}.`);
    const slot = random.pick(slotsOf(random.pick(others)).filter(isThere));
    const holder = slot?.path.slice(0, slot.path.lastIndexOf("."));
    const target = holder === type ? resource : slotsOf(resource).find(({ path }) => path === holder)?.value;
    if (slot && target) target[slot.key] = structuredClone(slot.value);
  };

  return {
    definitions: [...definitions, ...(layers.length > 1 ? [flat] : []), ...layers],
    example,
    instance(random) {
      const resource = structuredClone({ ...example, meta: { profile: [layers.at(-1).url] } });
      if (random.chance(0.25)) graft(resource, random);
      if (random.chance(0.75)) {
        const place = random.pick(places) ?? "";
        mutate(resource, random, undefined, ({ path }) => path.startsWith(place));
      }
      return resource;
    },
  };
}
