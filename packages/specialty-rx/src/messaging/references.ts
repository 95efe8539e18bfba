import type { BundleEntry, Reference } from "fhir/r4.js";
import { isObject, isResource } from "./envelope.js";

/** A deep copy, in which each reference is replaced if `rewrite` has a replacement for it. */
export function withReferences<Value>(
  value: Value,
  rewrite: (reference: string, holder: Reference) => string | undefined,
): Value {
  if (Array.isArray(value)) return value.map((item: unknown) => withReferences(item, rewrite)) as Value;
  if (!isObject(value)) return value;
  // A Bundle is a scope of its own.
  const inner = isResource(value, "Bundle") ? () => undefined : rewrite;
  const copyOf = (key: string, child: unknown): unknown =>
    key === "reference" && typeof child === "string"
      ? (inner(child, value) ?? child)
      : withReferences(child, inner);
  const present = Object.entries(value).filter(([, child]) => child !== undefined);
  return Object.fromEntries(present.map(([key, child]) => [key, copyOf(key, child)])) as Value;
}

/** Finds the entries that a relative reference can mean, in the order given. */
export function indexByName(entries: readonly BundleEntry[]): Map<string, BundleEntry[]> {
  const index = new Map<string, BundleEntry[]>();
  for (const entry of entries) {
    if (!entry.resource?.id) continue;
    const { resourceType, id, meta } = entry.resource;
    const name = `${resourceType}/${id}`;
    for (const key of meta?.versionId ? [name, `${name}/_history/${meta.versionId}`] : [name]) {
      if (!index.get(key)?.push(entry)) index.set(key, [entry]);
    }
  }
  return index;
}

/** A copy of an entry whose `Type/id` references are the fullUrls of their targets. */
export function wired(entry: BundleEntry, index: ReadonlyMap<string, BundleEntry[]>): BundleEntry {
  return withReferences(entry, (reference) => {
    const targets = index.get(reference) ?? [];
    // Two systems may give one id to their patients; a link from one of them means the other.
    return (targets.find((target) => target !== entry) ?? targets[0])?.fullUrl;
  });
}
