import type { ElementDefinition } from "fhir/r4.js";
import { InputError } from "../errors.js";
import type { Definition } from "../load/library.js";

export type Source = Definition<"StructureDefinition">;

/** What one StructureDefinition says about one element, and about those below it. */
export interface Rules {
  readonly source: Source;
  readonly id: string;
  /** The names that lead from the root to here, without slices. */
  readonly names: readonly string[];
  /** Empty where the differential skips an element on its way to a deeper one. */
  readonly statements: ElementDefinition[];
  readonly children: Map<string, Rules>;
  /** By their own name: a reslice `a/b` is the slice `b` of the slice `a`. */
  readonly slices: Map<string, Rules>;
}

export function brokenDefinition(rules: Pick<Rules, "source" | "id">, reason: string): InputError {
  return new InputError(reason, { file: rules.source.file, element: rules.id });
}

/** Whether a definition declares a new type, rather than constraining one. */
export function declaresType({ resource }: Source): boolean {
  if (resource.derivation) return resource.derivation === "specialization";
  return resource.kind === "logical" || !resource.baseDefinition;
}

/** Arranges a differential's flat list as a tree. A snapshot reads as a differential that restates everything. */
export function readDifferential(source: Source, fromSnapshot: boolean = false): Rules {
  const { differential, snapshot, type, name } = source.resource;
  const elements = (fromSnapshot ? undefined : differential?.element) ?? snapshot?.element ?? [];
  if (!Array.isArray(elements))
    throw new InputError("differential.element must be a list", { file: source.file });
  const rootName = typeof elements[0]?.path === "string" ? elements[0].path.split(".")[0] : undefined;
  const root = emptyRules(source, rootName ?? type ?? name, []);
  elements.forEach((element, index) => {
    checkSyntax(element, source, index);
    if (element.path.split(".")[0] !== root.id) {
      throw brokenDefinition(
        { source, id: element.id ?? element.path },
        `the path must start with ${root.id}`,
      );
    }
  });
  const places = placesByIds(elements) ?? placesByOrder(elements);
  elements.forEach((element, index) => places[index]?.reduce(descend, root).statements.push(element));
  return root;
}

interface Step {
  name: string;
  slice: string | undefined;
}

function namesOf(element: ElementDefinition): string[] {
  return element.path.split(".").slice(1);
}

/**
 * Ids tell which slices an element is in, even where those slices are not restated. HL7's tools ignore
 * them, so authors leave wrong ones in their sources: they count only if all of them make sense.
 */
function placesByIds(elements: readonly ElementDefinition[]): Step[][] | undefined {
  if (new Set(elements.map(({ id }) => id)).size < elements.length) return undefined;
  const places = elements.map(stepsOfId);
  if (!places.every((steps) => steps !== undefined)) return undefined;
  const isUnnamedSlice = (element: ElementDefinition, index: number): boolean => {
    const last = places[index]?.at(-1);
    return last?.slice !== undefined && !element.sliceName && !last.name.endsWith("[x]");
  };
  return elements.some(({ sliceName }) => sliceName) && elements.some(isUnnamedSlice) ? undefined : places;
}

function stepsOfId(element: ElementDefinition): Step[] | undefined {
  const names = namesOf(element);
  const steps = element.id
    ?.split(".")
    .slice(1)
    .map((segment): Step => {
      const [name = "", ...slice] = segment.split(":");
      return { name, slice: slice.join(":") || undefined };
    });
  if (steps?.length !== names.length) return undefined;
  const last = steps.at(-1);
  if (last && element.sliceName && last.slice !== element.sliceName) return undefined;
  const isVariant = (choice: string, variant: string): boolean =>
    choice.endsWith("[x]") && variant.startsWith(choice.slice(0, -3));
  for (const [index, step] of steps.entries()) {
    const name = names[index] ?? "";
    if (step.name === name) continue;
    if (isVariant(step.name, name)) step.slice ??= name;
    else if (!isVariant(name, step.name)) return undefined;
  }
  return steps;
}

/** By order alone, an element belongs to the slices that those before it opened. */
function placesByOrder(elements: readonly ElementDefinition[]): Step[][] {
  let previous: Step[] = [];
  return elements.map((element) => {
    let shared = true;
    return (previous = namesOf(element).map((name, index, names) => {
      shared &&= previous[index]?.name === name;
      const inherited = shared ? previous[index]?.slice : undefined;
      return { name, slice: index === names.length - 1 ? element.sliceName : inherited };
    }));
  });
}

function descend(parent: Rules, { name, slice }: Step): Rules {
  const names = [...parent.names, name];
  const enter = (map: Map<string, Rules>, key: string, id: string): Rules => {
    const rules = map.get(key) ?? emptyRules(parent.source, id, names);
    map.set(key, rules);
    return rules;
  };
  let rules = enter(parent.children, name, `${parent.id}.${name}`);
  slice?.split("/").forEach((part, index) => {
    rules = enter(rules.slices, part, `${rules.id}${index === 0 ? ":" : "/"}${part}`);
  });
  return rules;
}

function emptyRules(source: Source, id: string, names: readonly string[]): Rules {
  return { source, id, names, statements: [], children: new Map(), slices: new Map() };
}

const DISCRIMINATOR_TYPES = ["value", "exists", "pattern", "type", "profile", "position"];

function checkSyntax(element: ElementDefinition, source: Source, index: number): void {
  const id = [element?.id, element?.path].find((text) => typeof text === "string") ?? `element ${index + 1}`;
  const expect = (holds: boolean, reason: string): void => {
    if (!holds) throw brokenDefinition({ source, id }, reason);
  };
  const isText = (value: unknown): boolean => value === undefined || typeof value === "string";
  const isList = <Item>(list: Item[] | undefined, test: (item: Item) => boolean): boolean =>
    list === undefined || (Array.isArray(list) && list.every((item) => item !== null && test(item)));
  const isOneOf = (value: string | undefined, values: string[]): boolean =>
    value === undefined || values.includes(value);

  expect(typeof element?.path === "string" && element.path !== "", "the element has no path");
  const { min, max, type, constraint, slicing, binding } = element;
  for (const key of ["id", "sliceName", "short", "definition", "contentReference"] as const) {
    expect(isText(element[key]), `${key} must be a string`);
  }
  expect(min === undefined || (Number.isInteger(min) && min >= 0), "min must be a whole number, 0 or more");
  expect(max === undefined || /^(\*|\d+)$/.test(String(max)), 'max must be a whole number or "*"');
  expect(
    isList(
      type,
      (use) => isText(use.code) && isList(use.profile, isText) && isList(use.targetProfile, isText),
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
