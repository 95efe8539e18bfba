import { urlOf } from "../common/canonical.js";
import { CORE_STRUCTURES } from "../load/core.js";
import type { Canonical } from "../snapshot/constraints.js";
import type { Snapshots } from "../snapshot/snapshots.js";
import type { TypeUse } from "../snapshot/types.js";
import type { Targets } from "./types.js";

type Target = Targets["profiles"][number];

/** The targets of a Reference or canonical, within those that its declaration has. */
export function targetsOf(
  use: TypeUse,
  declared: TypeUse | undefined,
  snapshots: Snapshots,
): Targets | undefined {
  if (use.code !== "Reference" && use.code !== "canonical") return undefined;
  const limit =
    declared && declared.targets !== use.targets
      ? targetsOf(declared, undefined, snapshots)?.types
      : undefined;
  const all = use.targets.flatMap((target) => spelledOut(describe(target, snapshots), snapshots));
  const isAny = (type: string | undefined): boolean =>
    type === undefined || type === "Resource" || type === "DomainResource";
  const stated =
    all.length === 0 || all.some(({ type }) => isAny(type))
      ? undefined
      : [...new Set(all.map(({ type }) => type ?? ""))];
  const plain = all.filter(({ url, type }) => urlOf(url) === CORE_STRUCTURES + type).map(({ type }) => type);
  return {
    types: stated && limit ? stated.filter((type) => limit.includes(type)) : (stated ?? limit),
    profiles: plain.some(isAny)
      ? []
      : all
          .filter(({ type }) => !plain.includes(type))
          .map((target) => (isAny(target.type) ? { ...target, type: undefined } : target)),
    aggregation: use.aggregation,
  };
}

/** An interface, or a profile on one, stands for each resource that implements it. */
function spelledOut(target: Target, snapshots: Snapshots): Target[] {
  const types = target.type === undefined ? undefined : snapshots.implementers(target.type);
  const isPlain = urlOf(target.url) === CORE_STRUCTURES + target.type;
  return (
    types?.map((type) => ({ ...target, type, ...(isPlain && { url: CORE_STRUCTURES + type }) })) ?? [target]
  );
}

function describe(target: Canonical, snapshots: Snapshots): Target {
  const source = snapshots.resolve(target);
  const url = urlOf(target.url);
  const { referenceTargets = {} } = target.from;
  const stated = source?.resource.kind === "resource" ? source.resource.type : undefined;
  return {
    url: target.url,
    source,
    type: stated ?? (Object.hasOwn(referenceTargets, url) ? referenceTargets[url] : undefined),
  };
}
