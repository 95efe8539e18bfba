import { code, type Code, type Ref } from "../../code/code.js";
import type { Member } from "../../model/members.js";
import type { Structure } from "../../model/types.js";
import { isDecidable } from "../guards/conditions.js";
import { fhirType, runtimeType } from "../links.js";
import { interfaceDeclaration, type Declaration } from "../types/declarations.js";
import { memberDocs } from "../types/docs.js";
import type { Types } from "../types/type-of.js";
import { flatValueType, mayLackValue, plainFlatType, plainType } from "./flat-values.js";
import { areMany, listDepth, type Route } from "./routes.js";

/** The type of a profile's `slices`. */
export function slicesType(types: Types, structure: Structure, routes: readonly Route[]): Declaration {
  return interfaceDeclaration({
    name: `${structure.name}Slices`,
    docs: [`Getters and guards for the slices of {@link ${structure.name}}.`],
    properties: routes.map((route) => ({
      name: route.name,
      type: accessType(types, structure, route),
      isReadonly: true,
      docs: memberDocs(route.shape, route.members.at(-1) as Member),
    })),
  });
}

function accessType(types: Types, structure: Structure, route: Route): Code {
  const { members } = route;
  const member = members.at(-1) as Member;
  const item = types.value(member.value, "read");
  const flat = code`${flatValueType(types, member)}${mayLackValue(member) ? code` | undefined` : undefined}`;
  // A logical model has no type but its own.
  const plain = (from: Code | Ref): Code | undefined =>
    types.links.isCore(structure.base)
      ? code`, [${from}, ${plainType(types, member.value)}, ${plainFlatType(types, member)}]`
      : undefined;
  const access = code`${runtimeType("SliceAccess")}<${types.structure(structure)}, ${item}, ${foundType(item, members)}, ${flat}${plain(fhirType(structure.base.name))}>`;

  const depth = listDepth(route);
  const list = members[depth - 1];
  if (!list) return access;
  const found = foundType(item, members.slice(depth));
  return code`${access} & ${runtimeType("SliceInItem")}<${types.value(list.value, "read")}, ${found}, ${flat}${plain(plainType(types, list.value))}>`;
}

/** What a way through some members finds in a valid value: a list, one item, or perhaps none. */
function foundType(item: Code, members: readonly Member[]): Code {
  if (areMany(members)) return code`${item}[]`;
  const isSure = members.every(
    ({ min, on, slices, field }) =>
      min > 0 &&
      !on &&
      field.variants.length === 1 &&
      slices.every(({ condition }) => isDecidable(condition)),
  );
  return isSure ? item : code`${item} | undefined`;
}
