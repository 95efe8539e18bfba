import type { ElementDefinition } from "fhir/r4.js";
import { InputError } from "../errors.js";
import type { Definition } from "../load/library.js";
import { elementsOf } from "./syntax.js";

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

const ABSTRACT_BASE = /^http:\/\/hl7\.org\/fhir\/StructureDefinition\/(Base|Element|BackboneElement)(\||$)/;

/** Whether a definition declares a new type, rather than constraining one. */
export function declaresType({ resource }: Source): boolean {
  // Editors have marked new logical models as constraints on Element, which has nothing to constrain.
  if (resource.kind === "logical" && ABSTRACT_BASE.test(String(resource.baseDefinition))) return true;
  if (resource.derivation) return resource.derivation === "specialization";
  return resource.kind === "logical" || !resource.baseDefinition;
}

/** Arranges a differential's flat list as a tree. A snapshot reads as a differential that restates everything. */
export function readDifferential(source: Source, fromSnapshot: boolean = false): Rules {
  const { resource, file } = source;
  const stated = fromSnapshot ? [] : elementsOf(resource, "differential", file);
  const elements = stated.length > 0 ? stated : elementsOf(resource, "snapshot", file);
  const rootName = elements[0]?.path.split(".")[0] ?? resource.type ?? resource.name;
  if (typeof rootName !== "string") throw new InputError("it must name a type", { file, element: "type" });
  const root = emptyRules(source, rootName, []);
  for (const { id, path } of elements) {
    if (path.split(".")[0] !== root.id)
      throw brokenDefinition({ source, id: id ?? path }, `the path must start with ${root.id}`);
  }
  const places = placesByIds(elements) ?? placesByOrder(elements);
  elements.forEach((element, index) => places[index]?.reduce(descend, root).statements.push(element));
  return root;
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
