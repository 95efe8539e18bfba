// Definitions in few words. This imports nothing of vitest, so scripts can use it too.
export const CANONICAL = "http://example.org/fhir";
export const CORE = "http://hl7.org/fhir/StructureDefinition";

export const urlOf = (name: string): string => `${CANONICAL}/StructureDefinition/${name}`;

/** A profile from its elements by id, without the root's name: `{ "telecom:phone.system": { fixedCode: "phone" } }`. */
export function profile(
  name: string,
  type: string,
  elements: Record<string, object>,
  more: object = {},
): any {
  const element = Object.entries(elements).map(([rest, statement]) => {
    const id = rest ? `${type}.${rest}` : type;
    return { id, path: id.replace(/:[^.]*/g, ""), sliceName: /:([^.]*)$/.exec(id)?.[1], ...statement };
  });
  const isDatatype =
    /^(Extension|Identifier|Address|HumanName|Quantity|Coding|CodeableConcept|ContactPoint|Period|Reference|Dosage)$/.test(
      type,
    );
  return {
    resourceType: "StructureDefinition",
    ...{ id: name, url: urlOf(name), name, status: "active", fhirVersion: "4.0.1", abstract: false, type },
    kind: /^[a-z]/.test(type) ? "primitive-type" : isDatatype ? "complex-type" : "resource",
    ...{ baseDefinition: `${CORE}/${type}`, derivation: "constraint", differential: { element } },
    ...more,
  };
}

/** An extension that may stand anywhere, unless `more` gives a context. */
export function extension(name: string, elements: Record<string, object>, more: object = {}): any {
  const context = [{ type: "element", expression: "Element" }];
  return profile(name, "Extension", { ...elements, url: { fixedUri: urlOf(name) } }, { context, ...more });
}

export function valueSet(name: string, compose: object): any {
  return {
    resourceType: "ValueSet",
    id: name,
    url: `${CANONICAL}/ValueSet/${name}`,
    name,
    status: "active",
    compose,
  };
}

/** The files of a FHIR package, below `folder`. */
export function guideFiles(
  definitions: any[],
  manifest: object = {},
  folder = "guide",
): Record<string, unknown> {
  return {
    [`${folder}/package.json`]: {
      name: "example.demo",
      version: "1.0.0",
      canonical: CANONICAL,
      fhirVersions: ["4.0.1"],
      ...manifest,
    },
    ...Object.fromEntries(
      definitions.map((item, index) => [`${folder}/${item.resourceType}-${index}.json`, item]),
    ),
  };
}
