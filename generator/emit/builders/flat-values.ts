// The types of slices as `value()` and `update()` give them, which their setters take back.
import { code, Code, join, propertyName, type Ref } from "../../code/code.js";
import type { Member } from "../../model/members.js";
import { fieldNamed, flatForm } from "../../model/queries.js";
import type { Shape, Value } from "../../model/types.js";
import { jsonKind } from "../../snapshot/types.js";
import { fhirType, runtimeType } from "../links.js";
import { interfaceDeclaration, type Declaration } from "../types/declarations.js";
import { memberDocs } from "../types/docs.js";
import { hasAlwaysAValue } from "../types/interfaces.js";
import type { Types } from "../types/type-of.js";

/** The parts of a complex extension. */
export function partsOf(types: Types, shape: Shape): Member[] {
  return types.links
    .members(shape)
    .filter(({ slices, on, field }) => slices.length > 0 && !on && field.name === "extension");
}

/** The flat type of one item of a slice. */
export function flatValueType(types: Types, { value }: Member): Code {
  const flat = flatForm(value.shape);
  if (typeof flat === "object") return types.value(flat, "read");
  if (flat && value.shape) return code`${types.shape(value.shape, "FlatValue")}`;
  return types.value(value, value.type === "Extension" ? "init" : "read");
}

/** Whether a valid extension may stand without its flat value, as it does where a reason takes a primitive's place. */
export function mayLackValue({ slices, value: { shape } }: Member): boolean {
  const flat = slices.length > 0 ? flatForm(shape) : undefined;
  const field = shape && fieldNamed(shape, "value");
  return typeof flat === "object" && field !== undefined && !hasAlwaysAValue(field, flat);
}

export function flatValueDeclaration(types: Types, shape: Shape): Declaration {
  return interfaceDeclaration({
    name: `${shape.name}FlatValue`,
    docs: [`The parts of {@link ${shape.name}}, as \`value()\` gives them.`],
    properties: partsOf(types, shape).map((part) => {
      const one = flatValueType(types, part);
      const list = part.min > 0 ? code`${runtimeType("NonEmpty")}<${one}>` : code`${one}[]`;
      return {
        name: part.name,
        type: part.max > 1 ? list : part.min > 0 && mayLackValue(part) ? code`${one} | undefined` : one,
        isOptional: part.min === 0,
        docs: memberDocs(shape, part),
      };
    }),
  });
}

/** What `@types/fhir` says of a value, which is all that holds where no guard has seen it. */
export function plainType({ links }: Types, { kind, type, shape }: Value): Code | Ref {
  if (kind === "primitive") return new Code([jsonKind(type)]);
  if (kind === "resource") return runtimeType("AnyResource");
  return shape && links.isCore(shape.base.owner) ? fhirType(shape.base.name) : code`unknown`;
}

/** The flat type of a slice's item where no guard has seen it. */
export function plainFlatType(types: Types, { value }: Member, above: readonly Shape[] = []): Code | Ref {
  const { shape } = value;
  const flat = flatForm(shape);
  if (typeof flat === "object") return plainType(types, flat);
  if (!flat || !shape)
    return value.type === "Extension" ? code`Omit<${fhirType("Extension")}, "url">` : plainType(types, value);
  if (above.includes(shape)) return code`object`;
  const parts = partsOf(types, shape).map(
    (part) =>
      code`${propertyName(part.name)}?: ${plainFlatType(types, part, [...above, shape])}${part.max > 1 ? code`[]` : undefined}`,
  );
  return code`{ ${join(parts, "; ")} }`;
}
