import { array, code, type Code } from "../../../code/code.js";
import { textsAt } from "../../../common/json.js";
import { isProfile } from "../../../model/queries.js";
import type { Structure } from "../../../model/types.js";
import { runtime } from "../../links.js";
import type { GuardModule } from "../guard-module.js";
import { variableFor } from "../subject.js";
import { cannotCheck } from "./unchecked.js";

/** What a definition says apart from its elements: the types that it is for, the profiles that it imposes, and its own modifiers. */
export function wholeProfileRules(module: GuardModule, structure: Structure): Code[] {
  const { links } = module;
  const element = structure.kind === "primitive" ? code`, element` : undefined;
  const imposed = structure.imposed.flatMap(({ url, structure: profile }) => {
    if (!profile) module.gaps.push({ kind: "profile", subject: url });
    else if (!links.hasDefinition(profile)) return [];
    else if (!canImpose(structure, profile))
      return cannotCheck(module, `the imposed profile ${url}, which describes another type`);
    return code`${runtime("checkImposed")}(run, ${variableFor(structure.root)}, ${profile ? links.definition(profile) : url}${element});`;
  });
  const modifiers = links.models.snapshots
    .lineage(structure.source)
    .flatMap(({ resource }) => [
      ...textsAt(resource, "modifierExtension.url").map(
        (url) => `the modifier extension ${url} on ${resource.url}`,
      ),
      ...textsAt(resource, "implicitRules").map((url) => `the implicit rules ${url} of ${resource.url}`),
    ]);
  const types = links.models.snapshots.implementers(structure.type);
  const implementing = types
    ? [code`${runtime("checkImplements")}(run, node, ${structure.type}, ${array(types)});`]
    : [];
  return [...implementing, ...imposed, ...modifiers.map((subject) => cannotCheck(module, subject))];
}

/** A resource tells its own type, so the guard can refuse the wrong one. Other values do not. */
function canImpose(structure: Structure, profile: Structure): boolean {
  if (structure.kind === "resource") return profile.kind === "resource";
  const isAncestor = ({ parent }: Structure): boolean =>
    parent !== undefined && (parent === profile.base || isAncestor(parent));
  return isProfile(profile) && (profile.base === structure.base || isAncestor(structure));
}
