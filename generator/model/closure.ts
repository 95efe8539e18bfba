import type { Models } from "./models.js";
import { slicesOf, valuesOf } from "./queries.js";
import type { Condition, Structure, Value } from "./types.js";

/** The profiles that a value names for itself. */
export function profilesNamedBy(value: Value): Structure[] {
  const uses = [...value.profiles, ...value.resources.flatMap(({ profiles }) => profiles)];
  return uses.flatMap(({ structure }) => structure ?? []);
}

/** The profiles by which a condition tells a slice. */
export function profilesIn(condition: Condition): Structure[] {
  if (condition.kind === "profile") return [condition.profile];
  if ("conditions" in condition) return condition.conditions.flatMap(profilesIn);
  return "condition" in condition ? profilesIn(condition.condition) : [];
}

/** The profiles that `conformsTo()` names in a value's invariants. */
function profilesInInvariants(value: Value, models: Models): Structure[] {
  return value.invariants.flatMap(({ expression = "", source }) =>
    [...expression.matchAll(/conformsTo\s*\(\s*['"]([^'"]+)['"]/g)].flatMap(([, url = ""]) => {
      const named = models.snapshots.resolve({ url, from: source.package });
      return (named && models.available(named)) ?? [];
    }),
  );
}

/**
 * The definitions outside base R4 that some structures need, themselves included. A guard can do without the
 * profiles that references point to, since it looks those up by URL.
 */
export function closureOf(
  structures: readonly Structure[],
  models: Models,
  withTargets: boolean = true,
): Set<Structure> {
  const all = new Set(structures);
  const add = (structure: Structure | undefined): void => {
    if (structure && structure.package !== models.library.core) all.add(structure);
  };
  for (const structure of all) {
    add(structure.parent);
    for (const imposed of structure.imposed) add(imposed.structure);
    for (const value of valuesOf(structure)) {
      add(value.shape?.owner);
      profilesNamedBy(value).forEach(add);
      profilesInInvariants(value, models).forEach(add);
      for (const slice of slicesOf(value)) profilesIn(slice.condition).forEach(add);
      if (withTargets)
        for (const { source } of value.targets?.profiles ?? []) add(source && models.available(source));
    }
  }
  return all;
}
