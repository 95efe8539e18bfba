// Slicings that tell an example's items apart, by each type of discriminator.
import { capital, types } from "../profiles/feature.js";
import { print } from "../tree.js";
import type { Draft, Fitting, Rule } from "./draft.js";
import { containedFor, profileOf } from "./named-profiles.js";
import {
  countsOf,
  isChoice,
  isList,
  isPrimitive,
  partsOf,
  stemOf,
  typeOf,
  type Item,
  type Part,
  type Scope,
} from "./parts.js";
import { bindingFor, hasLiteral, isLiteral } from "./value-rules.js";

interface Telling {
  discriminator: { type: string; path: string };
  /** Items with the same key share a slice, and one with none is in no slice. */
  keyOf(item: Item): string | undefined;
  /** Says in the slice what its items have in common. */
  state(fitting: Fitting, slice: Draft, items: Item[]): void;
}

/** A random way down from the items, as the names of its elements. */
function routeFrom(fitting: Fitting, scope: Scope, items: Item[], depth: number): string[] {
  const parts = partsOf(scope, items).filter(
    ({ name, items }) => items.length > 0 && !/xtension$/.test(name),
  );
  if (depth === 0 || parts.length === 0) return [];
  const part = fitting.random.pick(parts);
  const type = typeOf(part.items);
  const goesOn = type && !isPrimitive(type) && !isChoice(part) && fitting.random.chance(0.6);
  return [part.name, ...(goesOn ? routeFrom(fitting, part.scopeOf(type), part.items, depth - 1) : [])];
}

/** The parts along a route, for these items. */
function follow(scope: Scope, items: Item[], [name, ...rest]: string[]): Part[] {
  const part = partsOf(scope, items).find((item) => item.name === name);
  if (!part) return [];
  const type = typeOf(part.items);
  return [part, ...(type && rest.length > 0 ? follow(part.scopeOf(type), part.items, rest) : [])];
}

/** What a concept or a coding is known by. */
function essenceOf({ type, value }: Item): unknown {
  const codingOf = ({ system, code }: any = {}) => system && code && { system, code };
  if (type === "Coding") return codingOf(value);
  if (type === "Identifier") return value.system && { system: value.system };
  if (type !== "CodeableConcept") return isPrimitive(type) ? value : undefined;
  const coding = codingOf(value.coding?.[0]);
  return coding && { coding: [coding] };
}

function byElement(fitting: Fitting, list: Part, draft: Draft): Telling | undefined {
  const { random } = fitting;
  const type = typeOf(list.items);
  if (!type || list.types[0] === "Resource") return undefined;
  const scope = list.scopeOf(type);
  const route = isPrimitive(type) ? [] : routeFrom(fitting, scope, list.items, random.pick([0, 1, 1, 3]));
  const whole = follow(scope, list.items, route);
  if (hasLiteral(draft) || whole.some((_, depth) => draftAt(draft, whole.slice(0, depth + 1)).isUsed))
    return undefined;
  const last = whole.at(-1);
  const path = whole.map(stemOf).join(".") || "$this";
  const endOf = (item: Item): Item[] =>
    last ? (follow(scope, [item], route)[route.length - 1]?.items ?? []) : [item];
  const stateAtEnd = ({ layer }: Fitting, slice: Draft, statement: object) =>
    draftAt(slice, whole).state(layer, statement);

  const cast = last && isChoice(last) && random.chance(0.5) ? typeOf(last.items) : undefined;
  if (last && isChoice(last) && !cast)
    return {
      discriminator: { type: "type", path },
      keyOf: (item) => (endOf(item).length === 1 ? endOf(item)[0]!.type : undefined),
      state: (fitting, slice, [item]) =>
        stateAtEnd(fitting, slice, {
          type: last.definition.type.filter(({ code }: any) => code === endOf(item!)[0]!.type),
        }),
    };
  if (last && !cast && route.length === 1 && last.definition.min === 0 && random.chance(0.25))
    return {
      discriminator: { type: "exists", path },
      keyOf: (item) => String(endOf(item).length > 0),
      state: (fitting, slice, [item]) =>
        stateAtEnd(fitting, slice, endOf(item!).length > 0 ? { min: 1 } : { max: "0" }),
    };
  const way = random.pick(["pattern", "pattern", "fixed", "binding"]);
  const valueOf = (item: Item): unknown => {
    const [end, ...others] = endOf(item);
    if (!end || others.length > 0 || !isLiteral(end) || essenceOf(end) === undefined) return undefined;
    return way === "fixed" ? end.value : essenceOf(end);
  };
  return {
    discriminator: {
      type: way === "pattern" ? random.pick(["pattern", "value"]) : "value",
      path: cast ? path + random.pick([`.ofType(${cast})`, ""]) : path,
    },
    keyOf: (item) => (valueOf(item) === undefined ? undefined : print(essenceOf(endOf(item)[0]!))),
    state(fitting, slice, items) {
      const [end] = endOf(items[0]!) as [Item];
      const isAlike = items.every((item) => print(valueOf(item)) === print(valueOf(items[0]!)));
      const binding =
        way === "binding" &&
        /^Cod/.test(end.type) &&
        bindingFor([end], fitting.newName(), fitting.definitions);
      const literal =
        way === "fixed" && isAlike
          ? { [`fixed${capital(end.type)}`]: end.value }
          : { [`pattern${capital(end.type)}`]: essenceOf(end) };
      stateAtEnd(fitting, slice, {
        ...(last && fitting.random.chance(0.7) ? { min: 1 } : {}),
        ...(cast ? types(cast) : {}),
        ...(binding ? { binding } : literal),
      });
    },
  };
}

