import { code, doc, identifier, json, record } from "../code/code.js";
import type { Member } from "../model/members.js";
import { literalOf } from "../model/queries.js";
import type { Structure } from "../model/types.js";
import { builderTypes, memberDocs } from "./builders/interfaces.js";
import type { Route } from "./builders/routes.js";
import { isDecidable } from "./guards/conditions.js";
import { fhirType, runtime, runtimeType } from "./links.js";
import { aliasDeclaration, interfaceDeclaration, statement, type Declaration } from "./types/declarations.js";
import { structureDocs } from "./types/docs.js";
import { shapeTypes } from "./types/interfaces.js";
import type { Types } from "./types/type-of.js";

/** All that an app imports for one structure: its types, the value of the same name, and its builders. */
export function structureDeclarations(
  types: Types,
  structure: Structure,
  routes: readonly Route[],
): Declaration[] {
  const { links } = types;
  const { name, shapes, kind } = structure;
  const [own, ...nested] = shapes.map((shape) => shapeTypes(types, shape));
  const builders = shapes.flatMap((shape) => builderTypes(types, shape));
  const value = links.hasDefinition(structure) ? [profileValue(types, structure, routes)] : [];
  if (kind === "primitive") {
    return [
      aliasDeclaration(name, types.value(structure.root, "read"), structureDocs(structure)),
      ...value,
      ...(own ?? []),
      ...nested.flat(),
      ...builders,
    ];
  }
  return [
    ...(own ?? []),
    ...value,
    ...nested.flat(),
    ...(routes.length > 0 ? [slicesType(types, structure, routes)] : []),
    ...builders,
  ];
}

export function isBuildable({ isAbstract, kind, base }: Structure): boolean {
  return !isAbstract && kind !== "primitive" && !(kind === "resource" && base.isAbstract);
}

function profileValue(types: Types, structure: Structure, routes: readonly Route[]): Declaration {
  const { links } = types;
  const { name, base, shapes, kind } = structure;
  const self = types.structure(structure);
  const slices = routes.length > 0 ? links.type(structure, `${name}Slices`) : code`Record<never, never>`;
  const root = isBuildable(structure) ? shapes[0] : undefined;
  const builder = links.type(structure, `${name}Builder`);
  const type = root
    ? code`${runtimeType("BuildableProfile")}<${self}, ${slices}, ${builder}, ${builder}<never>${links.isCore(base) ? code`, ${fhirType(base.name)}` : undefined}>`
    : code`${runtimeType("Profile")}<${self}, ${slices}>`;
  const parts = record({
    plan: root && links.plan(root),
    pattern: root && literalOf(structure.root) !== undefined ? json(literalOf(structure.root)) : undefined,
    slices: routes.length > 0 && kind !== "primitive" ? links.routes(structure) : undefined,
  });
  const value = code`/* @__PURE__ */ ${runtime("defineProfile")}(${links.definition(structure)}, ${parts})`;
  return statement(
    name,
    code`${doc(...structureDocs(structure))}export const ${identifier(name)}: ${type} = ${value};`,
  );
}

function slicesType(types: Types, structure: Structure, routes: readonly Route[]): Declaration {
  return interfaceDeclaration({
    name: `${structure.name}Slices`,
    docs: [`Getters and guards for the slices of {@link ${structure.name}}.`],
    properties: routes.map(({ name, shape, members, isMany }) => {
      const member = members.at(-1) as Member;
      const item = types.value(member.value, "read");
      const isSure = members.every(
        ({ min, on, slices, field }) =>
          min > 0 &&
          !on &&
          field.variants.length === 1 &&
          slices.every(({ condition }) => isDecidable(condition)),
      );
      const found = isMany ? code`${item}[]` : isSure ? item : code`${item} | undefined`;
      return {
        name,
        type: code`${runtimeType("SliceAccess")}<${types.structure(structure)}, ${item}, ${found}>`,
        isReadonly: true,
        docs: memberDocs(shape, member),
      };
    }),
  });
}
