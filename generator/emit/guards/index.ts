import type { Structure } from "../../model/types.js";
import type { Links } from "../links.js";
import { Constraints } from "./constraints.js";
import { emitDeclaredShape } from "./declared.js";
import { emitDefinition } from "./definition.js";
import { GuardModule } from "./guard-module.js";

/** Emits the checks of the structures that share a module. */
export function emitGuards(links: Links, structures: readonly [Structure, ...Structure[]]): Constraints {
  const constraints = new Constraints(new GuardModule(links, structures));
  for (const structure of structures) {
    for (const shape of structure.shapes) if (shape.base === shape) emitDeclaredShape(constraints, shape);
    if (links.hasDefinition(structure)) emitDefinition(constraints, structure);
  }
  return constraints;
}
