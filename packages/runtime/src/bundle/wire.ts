// Gives a Bundle's entries their fullUrls, and points references at them:
// https://hl7.org/fhir/R4/bundle.html#references
import { copy, derive, isExisting } from "../builder/copy.js";
import { identityOf, urnOf } from "../builder/identity.js";
import { localName } from "../guards/references/local-name.js";
import { isObject, own, type JsonObject } from "../json.js";

type Draft = Record<string, unknown>;

/** An entry that has a resource. */
interface Slot {
  /** A copy, which is changed in place. */
  readonly entry: Draft;
  readonly resource: JsonObject;
  /** Whether it comes from an existing Bundle, and needs no new fullUrl. */
  isSettled: boolean;
}

/** For a Bundle's builder. In a transaction or batch, an entry gets a fullUrl only if a reference needs one. */
export function wireBundle(bundle: JsonObject): JsonObject {
  return wire(bundle, false);
}

/** The same, but each new entry gets a fullUrl. */
export function wireBundleWithUrls(bundle: JsonObject): JsonObject {
  return wire(bundle, true);
}

function wire(bundle: JsonObject, namesAll: boolean): JsonObject {
  if (!Array.isArray(bundle.entry)) return bundle;
  const needsUrls = !/^(transaction|batch)/.test(String(bundle.type));
  const slots: Slot[] = [];
  const entries = bundle.entry.map((given: unknown) => {
    const entry = copy(given, "existing");
    if (!isObject(entry) || !isObject(entry.resource)) return entry;
    const slot = { entry, resource: entry.resource, isSettled: isExisting(given) };
    if ((needsUrls && own(entry.search, "mode") !== "outcome") || (namesAll && !slot.isSettled)) urlOf(slot);
    slots.push(slot);
    return entry;
  });

  const byUrn = indexByUrn(slots);
  const byName = indexBy(slots, ({ resource }) => [localName(resource)]);
  for (const holder of slots) {
    eachReference(holder.resource, (node, reference, isNested) => {
      // In a Bundle within the Bundle, a relative reference means one of that Bundle's own entries.
      const named = isNested ? undefined : byName.get(reference);
      const target = byUrn.get(reference) ?? (named && needsRewriting(holder, named) ? named : undefined);
      if (target) node.reference = urlOf(target);
    });
  }
  const signature = copy(bundle.signature, "existing");
  eachReference(signature, (node, reference) => {
    const target = byUrn.get(reference) ?? (isExisting(bundle.signature) ? undefined : byName.get(reference));
    if (target) node.reference = urlOf(target);
  });
  // FHIR's order has the fullUrl before the resource.
  const entry = entries.map((item, at) =>
    isObject(item) && item.fullUrl !== own((bundle.entry as unknown[])[at], "fullUrl")
      ? derive(item, {}, { fullUrl: item.fullUrl })
      : item,
  );
  return derive(bundle, { entry, signature });
}

function urlOf(slot: Slot): unknown {
  if (slot.entry.fullUrl === undefined) {
    slot.entry.fullUrl = urnOf(slot.resource);
    slot.isSettled = false;
  }
  return slot.entry.fullUrl;
}

/** A key that several entries share leads to `undefined`, since it does not say which is meant. */
function indexBy(
  slots: readonly Slot[],
  keysOf: (slot: Slot) => readonly unknown[],
): Map<unknown, Slot | undefined> {
  const index = new Map<unknown, Slot | undefined>();
  for (const slot of slots) for (const key of keysOf(slot)) index.set(key, index.has(key) ? undefined : slot);
  return index;
}

/** What `referenceTo` gave for a resource with no id means that resource, or else the one that was built from it. */
function indexByUrn(slots: readonly Slot[]): Map<unknown, Slot | undefined> {
  const earlierUrns = ({ resource }: Slot): unknown[] => {
    const urns: unknown[] = [];
    for (let { earlier } = identityOf(resource); earlier; earlier = earlier.earlier) urns.push(earlier.url);
    return urns;
  };
  return new Map([
    ...indexBy(slots, earlierUrns),
    ...indexBy(slots, ({ resource }) => [identityOf(resource).url]),
    ...indexBy(slots, ({ entry }) => [entry.fullUrl]),
  ]);
}

/** Whether `Type/id` in one entry would fail to reach the entry that has that type and id. */
function needsRewriting(holder: Slot, target: Slot): boolean {
  const { fullUrl, request } = target.entry;
  if (holder.isSettled && target.isSettled) return false;
  // A server keeps the id of a resource that is updated, and replaces that of one that is created.
  if (fullUrl === undefined) return own(request, "method") === "POST";
  // Under a server's URL, a relative reference already means a resource of that server.
  return !isOnServer(holder.entry.fullUrl) || !isOnServer(fullUrl);
}

function isOnServer(url: unknown): boolean {
  return typeof url === "string" && url.startsWith("http");
}

function eachReference(
  value: unknown,
  visit: (node: Draft, reference: string, isNested: boolean) => void,
  isNested: boolean = false,
): void {
  if (typeof value !== "object" || value === null) return;
  const node = value as Draft;
  if (typeof node.reference === "string") visit(node, node.reference, isNested);
  for (const child of Object.values(node))
    eachReference(child, visit, isNested || node.resourceType === "Bundle");
}
