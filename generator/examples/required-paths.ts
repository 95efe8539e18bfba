// The optional elements that an example needs all the same.
import { slicesOf } from "../model/queries.js";
import type { Condition, Field, Shape } from "../model/types.js";
import { isObject, itemsOf } from "../runtime/values.js";

/** Paths of JSON properties that have to be there. A step that is a URL means the extension with that URL. */
export type Demands = readonly (readonly string[])[];

/** What an item needs for the discriminators to find it in its slice. */
export function demandsOfCondition(condition: Condition): Demands {
  const below = (step: string, inner: Condition): Demands => [
    [step],
    ...demandsOfCondition(inner).map((path) => [step, ...path]),
  ];
  switch (condition.kind) {
    case "all":
      return condition.conditions.flatMap(demandsOfCondition);
    case "any":
      return condition.conditions.slice(0, 1).flatMap(demandsOfCondition);
    case "child":
      return below(condition.key, condition.condition);
    case "extension":
      return below(condition.url, condition.condition);
    default:
      return [];
  }
}

/** What a pattern brings along, which may have required elements of its own. */
export function demandsOfPattern(pattern: unknown): Demands {
  if (!isObject(pattern)) return [];
  return Object.entries(pattern).flatMap(([key, value]) => [
    [key],
    ...demandsOfPattern(itemsOf(value)[0]).map((path) => [key, ...path]),
  ]);
}

export function isDemanded(demands: Demands, step: string | undefined): boolean {
  return demands.some(([first]) => first === step);
}

export function demandsWithin(demands: Demands, step: string | undefined): Demands {
  return demands.flatMap(([first, ...rest]) => (first === step && rest.length > 0 ? [rest] : []));
}

/** The elements without which a value of a type says nothing. */
const ESSENCE: Readonly<Record<string, readonly string[]>> = {
  Coding: ["system", "code"],
  Identifier: ["system", "value"],
  ContactPoint: ["system", "value"],
  Quantity: ["value"],
  Reference: ["reference"],
  "Bundle.entry": ["fullUrl", "resource"],
};

/** The best element to give a value that would otherwise be empty. */
const FALLBACK = ["family", "city", "text", "title", "value"];

/** The fields to fill besides those for which `isThere` holds. FHIR has no empty objects. */
export function fillersOf(shape: Shape, isThere: (field: Field) => boolean, mayBeEmpty: boolean): Field[] {
  const allowed = shape.fields.filter(({ max, variants }) => max > 0 && variants.length > 0);
  const named = (name: string): Field[] => allowed.filter((field) => field.name === name);
  if (shape.type === "Extension") {
    if ([...named("value"), ...named("extension")].some(isThere)) return [];
    const hasParts = named("extension").some(({ variants }) =>
      variants.flatMap(slicesOf).some(({ max }) => max > 0),
    );
    return hasParts || named("value").length === 0 ? named("extension") : named("value");
  }
  const essence = Object.hasOwn(ESSENCE, shape.type) ? (ESSENCE[shape.type] ?? []).flatMap(named) : [];
  if (essence.length > 0) return essence.filter((field) => !isThere(field));
  if (mayBeEmpty || allowed.some((field) => field.name !== "id" && isThere(field))) return [];
  const content = allowed.filter(({ name }) => !/^(id|extension|modifierExtension)$/.test(name));
  const simple = content.filter(
    ({ variants, isModifier }) => !isModifier && variants[0]?.kind === "primitive",
  );
  return [...FALLBACK.flatMap(named), ...simple, ...content, ...named("extension")].slice(0, 1);
}