const draftAt = (draft: Draft, parts: Part[]): Draft =>
  parts.reduce((above, part) => above.child(part), draft);

/** By the type or the profile of a resource that the item is, or holds. */
function byResource({ random }: Fitting, list: Part, draft: Draft): Telling | undefined {
  const isOwn = list.types[0] === "Resource";
  const type = typeOf(list.items);
  if (!isOwn && (!type || isPrimitive(type))) return undefined;
  const holderOf = (items: Item[]) =>
    partsOf(list.scopeOf(type!), items).find((part) => part.types[0] === "Resource" && !isList(part));
  const holder = isOwn ? undefined : holderOf(list.items);
  if (isOwn ? draft.said.type : !holder || draft.child(holder).isUsed) return undefined;
  const resourcesOf = (items: Item[]) => (isOwn ? items : holderOf(items)!.items);
  const isByProfile = random.chance(0.5);
  return {
    discriminator: { type: isByProfile ? "profile" : "type", path: holder?.name ?? "$this" },
    keyOf: (item) => resourcesOf([item])[0]?.type,
    state(fitting, slice, items) {
      const resources = resourcesOf(items);
      const code = resources[0]!.type;
      const statement =
        isByProfile || fitting.random.chance(0.3)
          ? { type: [{ code, profile: [profileOf(fitting, code, resources)] }] }
          : types(code);
      (holder ? slice.child(holder) : slice).state(fitting.layer, statement);
    },
  };
}

/** By the type or the profile of the contained resource that a reference points to. */
function byTarget({ random }: Fitting, list: Part, draft: Draft): Telling | undefined {
  if (typeOf(list.items) !== "Reference" || draft.said.type) return undefined;
  const allowed: string[] = list.definition.type[0].targetProfile ?? [];
  const targetOf = (item: Item) => allowed.find((url) => url.endsWith(`/${containedFor(item)?.type}`));
  const type = random.pick(["type", "profile"]);
  return {
    discriminator: { type, path: random.pick(["resolve()", "$this.resolve()"]) },
    keyOf: targetOf,
    state(fitting, slice, items) {
      const targets = items.map((item) => containedFor(item)!);
      const url = type === "type" ? targetOf(items[0]!) : profileOf(fitting, targets[0]!.type, targets);
      slice.state(fitting.layer, { type: [{ code: "Reference", targetProfile: [url] }] });
    },
  };
}

/** Slices a list, or adds a slice to one that is sliced. */
export const slicing: Rule = (fitting, draft, list) => {
  const { random, layer } = fitting;
  if (draft.addSlice) return draft.addSlice(fitting);
  if (!isList(list) || list.items.length === 0 || /xtension$/.test(list.name)) return false;
  const tellings = Array.from({ length: random.chance(0.15) ? 2 : 1 }, () =>
    random.pick([byElement, byElement, byResource, byTarget])(fitting, list, draft),
  ).filter((telling) => telling !== undefined);
  const [first, second] = tellings.map(({ discriminator }) => discriminator.path);
  if (
    !first ||
    (second && [first, second].some((path, at, both) => path === "$this" || path.startsWith(both[1 - at]!)))
  )
    return false;
  const groups = new Map<string, Item[]>();
  for (const item of list.items) {
    const keys = tellings.map(({ keyOf }) => keyOf(item));
    if (!keys.includes(undefined)) groups.set(keys.join(), [...(groups.get(keys.join()) ?? []), item]);
  }
  const left = [...groups.values()];
  if (left.length === 0) return false;

  const addSlice = (fitting: Fitting): boolean => {
    const items = left.shift();
    if (!items) return false;
    const counts = countsOf(list, items);
    const slice = draft.slice(fitting.newName(), items);
    slice.state(fitting.layer, {
      min: fitting.random.pick([0, Math.min(...counts)]),
      max: fitting.random.pick([draft.said.max ?? "*", String(Math.max(...counts))]),
    });
    for (const telling of tellings) telling.state(fitting, slice, items);
    return true;
  };
  for (let count = 1 + random.below(3); count > 0; count--) addSlice(fitting);
  const isWhole = draft.slices.flatMap(({ items }) => items).length === list.items.length;
  // The validator passes over openAtEnd, which could not be told from a fault of ours where no rule is reported.
  const rules = random.pick([
    "open",
    "open",
    isWhole ? "closed" : "open",
    fitting.isNamed ? "open" : "openAtEnd",
  ]);
  draft.addSlice = rules === "open" ? addSlice : () => false;
  return draft.state(layer, {
    slicing: {
      discriminator: tellings.map(({ discriminator }) => discriminator),
      rules,
      ordered: rules === "openAtEnd" || random.chance(0.2),
    },
  });
};
