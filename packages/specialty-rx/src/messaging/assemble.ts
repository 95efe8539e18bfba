import type { Bundle, BundleEntry, MessageHeader, Reference } from "fhir/r4.js";
import type { AnyResource, ValidateOptions } from "@igsmith/runtime";
import { isResource, objectsIn } from "./envelope.js";
import { indexByName, wired, withReferences } from "./references.js";

export interface ComposeOptions extends ValidateOptions {
  /** Makes a new lower-case UUID at each call. The default is `crypto.randomUUID`. */
  readonly newId?: (() => string) | undefined;
  /** The clock for `Bundle.timestamp`. */
  readonly now?: (() => Date) | undefined;
}

/** What every message takes. */
export interface Envelope {
  /** The sending system. */
  readonly source: MessageHeader["source"];
  /** More of the header, such as `destination`, `sender` or an `id` of your own. */
  readonly header?:
    | Omit<MessageHeader, "resourceType" | "source" | "eventCoding" | "eventUri" | "focus" | "response">
    | undefined;
  /** Further entries that the others refer to, such as a Medication. */
  readonly resources?: readonly AnyResource[] | undefined;
}

/** A message under construction, for guides that build on these messages. */
export interface MessageDraft {
  /** Adds an entry. Of two with the same `Type/id`, references mean the earlier. */
  add(resource: AnyResource): { reference: string };
  /** Adds an entry from another system, whose ids mean nothing here. `make` may add further entries. */
  addForeign(make: (reference: string) => AnyResource): { reference: string };
  /** The Bundle, wired and with the header first, but not validated. */
  finish(header: Partial<MessageHeader>, focus: AnyResource): Bundle;
}

export function startMessage(
  { source, header: given, resources = [] }: Envelope,
  { newId = () => globalThis.crypto.randomUUID(), now = () => new Date() }: ComposeOptions = {},
): MessageDraft {
  const newUrl = (): string => `urn:uuid:${newId()}`;
  const own: BundleEntry[] = [];
  const foreign: BundleEntry[] = [];
  const entryOf = (resource: AnyResource, fullUrl = newUrl()): BundleEntry & { fullUrl: string } =>
    ({ fullUrl, resource }) as BundleEntry & { fullUrl: string };

  /** In a search result, references mean its own entries first, and then the message's. */
  const wiredResult = (result: Bundle, outer: Map<string, BundleEntry[]>): Bundle => {
    if (!Array.isArray(result.entry)) return result;
    const entries = objectsIn(result.entry).map(({ fullUrl = newUrl(), ...rest }) => ({ fullUrl, ...rest }));
    const index = new Map([...outer, ...indexByName(entries)]);
    // Under a server's URL, a relative reference already has a meaning.
    const entry = entries.map((item) => (/^urn:/.test(item.fullUrl) ? wired(item, index) : item));
    return { ...result, entry };
  };

  return {
    add(resource) {
      const entry = entryOf(resource);
      own.push(entry);
      return { reference: entry.fullUrl };
    },
    addForeign(make) {
      const reference = newUrl();
      foreign.push(entryOf(make(reference), reference));
      return { reference };
    },
    finish(header, focus) {
      const id = newId();
      const focused = entryOf(focus);
      const toFocus: Reference = { reference: focused.fullUrl };
      const meta = given?.meta && { meta: { ...header.meta, ...given.meta } };
      const whole = { resourceType: "MessageHeader", id, ...header, ...copyOf(given), ...meta };
      const first = entryOf({ ...whole, source, focus: [toFocus] } as MessageHeader, `urn:uuid:${id}`);
      const entries = [first, focused, ...own, ...resources.map((resource) => entryOf(resource))];
      const index = indexByName(entries);
      const entry = entries.map((item) =>
        isResource(item.resource, "Bundle") && item.resource.type === "searchset"
          ? copyOf({ ...item, resource: wiredResult(item.resource, index) })
          : wired(item, index),
      );
      const timestamp = now().toISOString();
      return {
        resourceType: "Bundle",
        id: newId(),
        type: "message",
        timestamp,
        entry: [...entry, ...foreign],
      };
    },
  };
}

const copyOf = <Value>(value: Value): Value => withReferences(value, () => undefined);
