import type { ElementDefinition } from "fhir/r4.js";
import { InputError } from "../errors.js";
import type { Fault } from "./faults.js";
import { noteLeftOut, withRemains } from "./left-out.js";
import type { Rules, Source } from "./rules.js";
import { elementsOf, malformedIn, placeProblem } from "./syntax.js";

export type { Rules, Source };

export function brokenDefinition(rules: Pick<Rules, "source" | "id">, reason: string): InputError {
  return new InputError(reason, { file: rules.source.file, element: rules.id });
}

const ABSTRACT_BASE =
  /^http:\/\/hl7\.org\/fhir\/StructureDefinition\/(Base|Element|BackboneElement|DataType|BackboneType)(\||$)/;

/** Whether a definition declares a new type, rather than constraining one. */
export function declaresType({ resource }: Source): boolean {
  // Editors have marked new logical models as constraints on Element, which has nothing to constrain.
  if (resource.kind === "logical" && ABSTRACT_BASE.test(String(resource.baseDefinition))) return true;
  if (resource.derivation) return resource.derivation === "specialization";
  return resource.kind === "logical" || !resource.baseDefinition;
}

/** Without these, an element that a new type declares has no known form in JSON. */
const DECLARING = ["max", "type", "contentReference"];

/**
 * Arranges a differential's flat list as a tree, without what is malformed in it. A snapshot reads as a
 * differential that restates everything.
 */
export function readDifferential(
  source: Source,
  fromSnapshot: boolean,
  report: (fault: Fault) => void,
): Rules {
  const { resource, file } = source;
  const stated = fromSnapshot ? [] : elementsOf(resource, "differential", file);
  const listed = stated.length > 0 ? stated : elementsOf(resource, "snapshot", file);
  const root = emptyRules(source, rootNameOf(source, listed), [], undefined);
  const placed = listed.filter((element, index) => {
    const reason = placeProblem(element, root.id);
    if (reason === undefined) return true;
    const id =
      [element?.id, element?.path].find((text) => typeof text === "string") ?? `element ${index + 1}`;
    // The rules that follow a lost slice would bind every item, and a type without an element would refuse it.
    if (element?.sliceName !== undefined || declaresType(source))
      throw brokenDefinition({ source, id }, reason);
    report(noteLeftOut({ rules: emptyRules(source, id, [], root), reason }));
    return false;
  });

  const malformed = placed.map(malformedIn);
  const elements = placed.map((element, index) =>
    (malformed[index] ?? []).reduce(
      (rest, { property, remains }) => withRemains(rest, { [property]: remains }),
      element,
    ),
  );
  const places = placesByIds(elements) ?? placesByOrder(elements);
  elements.forEach((statement, index) => {
    const rules = (places[index] ?? []).reduce(descend, root);
    rules.statements.push(statement);
    for (const { property, reason, remains } of malformed[index] ?? []) {
      if (declaresType(source) && DECLARING.includes(property)) throw brokenDefinition(rules, reason);
      report(noteLeftOut({ rules, reason, statement, remains: { [property]: remains } }));
    }
  });
  return root;
}

function rootNameOf(
  { resource: { type, name }, file }: Source,
  elements: readonly ElementDefinition[],
): string {
  const starts = elements.flatMap(
    (element) => (typeof element?.path === "string" && element.path.split(".")[0]) || [],
  );
  const rootName: unknown = starts.includes(type) ? type : (starts[0] ?? type ?? name);
  if (typeof rootName !== "string") throw new InputError("it must name a type", { file, element: "type" });
  return rootName;
}

export interface Step {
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

export function descend(parent: Rules, { name, slice }: Step): Rules {
  const names = [...parent.names, name];
  const enter = (map: Map<string, Rules>, key: string, id: string): Rules => {
    const rules = map.get(key) ?? emptyRules(parent.source, id, names, parent);
    map.set(key, rules);
    return rules;
  };
  let rules = enter(parent.children, name, `${parent.id}.${name}`);
  slice?.split("/").forEach((part, index) => {
    rules = enter(rules.slices, part, `${rules.id}${index === 0 ? ":" : "/"}${part}`);
  });
  return rules;
}

function emptyRules(source: Source, id: string, names: readonly string[], parent: Rules | undefined): Rules {
  return { source, id, names, parent, leftOut: [], statements: [], children: new Map(), slices: new Map() };
}
