// Rules that stand in a profile of their own, which an element names as its type or its target.
import { profile } from "../../support/differentials.js";
import { Draft, type Fitting, type Rule } from "./draft.js";
import { definitionOf, isPrimitive, typeOf, type Item } from "./parts.js";

/** Adds a profile that these values meet, and gives its URL. */
export function profileOf(fitting: Fitting, type: string, items: Item[]): string {
  const { version, random, definitions } = fitting;
  const draft = new Draft();
  for (let count = 1 + random.below(2); count > 0; count--)
    fitting.constrain({ ...fitting, layer: 0, isNamed: true }, draft, { version, path: type }, items);
  definitions.push(
    profile(fitting.newName(), type, draft.elements(0), { kind: definitionOf(version, type).kind }),
  );
  return definitions.at(-1).url;
}

/** One profile for all the values, or a choice of two. */
export const typeProfile: Rule = (fitting, draft, { items, types, definition }) => {
  const code = typeOf(items);
  if (!code || isPrimitive(code) || /^((Backbone)?Element|Extension|Reference)$/.test(code)) return false;
  const isProfiled = definition.type.some((type: any) => type.code === code && type.profile);
  if (isProfiled || draft.said.type?.some(({ profile }: any) => profile)) return false;
  if (types[0] === "Resource" && draft.isUsed) return false;
  const profiles = fitting.random.chance(0.25)
    ? [items.slice(0, 1), items.slice(items.length > 1 ? 1 : 0)]
    : [items];
  const profile = profiles.map((some) => profileOf(fitting, code, some));
  return draft.state(fitting.layer, { type: [{ code, profile }] });
};

/** A profile for the contained resources that the references point to. */
export const targetProfile: Rule = (fitting, draft, { items }) => {
  if (typeOf(items) !== "Reference" || draft.said.type || draft.said.slicing) return false;
  const targets = items.map((item) => containedFor(item));
  const type = targets.includes(undefined) ? undefined : typeOf(targets as Item[]);
  if (!type) return false;
  const statement = {
    code: "Reference",
    targetProfile: [profileOf(fitting, type, targets as Item[])],
    ...(fitting.random.chance(0.3) ? { aggregation: ["contained"] } : {}),
  };
  return draft.state(fitting.layer, { type: [statement] });
};

/** The contained resource that a reference points to, unless it stands in one itself. */
export function containedFor({ value, holder }: Item): Item | undefined {
  while (holder && !holder.value.resourceType) holder = holder.holder;
  const index = holder?.value.contained?.findIndex(({ id }: any) => `#${id}` === value.reference) ?? -1;
  if (!holder || index < 0) return undefined;
  const target = holder.value.contained[index];
  return { type: target.resourceType, value: target, path: `${holder.path}.contained[${index}]`, holder };
}
