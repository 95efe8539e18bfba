import type { Reference } from "fhir/r4.js";
import { urnOf } from "./builder/identity.js";
import type { EntriesOf, InvalidEntriesOf, Resolver, ResolverFor } from "./fhir-types.js";
import { scopeOf } from "./guards/definition.js";
import { placeOf } from "./guards/place.js";
import { entries } from "./guards/versions/r4.js";
import { locate } from "./guards/references/locate.js";
import { resolveAt } from "./guards/references/resolve.js";
import { Run } from "./guards/run.js";
import { isObject, type JsonObject } from "./json.js";
import type { Guard, To } from "./types.js";

/** A reference that knows the type of its target. */
export type ReferenceTo<Target extends string> = { reference: string; display?: string } & To<Target>;

export interface ReferenceOptions {
  /** The URL of the target's Bundle entry, to use in the place of `Type/id`. */
  readonly fullUrl?: string;
  /** Whether the target is contained, so that the reference is `#id`. */
  readonly contained?: boolean;
  readonly display?: string;
}

/**
 * A reference to a resource. It compiles only where that type of resource is allowed. A resource with no id is
 * named by a `urn:uuid:`, which means something only once both resources are put in one Bundle.
 */
export function referenceTo<Target extends string>(
  resource: { readonly resourceType: Target; readonly id?: string | undefined },
  { fullUrl, contained, display }: ReferenceOptions = {},
): ReferenceTo<Target> {
  const { resourceType, id } = resource;
  if (fullUrl === undefined && typeof resourceType !== "string")
    throw new TypeError("referenceTo takes a resource.");
  if (fullUrl === undefined && contained && !id)
    throw new TypeError(`The ${resourceType} has no id, and a contained resource needs one.`);
  const reference = fullUrl ?? (!id ? urnOf(resource) : contained ? `#${id}` : `${resourceType}/${id}`);
  return display === undefined ? { reference } : { reference, display };
}

export const entriesOf: EntriesOf = (bundle, profile) =>
  (bundle.entry ?? []).flatMap(({ resource }) => (profile.is(resource) ? [resource] : []));

export const invalidEntriesOf: InvalidEntriesOf = (bundle, profile, options) => {
  const isAnyType = profile.type === "Resource" || profile.type === "DomainResource";
  return (bundle.entry ?? []).flatMap(({ fullUrl, resource }, index) => {
    if (!resource || !(isAnyType || resource.resourceType === profile.type)) return [];
    const { valid, issues } = profile.validate(resource, options);
    return valid ? [] : [{ index, fullUrl, resource, issues }];
  });
};

export const resolverFor: ResolverFor = (root) => {
  const run = new Run({ ...scopeOf([], false), entries }, "", "", false, {});
  run.place = placeOf(root as unknown as JsonObject, "");
  return ((reference: Reference | undefined, profile?: Guard<unknown>): unknown => {
    if (!isObject(reference) || typeof reference.reference !== "string") return undefined;
    const target = resolveAt(run, reference.reference, locate(run, reference) ?? run.place)?.resource;
    return !profile || profile.is(target) ? target : undefined;
  }) as Resolver;
};
