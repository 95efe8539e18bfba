import type * as fhir from "fhir/r4.js";
import type * as SushiModule from "fsh-sushi";
import { CORE_STRUCTURES } from "../core.js";

type Sushi = typeof SushiModule;
type Fisher = SushiModule.fhirdefs.FHIRDefinitions;
type Structure = SushiModule.fhirtypes.StructureDefinition;
type Element = SushiModule.fhirtypes.ElementDefinition;

/**
 * SUSHI refuses a parent that has no snapshot, and packages that were made from sources have none. This one
 * only has to let SUSHI find elements: what igsmith checks is derived from differentials in a later stage.
 */
export function withSnapshot(
  sushi: Sushi,
  structure: fhir.StructureDefinition,
  fisher: Fisher,
): fhir.StructureDefinition {
  const { baseDefinition, derivation } = structure;
  const parent = baseDefinition
    ? (fisher.fishForFHIR(baseDefinition) as fhir.StructureDefinition | undefined)
    : undefined;
  if (derivation !== "constraint")
    return { ...structure, snapshot: { element: specialize(structure, parent, fisher) } };
  if (!parent?.snapshot) return structure;

  const tree = sushi.fhirtypes.StructureDefinition.fromJSON(structuredClone(parent));
  const sliceAt = new Map<string, string>();
  for (const { id, path, sliceName, constraint, extension, type, ...rules } of structure.differential
    ?.element ?? []) {
    // Without ids, an element belongs to the slices that were opened last.
    for (const key of sliceAt.keys()) if (`${key}.`.startsWith(`${path}.`)) sliceAt.delete(key);
    if (sliceName) sliceAt.set(path, sliceName);
    const implied = path
      .split(".")
      .map((name, index, names) =>
        [name, sliceAt.get(names.slice(0, index + 1).join(".")) ?? []].flat().join(":"),
      );
    const element = elementAt(tree, id?.split(".") ?? implied, fisher);
    if (!element) continue;
    Object.assign(element, structuredClone(rules));
    if (type) element.type = type.map((one) => sushi.fhirtypes.ElementDefinitionType.fromJSON(one));
    if (constraint) Object.assign(element, { constraint: [...(element.constraint ?? []), ...constraint] });
  }
  // Published profiles repeat the mappings of their parents, and SUSHI counts on it.
  const declared = [...(parent.mapping ?? []), ...(structure.mapping ?? [])];
  const mapping = [...new Map(declared.map((one) => [one.identity, one])).values()];
  return {
    ...structure,
    ...(mapping.length > 0 && { mapping }),
    snapshot: { element: tree.elements.map((element) => element.toJSON() as fhir.ElementDefinition) },
  };
}

/** Finds an element by the parts of its id, opening types and adding slices on the way. */
function elementAt(tree: Structure, [, ...parts]: string[], fisher: Fisher): Element | undefined {
  let element: Element | undefined = tree.elements[0];
  for (const part of parts) {
    if (!element) break;
    const [name = "", sliceName] = part.split(":");
    if (element.children(true).length === 0) element.unfold(fisher);
    const prefix: string = `${element.id}.`;
    element = tree.findElement(prefix + name);
    if (!element) element = variantOf(tree, prefix, name);
    else if (sliceName) element = sliceOf(tree, element, sliceName);
  }
  return element;
}

/** `valueQuantity` is short for the Quantity slice of `value[x]`. */
function variantOf(tree: Structure, prefix: string, name: string): Element | undefined {
  for (const { index } of name.matchAll(/[A-Z]/g)) {
    const choice = tree.findElement(`${prefix}${name.slice(0, index)}[x]`) as Element | undefined;
    const type = choice?.type?.find(({ code }) => code.toLowerCase() === name.slice(index).toLowerCase());
    if (!choice || !type) continue;
    // Inside a slice, R4's published snapshots narrow the choice and do not slice it.
    const narrows = !choice.slicing && (choice.type.length === 1 || prefix.includes(":"));
    return Object.assign(narrows ? choice : sliceOf(tree, choice, name), {
      type: [type],
    });
  }
  return undefined;
}

function sliceOf(tree: Structure, sliced: Element, name: string): Element {
  const existing = tree.findElement(`${sliced.id}:${name}`) as Element | undefined;
  if (existing) return existing;
  const cut = name.lastIndexOf("/");
  if (cut >= 0) return sliceOf(tree, sliced, name.slice(0, cut)).addSlice(name.slice(cut + 1));
  // Extensions and choices are sliced without saying so.
  const discriminator = sliced.path.endsWith("[x]")
    ? { type: "type", path: "$this" }
    : { type: "value", path: "url" };
  if (!sliced.slicing)
    Object.assign(sliced, { slicing: { discriminator: [discriminator], ordered: false, rules: "open" } });
  return sliced.addSlice(name);
}

/** A new type has its parent's elements and then its own, and each backbone element those of its type. */
function specialize(
  structure: fhir.StructureDefinition,
  parent: fhir.StructureDefinition | undefined,
  fisher: Fisher,
): fhir.ElementDefinition[] {
  const own = structure.differential?.element ?? [];
  const root = own[0]?.path.split(".")[0] ?? structure.type;
  const elements = new Map<string, fhir.ElementDefinition>();

  function inherit(from: fhir.StructureDefinition | undefined, under: string): void {
    for (const element of from?.snapshot?.element.slice(1) ?? []) {
      const [id, path] = [element.id ?? element.path, element.path].map((name) =>
        name.replace(/^[^.]+/, under),
      ) as [string, string];
      // In R4's published snapshots, only datatypes come with their extensions sliced.
      const { slicing, ...unsliced } = element;
      elements.set(id, { ...(structure.kind === "resource" ? unsliced : element), id, path });
    }
  }

  elements.set(root, { id: root, path: root, min: 0, max: "*", base: { path: root, min: 0, max: "*" } });
  inherit(parent, root);
  for (const element of own) {
    const { path, id = path, min = 0, max = "*" } = element;
    elements.set(id, { base: { path, min, max }, ...elements.get(id), ...element, id });
    const code = element.type?.[0]?.code;
    if (path !== root && (code === "BackboneElement" || code === "Element")) {
      inherit(fisher.fishForFHIR(CORE_STRUCTURES + code) as fhir.StructureDefinition | undefined, path);
    }
  }
  return [...elements.values()];
}
