import type { ElementDefinition, StructureDefinition } from "fhir/r4.js";
import { lazy } from "../common/lazy.js";
import { CORE_STRUCTURES } from "../load/core.js";
import type { FhirPathDialect } from "../versions/index.js";
import type { LiteralType } from "./syntax.js";

export type SystemType = LiteralType | "Quantity";

/** A FHIR type, an element with children of its own, or one of FHIRPath's System types. */
export interface Type {
  /** Such as `HumanName`, `Patient.contact` or `System.String`. */
  readonly name: string;
  /** What its values convert to, if it is a primitive or a quantity. */
  readonly system: SystemType | undefined;
  readonly isResource: boolean;
  readonly isAbstract: boolean;
  readonly base: Type | undefined;
  /** Its elements, inherited ones included. A choice goes by its name without `[x]`. */
  members(): ReadonlyMap<string, Member>;
}

export interface Member {
  readonly name: string;
  readonly repeats: boolean;
  readonly isChoice: boolean;
  /** `Element.id` and `Extension.url` have no `_name` sibling. */
  readonly isAttribute: boolean;
  /** Undefined if a definition is missing. */
  types(): readonly Type[] | undefined;
}

export interface Schema {
  type(codeOrUrl: string): Type | undefined;
  /** The names of the resources that implement a type. Undefined if it is no interface. */
  implementers(code: string): readonly string[] | undefined;
  readonly dialect: FhirPathDialect;
}

const SYSTEM_PREFIX = "http://hl7.org/fhirpath/System.";
const FHIR_TYPE = `${CORE_STRUCTURES}structuredefinition-fhir-type`;
const SYSTEM_NAMES = [
  "Boolean",
  "String",
  "Integer",
  "Decimal",
  "Date",
  "DateTime",
  "Time",
  "Quantity",
] as const;
const NO_MEMBERS: ReadonlyMap<string, Member> = new Map();

export const SYSTEM = Object.fromEntries(
  SYSTEM_NAMES.map((system): [SystemType, Type] => [
    system,
    {
      name: `System.${system}`,
      system,
      isResource: false,
      isAbstract: false,
      base: undefined,
      members: () => NO_MEMBERS,
    },
  ]),
) as Readonly<Record<SystemType, Type>>;

export function systemType(name: string): Type | undefined {
  return Object.values(SYSTEM).find((type) => type.system === name);
}

const CONVERSIONS: ReadonlyMap<string, SystemType> = new Map([
  ["boolean", "Boolean"],
  ["integer", "Integer"],
  ["integer64", "Integer"],
  ["decimal", "Decimal"],
  ["date", "Date"],
  ["dateTime", "DateTime"],
  ["instant", "DateTime"],
  ["time", "Time"],
  ["Quantity", "Quantity"],
]);

export function isPrimitiveType(type: Type): boolean {
  return type.system !== undefined && type.system !== "Quantity";
}

export function isSystemType(type: Type): boolean {
  return type.name.startsWith("System.");
}

export function isSubtype(type: Type | undefined, ancestor: Type): boolean {
  return type !== undefined && (type.name === ancestor.name || isSubtype(type.base, ancestor));
}

/** The JSON name of one variant of a choice. */
export function variantName(member: Member, type: Type): string {
  return member.name + type.name.charAt(0).toUpperCase() + type.name.slice(1);
}

