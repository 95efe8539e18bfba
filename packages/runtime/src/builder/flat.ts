// Extensions as their flat values: what their setters take, and what `value()` and `update()` give.
import { isObject, itemsOf, own, type JsonObject } from "../json.js";
import { derive } from "./copy.js";
import { partsOf, type NamedPart, type Part, type Plan } from "./plan.js";
import { belongsTo } from "./complete.js";

/** What it takes to read an item as its setter takes it. */
export type FlatForm = Pick<Part, "flat" | "plan">;

/** The parts of a complex extension. */
export function flatParts(plan: Plan): NamedPart[] {
  return [...partsOf(plan).values()].filter(({ slice, key, on }) => slice && key === "extension" && !on);
}

/** The part of a complex extension that one of its inner extensions is. A reslice wins over its slice. */
export function partOf(inner: unknown, plan: Plan, extension: JsonObject): NamedPart | undefined {
  return flatParts(plan).findLast((part) => belongsTo(inner, part, extension));
}

/** An item as its setter takes it. That is the item itself, unless it is an extension. */
export function flatValue(item: unknown, { flat, plan }: FlatForm): unknown {
  if (flat === undefined || !isObject(item)) return item;
  if (typeof flat === "string") return own(item, flat);
  if (!flat || !plan) return withoutUrl(item);
  return Object.fromEntries(
    flatParts(plan).flatMap((part) => {
      const items = itemsOf(item.extension).filter((inner) => partOf(inner, plan, item) === part);
      const values = flatValues(items, part);
      return values.length > 0 ? [[part.name, part.single ? values[0] : values]] : [];
    }),
  );
}

/** An extension that stands without its value, with only a reason for that, is left out. */
export function flatValues(items: readonly unknown[], form: FlatForm): unknown[] {
  return items.map((item) => flatValue(item, form)).filter((value) => value !== undefined);
}

function withoutUrl(extension: JsonObject): JsonObject {
  const rest: Record<string, unknown> = derive(extension, {});
  delete rest.url;
  return rest;
}
