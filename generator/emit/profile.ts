import { code, doc, identifier, json, record, type Ref } from "../code/code.js";
import { claimRuleOf } from "../model/claims.js";
import { fieldNamed, literalOf, withSlices } from "../model/queries.js";
import type { Structure } from "../model/types.js";
import { builderTypes, requirementsIn } from "./builders/interfaces.js";
import type { Route } from "./builders/routes.js";
import { slicesType } from "./builders/slice-getters.js";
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
    ...(links.hasDefinition(structure) && hasRequirements(types, structure)
      ? [builderFromType(types, structure)]
      : []),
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
  const isMistyped = base.shapes.some((shape) => links.mistypedIn(shape).length > 0);
  const start = !links.isCore(base)
    ? self
    : isMistyped
      ? code`${fhirType(base.name)} | ${types.structure(base)}`
      : fhirType(base.name);
  const partly = hasRequirements(types, structure)
    ? code`, ${links.type(structure, `${name}BuilderFrom`)}`
    : undefined;
  const type = root
    ? code`${runtimeType("BuildableProfile")}<${self}, ${slices}, ${builder}, ${builder}<never>, ${start}${partly}>`
    : code`${runtimeType("Profile")}<${self}, ${slices}>`;
  const parts = record({
    plan: root && links.plan(root),
    pattern: root && literalOf(structure.root) !== undefined ? json(literalOf(structure.root)) : undefined,
    ...(root && claimRuleOf(structure)),
    wire: root && wiringOf(structure),
    slices: routes.length > 0 && kind !== "primitive" ? links.routes(structure) : undefined,
  });
  const value = code`/* @__PURE__ */ ${runtime("defineProfile")}(${links.definition(structure)}, ${parts})`;
  return statement(
    name,
    code`${doc(...structureDocs(structure))}export const ${identifier(name)}: ${type} = ${value};`,
  );
}

/** A Bundle's builder gives entries their fullUrls, and wires references. No other builder links that in. */
function wiringOf({ type, kind, shapes }: Structure): Ref | undefined {
  if (kind !== "resource" || type !== "Bundle") return undefined;
  const entries = shapes[0] ? (fieldNamed(shapes[0], "entry")?.variants ?? []) : [];
  const needsUrls = entries
    .flatMap(withSlices)
    .some(({ shape }) => shape && (fieldNamed(shape, "fullUrl")?.min ?? 0) > 0);
  return runtime(needsUrls ? "wireBundleWithUrls" : "wireBundle");
}

function builderFromType(types: Types, structure: Structure): Declaration {
  const { name } = structure;
  return interfaceDeclaration({
    name: `${name}BuilderFrom`,
    docs: [`Lets the compiler work out the builder that starts from a part of a {@link ${name}}.`],
    extends: runtimeType("BuilderFrom"),
    properties: [
      {
        name: "builder",
        type: code`${types.links.type(structure, `${name}Builder`)}<this["missing"]>`,
        isReadonly: true,
      },
    ],
  });
}

function hasRequirements(types: Types, structure: Structure): boolean {
  const [root] = structure.shapes;
  return root !== undefined && isBuildable(structure) && requirementsIn(types, root).length > 0;
}
