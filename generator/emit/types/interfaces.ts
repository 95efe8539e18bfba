import { code, Code, join, propertyName, type Ref } from "../../code/code.js";
import { fieldHasPresets, isSupplied } from "../../model/presets.js";
import { fieldNamed, isOwnField, literalOf } from "../../model/queries.js";
import type { Field, Shape, Value } from "../../model/types.js";
import { requiredValueSet } from "../../model/value-sets.js";
import { jsonKind } from "../../snapshot/types.js";
import { fhirType, runtimeType } from "../links.js";
import { aliasDeclaration, interfaceDeclaration, type Declaration, type Property } from "./declarations.js";
import { elementDocs, elementId, structureDocs } from "./docs.js";
import { hasInit, union, type Mode, type Types } from "./type-of.js";

/** Up to this many variants, a type spells out which of them exclude one another. */
const FEW_VARIANTS = 8;

/** The interface of a shape, and the one that its builder takes as a plain value. */
export function shapeTypes(types: Types, shape: Shape): Declaration[] {
  const { owner, base, name } = shape;
  const isRoot = shape === owner.shapes[0];
  const docs = isRoot ? structureDocs(owner) : [`\`${shape.id}\` in {@link ${owner.name}}.`];
  const wide = shape.fields.find((field) => isOwnField(shape, field) && isWidelyNarrowed(shape, field));
  const isStated = (field: Field): boolean =>
    isOwnField(shape, field) && !isOnEveryElement(types, shape, field);
  const properties = shape.fields
    .filter(isStated)
    .flatMap((field) => propertiesOf(types, shape, field, "read", field === wide));

  let parent: Code | Ref | undefined;
  if (base !== shape) parent = types.shape(base, choicesOf(base).length > 0 ? "Fields" : "");
  else if (types.links.isCore(owner)) parent = plainParent(types, shape);
  else if (isRoot && owner.kind === "resource")
    properties.unshift({ name: "resourceType", type: code`${owner.type}`, isReadonly: true });
  if (wide)
    parent = code`${runtimeType("Narrowed")}<${parent}, ${wide.name}, ${union(wide.max === 0 ? [] : wide.variants.map(({ key }) => key))}>`;

  const choices = choicesOf(shape).map((field) => choiceType(shape, field));
  const fields = choices.length > 0 ? `${name}Fields` : name;
  const declarations = [
    interfaceDeclaration({
      name: fields,
      docs: choices.length > 0 ? [`The properties of {@link ${name}}.`] : docs,
      extends: parent,
      properties,
    }),
  ];
  if (choices.length > 0)
    declarations.unshift(
      aliasDeclaration(name, join([types.shape(shape, "Fields"), ...choices], " & "), docs),
    );
  return hasInit(shape) ? [...declarations, initType(types, shape, fields, choices)] : declarations;
}

/** The type of @types/fhir that one of the core's extends, without the properties that it has wrong. */
function plainParent({ links }: Types, shape: Shape): Code | Ref {
  const wrong = links.mistypedIn(shape);
  return wrong.length > 0 ? code`Omit<${fhirType(shape.name)}, ${union(wrong)}>` : fhirType(shape.name);
}

/** What all of the core's elements have, and @types/fhir says well enough. */
function isOnEveryElement(types: Types, shape: Shape, { name }: Field): boolean {
  const isResource = shape.owner.kind === "resource" && shape === shape.owner.shapes[0];
  return (
    shape.base === shape &&
    types.links.isCore(shape.owner) &&
    !isResource &&
    ["id", "extension", "modifierExtension"].includes(name)
  );
}

function initType(types: Types, shape: Shape, fields: string, choices: readonly Code[]): Declaration {
  const properties = shape.fields
    .filter((field) => fieldHasPresets(field))
    .flatMap((field) => propertiesOf(types, shape, field, "init", true));
  const name = `${shape.name}Init`;
  const docs = [`{@link ${shape.name}} as a builder takes it: fixed values may be left out.`];
  const rest = code`Omit<${types.links.type(shape.owner, fields)}, ${union(properties.map((property) => property.name))}>`;
  if (choices.length === 0) return interfaceDeclaration({ name, docs, extends: rest, properties });
  const members = properties.map(
    ({ name: key, type, isOptional }) =>
      code`${propertyName(key)}${isOptional ? code`?` : undefined}: ${type}`,
  );
  return aliasDeclaration(name, join([rest, code`{ ${join(members, "; ")} }`, ...choices], " & "), docs);
}

