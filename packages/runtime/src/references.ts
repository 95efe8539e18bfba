import type { Bundle, Reference, Resource } from "fhir/r4.js";
import { urnOf } from "./builder/identity.js";
import { scopeOf } from "./guards/definition.js";
import { placeOf } from "./guards/place.js";
import { entries } from "./guards/versions/r4.js";
import { locate } from "./guards/references/locate.js";
import { resolveAt } from "./guards/references/resolve.js";
import { Run } from "./guards/run.js";
import type { Issue, ValidateOptions } from "./issue.js";
import { isObject, type JsonObject } from "./json.js";
import type { Profile } from "./profile.js";
import type { To } from "./types.js";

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

/** Anything with a type guard: a profile, or a base resource of `@igsmith/r4`. */
export interface Guard<Value> {
  is(value: unknown): value is Value;
}

/** The resources in a Bundle's entries that conform to a profile. `invalidEntriesOf` gives those that do not. */
export function entriesOf<Value>(bundle: Pick<Bundle, "entry">, profile: Guard<Value>): Value[] {
  return (bundle.entry ?? []).flatMap(({ resource }) => (profile.is(resource) ? [resource] : []));
}

/** An entry whose resource is of a profile's type, but does not conform to the profile. */
export interface InvalidEntry {
  /** Its position in `Bundle.entry`. */
  readonly index: number;
  readonly fullUrl: string | undefined;
  readonly resource: Resource;
  /** What `validate` says of the resource, errors first. */
  readonly issues: Issue[];
}

/** The entries of a profile's resource type that `entriesOf` leaves out, with the reasons. */
export function invalidEntriesOf(
  bundle: Pick<Bundle, "entry">,
  profile: Pick<Profile<unknown>, "type" | "validate">,
  options?: ValidateOptions,
): InvalidEntry[] {
  const isAnyType = profile.type === "Resource" || profile.type === "DomainResource";
  return (bundle.entry ?? []).flatMap(({ fullUrl, resource }, index) => {
    if (!resource || !(isAnyType || resource.resourceType === profile.type)) return [];
    const { valid, issues } = profile.validate(resource, options);
    return valid ? [] : [{ index, fullUrl, resource, issues }];
  });
}

export interface Resolver {
  /** The target, if it is at hand and conforms to `profile`. */
  <Value>(reference: Reference | undefined, profile: Guard<Value>): Value | undefined;
  /** The target, if it is at hand. Its `resourceType` is typed by what the element allows. */
  <Target extends string = string>(
    reference: (Reference & To<Target>) | undefined,
  ): (Resource & { resourceType: Target }) | undefined;
}

/**
 * Resolves references within a Bundle, or within a resource and those that it contains, by FHIR's rules.
 * It indexes `root` once: make a new one after a change.
 */
export function resolverFor(root: Resource): Resolver {
  const run = new Run({ ...scopeOf([], false), entries }, "", "", false, {});
  run.place = placeOf(root as unknown as JsonObject, "");
  return ((reference: Reference | undefined, profile?: Guard<unknown>): unknown => {
    if (!isObject(reference) || typeof reference.reference !== "string") return undefined;
    const target = resolveAt(run, reference.reference, locate(run, reference) ?? run.place)?.resource;
    return !profile || profile.is(target) ? target : undefined;
  }) as Resolver;
}
