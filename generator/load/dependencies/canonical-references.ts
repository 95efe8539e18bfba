import { textsAt, valuesAt } from "../../common/json.js";
import type { Definition, DefinitionKind } from "../library.js";

/** A canonical that generated code depends on. */
export interface Reference {
  readonly kind: DefinitionKind;
  readonly canonical: string;
  /** Nothing can be generated without it. */
  readonly isParent?: boolean;
}

const FHIRPATH_CALL = /\b(memberOf|conformsTo)\s*\(\s*'([^']+)'/g;

/** What a definition needs in order to be checked. Bindings that no guard enforces are left out. */
export function referencesOf({ resource }: Definition<DefinitionKind>): Reference[] {
  switch (resource.resourceType) {
    case "StructureDefinition":
      return [
        ...referTo("StructureDefinition", textsAt(resource, "baseDefinition")).map((parent) => ({
          ...parent,
          isParent: true,
        })),
        ...referTo("StructureDefinition", extensionValues(resource, "structuredefinition-imposeProfile")),
        ...textsAt(resource, "contextInvariant").flatMap(inExpression),
        ...["differential.element", "snapshot.element"]
          .flatMap((path) => valuesAt(resource, path))
          .flatMap(inElement),
      ];
    case "ValueSet":
      return ["compose.include", "compose.exclude"]
        .flatMap((path) => valuesAt(resource, path))
        .flatMap(inConceptSet);
    case "CapabilityStatement":
      return [
        ...referTo("CapabilityStatement", textsAt(resource, "imports")),
        ...["rest.operation.definition", "rest.resource.operation.definition"].flatMap((path) =>
          referTo("OperationDefinition", textsAt(resource, path)),
        ),
        ...["rest.resource.profile", "rest.resource.supportedProfile", "document.profile"].flatMap((path) =>
          referTo("StructureDefinition", textsAt(resource, path)),
        ),
      ];
    case "OperationDefinition":
      return valuesAt(resource, "parameter").flatMap(inParameter);
    case "Questionnaire":
      return [
        ...valuesAt(resource, "item").flatMap(inItem),
        ...valuesAt(resource, "contained.compose.include").flatMap(inConceptSet),
      ];
    default:
      return [];
  }
}

function inItem(item: unknown): Reference[] {
  const valueSets = [
    ...textsAt(item, "answerValueSet"),
    ...extensionValues(item, "questionnaire-unitValueSet"),
  ];
  return [...referTo("ValueSet", valueSets), ...valuesAt(item, "item").flatMap(inItem)];
}

function inParameter(parameter: unknown): Reference[] {
  const isBound = textsAt(parameter, "binding.strength")[0] === "required";
  return [
    ...referTo("StructureDefinition", textsAt(parameter, "targetProfile")),
    ...referTo("ValueSet", isBound ? textsAt(parameter, "binding.valueSet") : []),
    ...valuesAt(parameter, "part").flatMap(inParameter),
  ];
}

function inElement(element: unknown): Reference[] {
  const structures = ["type.profile", "type.targetProfile", "contentReference"].flatMap((path) =>
    textsAt(element, path),
  );
  // A logical model names another by URL, in place of a type code.
  const models = textsAt(element, "type.code").filter((code) =>
    /^(?!http:\/\/hl7\.org\/fhirpath\/)\w+:/.test(code),
  );
  const [binding] = valuesAt(element, "binding");
  const [strength = "required"] = textsAt(binding, "strength");
  return [
    ...referTo("StructureDefinition", [...structures, ...models]),
    ...referTo("ValueSet", strength === "required" ? textsAt(binding, "valueSet") : []),
    ...referTo("ValueSet", extensionValues(binding, "elementdefinition-maxValueSet")),
    ...referTo(
      "ValueSet",
      valuesAt(binding, "additional")
        .filter(isEnforced)
        .flatMap((item) => textsAt(item, "valueSet")),
    ),
    ...textsAt(element, "constraint.expression").flatMap(inExpression),
  ];
}

function isEnforced(additionalBinding: unknown): boolean {
  return textsAt(additionalBinding, "purpose").some(
    (purpose) => purpose === "required" || purpose === "maximum",
  );
}

function inConceptSet(set: unknown): Reference[] {
  const listsItsCodes = valuesAt(set, "concept").length > 0;
  const pin = textsAt(set, "version").map((version) => `|${version}`);
  const systems = listsItsCodes ? [] : textsAt(set, "system").map((system) => system + pin.join(""));
  return [...referTo("ValueSet", textsAt(set, "valueSet")), ...referTo("CodeSystem", systems)];
}

function inExpression(expression: string): Reference[] {
  return [...expression.matchAll(FHIRPATH_CALL)].flatMap(([, name, canonical = ""]) =>
    referTo(name === "memberOf" ? "ValueSet" : "StructureDefinition", [canonical]),
  );
}

function extensionValues(owner: unknown, name: string): string[] {
  return valuesAt(owner, "extension")
    .filter((extension) => textsAt(extension, "url")[0]?.endsWith(`/${name}`))
    .flatMap((extension) => [...textsAt(extension, "valueCanonical"), ...textsAt(extension, "valueUri")]);
}

function referTo(kind: DefinitionKind, canonicals: readonly string[]): Reference[] {
  return canonicals
    .map((canonical) => ({ kind, canonical: canonical.replace(/#.*/, "") }))
    .filter(({ canonical }) => canonical !== "");
}