/** The static types of FHIR and of logical models, each read from its differential when first needed. */
export function createSchema(
  lookup: (typeCodeOrUrl: string) => StructureDefinition | undefined,
  dialect: FhirPathDialect,
  implementers: Schema["implementers"] = () => undefined,
): Schema {
  const types = new Map<string, Type | undefined>();

  function type(codeOrUrl: string): Type | undefined {
    if (codeOrUrl.startsWith(SYSTEM_PREFIX)) return systemType(codeOrUrl.slice(SYSTEM_PREFIX.length));
    const key = codeOrUrl.startsWith(CORE_STRUCTURES) ? codeOrUrl.slice(CORE_STRUCTURES.length) : codeOrUrl;
    if (!types.has(key)) {
      // Set first, so that a definition which derives from itself ends the search.
      types.set(key, undefined);
      const definition = lookup(codeOrUrl);
      types.set(key, definition && typeOfDefinition(definition));
    }
    return types.get(key);
  }

  function typeOfDefinition(definition: StructureDefinition): Type | undefined {
    const base = definition.baseDefinition ? type(definition.baseDefinition) : undefined;
    if (
      definition.derivation === "constraint" &&
      (definition.kind !== "logical" || base?.isAbstract === false)
    ) {
      return base;
    }
    const elements = (definition.differential ?? definition.snapshot)?.element ?? [];
    const name = elements[0]?.path.split(".")[0] ?? definition.type;
    const isPrimitive = definition.kind === "primitive-type";
    return {
      name,
      system: CONVERSIONS.get(name) ?? base?.system ?? (isPrimitive ? "String" : undefined),
      isResource: definition.kind === "resource",
      isAbstract: definition.abstract,
      base,
      members: lazy(() => membersAt(name, isPrimitive ? [] : elements, base, definition.url)),
    };
  }

  function membersAt(
    path: string,
    elements: readonly ElementDefinition[],
    base: Type | undefined,
    url: string,
  ): ReadonlyMap<string, Member> {
    const members = new Map(base?.members());
    const below = elements.filter((element) => element.path.startsWith(`${path}.`));
    for (const element of below) {
      const step = element.path.slice(path.length + 1);
      if (step.includes(".") || element.sliceName) continue;
      const name = step.replace("[x]", "");
      const inherited = members.get(name);
      // R4 declares a resource's id as a string, and says in prose that it is an id.
      const stated = element.path === "Resource.id" ? { ...element, type: [{ code: "id" }] } : element;
      const declared = (): readonly Type[] | undefined => declaredTypes(stated, url) ?? inherited?.types();
      members.set(name, {
        name,
        repeats:
          inherited?.repeats ?? (element.max !== undefined && element.max !== "0" && element.max !== "1"),
        isChoice: name !== step,
        isAttribute: element.path === "Element.id" || element.path === "Extension.url",
        types: lazy(() => {
          if (name !== step || !below.some((other) => other.path.startsWith(`${element.path}.`)))
            return declared();
          const parent = declared()?.[0];
          const members = lazy(() => membersAt(element.path, below, parent, url));
          const system = parent?.system;
          return [
            { name: element.path, system, isResource: false, isAbstract: false, base: parent, members },
          ];
        }),
      });
    }
    return members;
  }

  const following = new Set<ElementDefinition>();

  function declaredTypes(element: ElementDefinition, url: string): readonly Type[] | undefined {
    if (element.contentReference) {
      if (following.has(element)) return undefined;
      const [target, path = ""] = element.contentReference.split("#");
      following.add(element);
      const found = typesAt(type(target || url), path);
      following.delete(element);
      return found;
    }
    const found = element.type?.map(({ code, extension }) =>
      type(extension?.find((entry) => entry.url === FHIR_TYPE)?.valueUrl ?? code ?? ""),
    );
    return found?.length && found.every((entry) => entry !== undefined) ? [...new Set(found)] : undefined;
  }

  return { type, implementers, dialect };
}

/** The variant of a choice of `owner` that goes by this JSON name. */
export function findVariant(owner: Type, name: string): Type | undefined {
  return [...owner.members().values()]
    .filter((member) => member.isChoice && name.startsWith(member.name))
    .flatMap((member) => member.types()?.filter((type) => variantName(member, type) === name) ?? [])[0];
}

/** The types of the element at a path such as `Patient.contact.name`, whose first step is `root`. */
export function typesAt(root: Type | undefined, path: string): readonly Type[] | undefined {
  let types = root ? [root] : [];
  for (const step of path.split(".").slice(1)) {
    const name = step.replace(/:.*|\[x\]/g, "");
    types = types.flatMap((owner) => owner.members().get(name)?.types() ?? findVariant(owner, name) ?? []);
  }
  return types.length > 0 ? [...new Set(types)] : undefined;
}
