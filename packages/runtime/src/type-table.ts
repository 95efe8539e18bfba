// What JSON does not say of itself, and XML and JSON Schema need: the order and types of elements. Each FHIR
// version brings this as data.

/**
 * One row for each type and backbone element, such as `resource DomainResource: active boolean, name HumanName*`.
 * It has the base type, after `resource` for a resource that is not abstract, and then the elements that the
 * type adds. `*` marks a list, `@` an XML attribute, and `|` parts the types of a choice.
 */
export type TypeTable = Readonly<Record<string, string>>;

/** A JSON property of a type. */
export interface Property {
  /** The element's name, which ends in `[x]` for a choice. */
  readonly element: string;
  /** Its place in the XML order. The variants of a choice share one. */
  readonly order: number;
  readonly repeats: boolean;
  readonly isAttribute: boolean;
  /** A type's name, or the path of the backbone element that defines the children. */
  readonly type: string;
}

export interface Types {
  has(name: string): boolean;
  /** Whether this is the name of a resource that is not abstract. */
  isResource(name: string): boolean;
  /** The properties of a type such as `HumanName`, or of a backbone element such as `Patient.contact`, in order. */
  propertiesOf(type: string): ReadonlyMap<string, Property>;
}

/** FHIR starts the names of primitive types, and no others, in lower case. */
export function isPrimitiveType(type: string): boolean {
  return /^[a-z]/.test(type);
}

/** The JSON type of a primitive. */
export function jsonTypeOf(type: string): "boolean" | "number" | "string" {
  if (type === "boolean") return type;
  return /^(decimal|integer|positiveInt|unsignedInt)$/.test(type) ? "number" : "string";
}

/** Reads each row when it is first needed. */
export function typesFrom(rowOf: (name: string) => string | undefined): Types {
  const known = new Map<string, Map<string, Property>>();
  function propertiesOf(name: string): Map<string, Property> {
    let properties = known.get(name);
    if (properties) return properties;
    const [, base, elements] = /^(?:resource )?(.*?):\s*(.*)$/.exec(rowOf(name) ?? "") ?? [];
    properties = new Map(base ? propertiesOf(base) : []);
    for (const entry of elements ? elements.split(", ") : []) {
      const [, attribute, element = "", types = "", list] = /^(@)?(\S+) ([^*]+)(\*)?$/.exec(entry) ?? [];
      const common = {
        element,
        order: properties.size,
        repeats: Boolean(list),
        isAttribute: Boolean(attribute),
      };
      for (const type of types.split("|"))
        properties.set(element.replace("[x]", type.charAt(0).toUpperCase() + type.slice(1)), {
          ...common,
          type,
        });
    }
    known.set(name, properties);
    return properties;
  }
  return {
    has: (name) => rowOf(name) !== undefined,
    isResource: (name) => rowOf(name)?.startsWith("resource ") ?? false,
    propertiesOf,
  };
}

export function typesIn(table: TypeTable): Types {
  return typesFrom((name) => (Object.hasOwn(table, name) ? table[name] : undefined));
}
