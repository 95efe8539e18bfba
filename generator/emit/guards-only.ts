import { code, doc, identifier } from "../code/code.js";
import { runtime, runtimeType, type Links } from "./links.js";
import type { PackageContent } from "./package-modules.js";
import type { ModuleSource } from "./print.js";
import { Types } from "./types/type-of.js";

/**
 * The subpath `guards-only`, which has each profile without its builder and slice getters. A bundler cannot drop
 * those from the usual export, since they are properties of one object.
 */
export function guardsOnlyModule(links: Links, content: PackageContent): ModuleSource {
  const types = new Types(links, content.package);
  const structures = content.structures.filter((structure) => links.hasDefinition(structure));
  const statements = structures.map((structure) => {
    const name = identifier(structure.name);
    return code`export type ${name} = ${types.structure(structure)};
${doc(`Checks values against ${structure.url}.`)}export const ${name}: ${runtimeType("ProfileGuard")}<${name}> = /* @__PURE__ */ ${runtime("defineGuard")}(${links.definition(structure)});`;
  });
  return {
    path: "guards-only",
    declared: structures.map(({ name }) => name),
    body: { statements: statements.length > 0 ? statements : [code`export {};`] },
  };
}
