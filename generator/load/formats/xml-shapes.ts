import type * as fhir from "fhir/r4.js";
import { CORE_STRUCTURES, corePackage } from "../core.js";

/** What XML does not say about a property, and JSON must. */
export interface Property {
  /** Its place in the XML order. The variants of a choice share one. */
  readonly order: number;
  readonly repeats: boolean;
  readonly isAttribute: boolean;
  /** A type's name, or the path of the backbone element that defines the children. */
  readonly type: string;
}

/** The properties of a type or backbone element, by JSON name. */
export type Shape = ReadonlyMap<string, Property>;

const shapes = new Map<string, Shape>();

function structureOf(type: string): fhir.StructureDefinition | undefined {
  const structure = corePackage().find("StructureDefinition", CORE_STRUCTURES + type)[0]?.resource;
  return structure?.derivation === "constraint" ? undefined : structure;
}

export function isResourceType(name: string): boolean {
  const structure = structureOf(name);
  return structure?.kind === "resource" && !structure.abstract;
}

/** R4 starts the names of primitive types, and no others, in lower case. */
export function isPrimitive(type: string): boolean {
  return /^[a-z]/.test(type);
}

/** The shape of a type such as `HumanName`, or of a backbone element such as `Patient.contact`. */
export function shapeOf(path: string): Shape {
  let shape = shapes.get(path);
  if (!shape) shapes.set(path, (shape = buildShape(path)));
  return shape;
}

function buildShape(path: string): Shape {
  const [type = ""] = path.split(".");
  const structure = structureOf(type);
  const elements = structure?.differential?.element ?? [];
  const base =
    path === type
      ? structure?.baseDefinition?.slice(CORE_STRUCTURES.length)
      : elements.find((element) => element.path === path)?.type?.[0]?.code;
  const shape = new Map(base === undefined ? [] : shapeOf(base));

  for (const element of elements) {
    const name = element.path.slice(path.length + 1);
    if (!element.path.startsWith(`${path}.`) || name.includes(".")) continue;
    const common = {
      order: shape.size,
      repeats: element.max !== "1",
      isAttribute: element.representation?.includes("xmlAttr") ?? false,
    };
    if (element.contentReference) shape.set(name, { ...common, type: element.contentReference.slice(1) });
    for (const { code } of element.type ?? []) {
      const variant = name.replace("[x]", code.charAt(0).toUpperCase() + code.slice(1));
      const isBackbone = code === "BackboneElement" || code === "Element";
      shape.set(variant, { ...common, type: isBackbone ? element.path : code });
    }
  }
  return shape;
}
