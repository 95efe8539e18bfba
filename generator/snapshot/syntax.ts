// The JSON shape of a differential's elements.
import type { ElementDefinition, StructureDefinition } from "fhir/r4.js";
import { InputError } from "../errors.js";
import { isObject, own } from "../runtime/values.js";

const MAX_DEPTH = 64;

/** The list of a differential or snapshot. Its items may have any shape. */
export function elementsOf(
  resource: StructureDefinition,
  part: "differential" | "snapshot",
  file: string,
): readonly ElementDefinition[] {
  const holder = resource[part];
  if (holder === undefined) return [];
  if (!isObject(holder))
    throw new InputError("it must be an object with a list named element", { file, element: part });
  const { element: elements = [] } = holder as { element?: ElementDefinition[] };
  if (!Array.isArray(elements))
    throw new InputError("it must be a list", { file, element: `${part}.element` });
  return elements;
}

/** Why an element has no place in the tree that starts at `rootName`, if it has none. */
export function placeProblem(element: ElementDefinition, rootName: string): string | undefined {
  if (typeof element?.path !== "string" || element.path === "") return "the element has no path";
  const names = element.path.split(".");
  if (names[0] !== rootName) return `the path must start with ${rootName}`;
  const depth = names.length + String(element.sliceName).split("/").length;
  if (depth > MAX_DEPTH) return `elements and reslices nest more than ${MAX_DEPTH} deep`;
  return isText(element.sliceName) ? undefined : "sliceName must be a string";
}

/** A property of an element that does not have the JSON shape of its type. */
export interface Malformed {
  readonly property: string;
  readonly reason: string;
  /** The part of it that can be used. */
  readonly remains: unknown;
}

const DISCRIMINATOR_TYPES = ["value", "exists", "pattern", "type", "profile", "position"];

/** No path is written so, and the slices that it discriminates are therefore not checked. */
const UNREADABLE_DISCRIMINATOR = { type: "value", path: "(unreadable)" };

const isText = (value: unknown): boolean => value === undefined || typeof value === "string";
const isFlag = (value: unknown): boolean => value === undefined || typeof value === "boolean";
const isCount = (value: number | undefined): boolean =>
  value === undefined || (Number.isInteger(value) && value >= 0);
const isOneOf = (value: string | undefined, values: string[]): boolean =>
  value === undefined || values.includes(value);

function isList<Item>(list: Item[] | undefined, test: (item: Item) => boolean): boolean {
  return list === undefined || (Array.isArray(list) && list.every((item) => item !== null && test(item)));
}

export function malformedIn(element: ElementDefinition): Malformed[] {
  const found: Malformed[] = [];
  const expect = (property: string, holds: boolean, demand: string, remains?: unknown): void => {
    if (!holds) found.push({ property, reason: `${property} must be ${demand}`, remains });
  };
  const { max, type, constraint, binding } = element;
  for (const key of ["id", "short", "definition", "contentReference"] as const)
    expect(key, isText(element[key]), "a string");
  for (const key of ["mustSupport", "isModifier", "mustHaveValue"])
    expect(key, isFlag(own(element, key)), "true or false");
  expect(
    "valueAlternatives",
    isList(own(element, "valueAlternatives") as unknown[] | undefined, isText),
    "a list of URLs",
  );
  for (const key of ["min", "maxLength"] as const)
    expect(key, isCount(element[key]), "a whole number, 0 or more");
  expect("max", max === undefined || /^(\*|\d+)$/.test(String(max)), 'a whole number or "*"');
  expect(
    "type",
    isList(
      type,
      (use) =>
        isObject(use) &&
        isText(use.code) &&
        [use.profile, use.targetProfile, use.aggregation].every((list) => isList<string>(list, isText)),
    ),
    "a list of { code, profile, targetProfile }, the last two being lists of URLs",
  );
  const isInvariant = (rule: NonNullable<typeof constraint>[number]): boolean =>
    typeof rule?.key === "string" && isText(rule.expression) && isText(rule.human);
  expect(
    "constraint",
    isList(constraint, isInvariant),
    "a list of invariants, each with a key",
    Array.isArray(constraint) ? constraint.filter(isInvariant) : undefined,
  );
  expect(
    "binding",
    binding === undefined ||
      (isObject(binding) &&
        isOneOf(binding.strength, ["required", "extensible", "preferred", "example"]) &&
        isText(binding.valueSet)),
    "an object with a value set URL and one of the strengths required, extensible, preferred and example",
  );
  const isAddition = (item: unknown): boolean =>
    ["purpose", "valueSet"].every((key) => typeof own(item, key) === "string");
  const additional = own(binding, "additional") as unknown[] | undefined;
  if (!isList(additional, isAddition) && !found.some(({ property }) => property === "binding")) {
    const remains = {
      ...binding,
      additional: Array.isArray(additional) ? additional.filter(isAddition) : [],
    };
    const reason = "binding.additional must be a list of objects, each with a purpose and a valueSet";
    found.push({ property: "binding", reason, remains });
  }
  return [...found, ...malformedSlicing(element)];
}

function malformedSlicing({ slicing, path }: ElementDefinition): Malformed[] {
  if (slicing === undefined) return [];
  const { discriminator, rules, ordered } = (isObject(slicing) ? slicing : {}) as Partial<typeof slicing>;
  const hasDiscriminators =
    isObject(slicing) &&
    isList(discriminator, (item) => DISCRIMINATOR_TYPES.includes(item.type) && typeof item.path === "string");
  const hasRules = isOneOf(rules, ["open", "closed", "openAtEnd"]);
  if (hasDiscriminators && hasRules && isFlag(ordered)) return [];
  // Extensions go by their URL and choices by their type, with or without a discriminator.
  const fallback = /(\.extension|\.modifierExtension|\[x\])$/.test(path)
    ? undefined
    : [UNREADABLE_DISCRIMINATOR];
  const remains = {
    discriminator: hasDiscriminators ? discriminator : fallback,
    rules: hasRules ? rules : undefined,
    ordered: ordered === true,
  };
  const reason = !isObject(slicing)
    ? "slicing must be an object"
    : !hasDiscriminators
      ? "each discriminator needs a path and one of the types value, exists, pattern, type, profile and position"
      : !hasRules
        ? "slicing.rules must be open, closed or openAtEnd"
        : "slicing.ordered must be true or false";
  return [{ property: "slicing", reason, remains }];
}
