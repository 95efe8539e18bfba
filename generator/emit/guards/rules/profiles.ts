import { array, code, record, type Code, type Ref } from "../../../code/code.js";
import { urlOf } from "../../../common/canonical.js";
import { extensionUrl, isProfile } from "../../../model/queries.js";
import type { ProfileUse, Value } from "../../../model/types.js";
import { hasSeveralVersions } from "../../../model/versions.js";
import { runtime } from "../../links.js";
import { RuleCall } from "../functions.js";
import type { GuardModule } from "../guard-module.js";
import { isNew, type Subject } from "../subject.js";

function choices(module: GuardModule, profiles: readonly ProfileUse[]): Code {
  return array(
    profiles.map(({ url, structure }) => {
      if (!structure) module.gaps.push({ kind: "profile", subject: url });
      return structure ? module.links.definition(structure) : url;
    }),
  );
}

/** The profiles of a datatype. */
export function profilesRule({ module, value, variable, isSlice }: Subject): Code[] {
  const [first, ...others] = value.profiles;
  if (!first || value.kind === "resource" || !isNew(value, ({ profiles }) => profiles.map(({ url }) => url)))
    return [];
  if (
    value.profiles.some(
      ({ structure }) => structure && !isProfile(structure) && structure.type === value.type,
    )
  )
    return [];
  const element = value.kind === "primitive" ? code`, element` : undefined;
  // Every extension is looked up by its URL and held to that definition already.
  const isLookedUp = isSlice && others.length === 0 && extensionUrl(value) === urlOf(first.url);
  if (isLookedUp && !first.structure) module.gaps.push({ kind: "profile", subject: first.url });
  // That is the usual version, though, where there are several.
  const pinned = first.structure;
  if (isLookedUp && pinned && hasSeveralVersions(module.links.models.library, pinned.url))
    return [code`${runtime("checkExtensionVersion")}(run, ${variable}, ${module.links.definition(pinned)});`];
  if (isLookedUp) return [];
  if (others.length > 0 || !first.structure) {
    return [
      code`${runtime("checkAnyProfile")}(run, ${variable}, ${choices(module, value.profiles)}${element});`,
    ];
  }
  // Tools restate a string as an id, or a uri as a url, where the validator holds it to the declared type.
  if (!isProfile(first.structure) && value.kind === "primitive") return [];
  // A subtype such as Duration has no rules apart from its form.
  if (!isProfile(first.structure) && first.structure.root.shape)
    return [code`${module.links.check(first.structure.root.shape)}(${variable}, run);`];
  return [
    new RuleCall(
      "checkProfile",
      variable,
      module.links.definition(first.structure),
      value.kind === "primitive",
    ),
  ];
}

function summary({ resources }: Value): unknown {
  return resources.map(({ type, profiles }) => [type, profiles.map(({ url }) => url)]);
}

/** The types and profiles of a nested resource, and the rules that the profile adds in place. */
export function resourceRule({ module, value, variable }: Subject, children: Ref | Code | undefined): Code[] {
  const isOpen = value.resources.every(({ type, profiles }) => type === "Resource" && profiles.length === 0);
  // The root of a profile has that profile's type too, but nothing checks it there.
  const isOwnProfile = (root: Value): boolean =>
    value.profiles.some(({ structure }) => structure?.root === root);
  const inherits = value.inherits.filter((inherited) => !isOwnProfile(inherited));
  const hasNewOptions = !isOpen && isNew({ ...value, inherits }, summary);
  if (!hasNewOptions && !children) return [];
  const options = value.resources.map(({ type, profiles }) =>
    record({ type, profiles: hasNewOptions && profiles.length > 0 ? choices(module, profiles) : undefined }),
  );
  return [
    code`${runtime("checkResourceOptions")}(run, ${variable}, ${array(options)}${children && code`, ${children}`});`,
  ];
}
