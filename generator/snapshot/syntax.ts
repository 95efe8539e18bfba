import type { ElementDefinition, StructureDefinition } from "fhir/r4.js";
import { InputError } from "../errors.js";
import { isObject } from "../runtime/values.js";

const MAX_DEPTH = 64;

/** The elements of a differential or snapshot, once it is sure that they have the JSON shape of their type. */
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
  elements.forEach((element, index) => checkElement(element, file, index));
  return elements;
}

const DISCRIMINATOR_TYPES = ["value", "exists", "pattern", "type", "profile", "position"];

function checkElement(element: ElementDefinition, file: string, index: number): void {
  const id = [element?.id, element?.path].find((text) => typeof text === "string") ?? `element ${index + 1}`;
  const expect = (holds: boolean, reason: string): void => {
    if (!holds) throw new InputError(reason, { file, element: id });
  };
  const isText = (value: unknown): boolean => value === undefined || typeof value === "string";
  const isList = <Item>(list: Item[] | undefined, test: (item: Item) => boolean): boolean =>
    list === undefined || (Array.isArray(list) && list.every((item) => item !== null && test(item)));
  const isOneOf = (value: string | undefined, values: string[]): boolean =>
    value === undefined || values.includes(value);

  expect(typeof element?.path === "string" && element.path !== "", "the element has no path");
  const depth = element.path.split(".").length + String(element.sliceName).split("/").length;
  expect(depth <= MAX_DEPTH, `elements and reslices nest more than ${MAX_DEPTH} deep`);
  const { min, max, type, constraint, slicing, binding } = element;
  for (const key of ["id", "sliceName", "short", "definition", "contentReference"] as const) {
    expect(isText(element[key]), `${key} must be a string`);
  }
  for (const key of ["slicing", "binding"] as const) {
    expect(element[key] === undefined || isObject(element[key]), `${key} must be an object`);
  }
  for (const key of ["mustSupport", "isModifier"] as const) {
    expect(element[key] === undefined || typeof element[key] === "boolean", `${key} must be true or false`);
  }
  expect(min === undefined || (Number.isInteger(min) && min >= 0), "min must be a whole number, 0 or more");
  expect(max === undefined || /^(\*|\d+)$/.test(String(max)), 'max must be a whole number or "*"');
  expect(
    isList(
      type,
      (use) =>
        isObject(use) &&
        isText(use.code) &&
        [use.profile, use.targetProfile, use.aggregation].every((list) => isList<string>(list, isText)),
    ),
    "type must be a list of { code, profile, targetProfile }, the last two being lists of URLs",
  );
  expect(
    isList(
      constraint,
      (rule) => typeof rule.key === "string" && isText(rule.expression) && isText(rule.human),
    ),
    "constraint must be a list of invariants, each with a key",
  );
  expect(
    isList(
      slicing?.discriminator,
      (item) => DISCRIMINATOR_TYPES.includes(item.type) && typeof item.path === "string",
    ),
    "each discriminator needs a path and one of the types value, exists, pattern, type and profile",
  );
  expect(
    isOneOf(slicing?.rules, ["open", "closed", "openAtEnd"]),
    "slicing.rules must be open, closed or openAtEnd",
  );
  expect(
    isOneOf(binding?.strength, ["required", "extensible", "preferred", "example"]) &&
      isText(binding?.valueSet),
    "a binding needs a value set URL and one of the strengths required, extensible, preferred and example",
  );
}
