import { array, code, record, type Code } from "../../../code/code.js";
import type { Value } from "../../../model/types.js";
import { runTimeName } from "../../../model/versions.js";
import { guardType, runtime } from "../../links.js";
import { RuleCall } from "../functions.js";
import { isNew, type Subject } from "../subject.js";

function summary({ targets }: Value): unknown {
  return targets && [targets.types, targets.profiles.map(({ url }) => url), targets.aggregation];
}

/** Target profiles go by URL: importing them would pull the whole guide into every bundle. */
export function targetsRule({ module, value, name, variable }: Subject): Code[] {
  if (value.type !== "Reference" || !value.targets || !isNew(value, summary)) return [];
  const { types, profiles, aggregation } = value.targets;
  const byType = new Map<string, string[]>();
  for (const { url, source, type = "*" } of profiles) {
    const name = source ? runTimeName(module.links.models.library, source) : url;
    byType.set(type, [...(byType.get(type) ?? []), name]);
  }
  // A target whose type is not known may be of any of the types.
  const untyped = byType.get("*") ?? [];
  const urls = [...byType].map(
    ([type, own]) => [type, array(type === "*" ? own : [...own, ...untyped])] as const,
  );
  const hasChoice = [...byType].some(([type, own]) => own.length + (type === "*" ? 0 : untyped.length) > 1);
  const targets = record({
    types: types && array(types),
    profiles: urls.length > 0 ? record(urls) : undefined,
    choose: hasChoice ? runtime("checkAnyProfile") : undefined,
  });
  const wish = profiles.length > 0 || (types?.length ?? 0) > 2 ? name : (types?.join("Or") ?? "any");
  return [
    new RuleCall(
      "quickCheckTargets",
      variable,
      module.constant(`${wish}Targets`, guardType("Targets"), targets),
    ),
    ...(aggregation.length > 0
      ? [code`${runtime("checkAggregation")}(run, ${variable}, ${array(aggregation)});`]
      : []),
  ];
}
