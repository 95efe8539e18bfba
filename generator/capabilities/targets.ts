// What a reference search parameter points to, which decides how it can be chained.
import { textsAt } from "../common/json.js";
import { memoize } from "../common/lazy.js";
import type { FhirPackage } from "../load/library.js";

/** The core's reference parameters, by `Type.code`. */
const targetsInCore = memoize((core: FhirPackage) => {
  const entries = core
    .list("SearchParameter")
    .flatMap(({ resource }) =>
      textsAt(resource, "base").map(
        (base) => [`${base}.${resource.code}`, textsAt(resource, "target")] as const,
      ),
    );
  return new Map(entries.filter(([, targets]) => targets.length > 0));
});

/** Guides restate the core's parameters, often without their targets. Empty if neither says. */
export function targetsOf(
  definition: unknown,
  type: string,
  name: string,
  core: FhirPackage,
): readonly string[] {
  const stated = textsAt(definition, "target");
  if (stated.length > 0) return stated;
  const [code = name] = textsAt(definition, "code");
  return targetsInCore(core).get(`${type}.${code}`) ?? [];
}
