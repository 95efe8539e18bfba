// From R5 on, a resource may implement an interface such as CanonicalResource, which is none of its ancestors.
import { memoize } from "../common/lazy.js";
import { CORE_STRUCTURES } from "../load/core.js";
import type { FhirPackage } from "../load/library.js";
import { extensionsOf } from "./constraints.js";
import type { Source } from "./rules.js";

export function isInterface({ resource }: Source): boolean {
  return extensionsOf(resource, `${CORE_STRUCTURES}structuredefinition-interface`)[0]?.valueBoolean === true;
}

function implementedBy({ resource }: Source): string[] {
  return extensionsOf(resource, `${CORE_STRUCTURES}structuredefinition-implements`).flatMap(
    ({ valueUri, valueCanonical }) => valueUri ?? valueCanonical ?? [],
  );
}

/**
 * The names of the resources that implement a type, directly or through another interface. Undefined if it is no
 * interface.
 */
export const implementersOf = memoize((type: Source): readonly string[] | undefined =>
  isInterface(type) ? implementersIn(type.package, type.resource.url).sort() : undefined,
);

function implementersIn(owner: FhirPackage, url: string): string[] {
  return owner
    .list("StructureDefinition")
    .filter(
      (source) => source.resource.derivation === "specialization" && implementedBy(source).includes(url),
    )
    .flatMap((source) => implementersOf(source) ?? source.resource.type);
}