/** An extension's value has fifty types. Those that are left out are named by a pattern, not one by one. */
function isWidelyNarrowed(shape: Shape, field: Field): boolean {
  const others = shape.fields.filter((other) => other !== field);
  return (
    excludedVariants(shape, field).length > FEW_VARIANTS &&
    !others.some(({ name }) => name.startsWith(field.name))
  );
}

function excludedVariants(shape: Shape, field: Field): readonly Value[] {
  const declared = fieldNamed(shape.base, field.name)?.variants ?? [];
  return declared.filter(
    ({ key }) => field.max === 0 || !field.variants.some((variant) => variant.key === key),
  );
}

function propertiesOf(
  types: Types,
  shape: Shape,
  field: Field,
  mode: Mode,
  omitsExcluded: boolean,
): Property[] {
  const id = elementId(shape, field);
  const prohibited = (omitsExcluded ? [] : excludedVariants(shape, field)).flatMap(
    ({ key, kind }): Property[] => [
      {
        name: key,
        type: code`never`,
        isOptional: true,
        docs: [`Not allowed here. \`${id}\`, ${field.max === 0 ? "0..0" : "in other types only"}.`],
      },
      ...(kind === "primitive" ? [{ name: `_${key}`, type: code`never`, isOptional: true }] : []),
    ],
  );
  const permitted = (field.max === 0 ? [] : field.variants).flatMap((value): Property[] => {
    const isOptional = field.min === 0 || field.variants.length > 1 || (mode === "init" && isSupplied(field));
    const type = types.property(field, value, mode);
    const property = {
      name: value.key,
      type: isOptional || mayBeAbsent(types, shape, field, value) ? code`${type} | undefined` : type,
      isOptional,
      docs: elementDocs(id, field, value, mode === "init"),
    };
    // The `_name` siblings of the core's own primitives come from @types/fhir.
    const isStandalone = shape.base === shape && !types.links.isCore(shape.owner);
    if (
      value.kind !== "primitive" ||
      !value.shape ||
      mode === "init" ||
      (!isStandalone && value.shape.base === value.shape)
    )
      return [property];
    const element = value.shape.base === value.shape ? fhirType("Element") : types.shape(value.shape);
    return [
      property,
      {
        name: `_${value.key}`,
        type: code`${element}${field.isList ? code`[]` : undefined} | undefined`,
        isOptional: true,
      },
    ];
  });
  return [...permitted, ...prohibited];
}

export function hasAlwaysAValue(field: Field, value: Value): boolean {
  return (
    value.kind !== "primitive" ||
    field.requiresValue ||
    value.mustHaveValue ||
    literalOf(value) !== undefined ||
    requiredValueSet(value) !== undefined
  );
}

/** Whether `_name` may stand in for a required primitive. Where @types/fhir demands the value, its type wins. */
function mayBeAbsent(types: Types, shape: Shape, field: Field, value: Value): boolean {
  const isDemanded =
    types.links.isCore(shape.base.owner) &&
    !field.isChoice &&
    (fieldNamed(shape.base, field.name)?.min ?? 0) > 0;
  return !isDemanded && !hasAlwaysAValue(field, value);
}

/** The required choices with several variants, which an interface cannot express. */
function choicesOf(shape: Shape): Field[] {
  return shape.fields.filter(({ min, variants }) => min > 0 && variants.length > 1);
}

function choiceType(shape: Shape, field: Field): Code {
  const isFew =
    (fieldNamed(shape.base, field.name) ?? field).variants.length <= FEW_VARIANTS ||
    field.variants.length <= FEW_VARIANTS;
  return union(
    field.variants.map((value) => {
      const type = new Code([jsonKind(value.type), hasAlwaysAValue(field, value) ? "" : " | undefined"]);
      const others = isFew
        ? field.variants
            .filter((other) => other !== value)
            .map(({ key }) => code`${propertyName(key)}?: never`)
        : [];
      return code`{ ${join([code`${propertyName(value.key)}: ${type}`, ...others], "; ")} }`;
    }),
  );
}
