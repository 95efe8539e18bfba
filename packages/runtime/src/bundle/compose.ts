import type { BundleEntry, BundleEntryRequest, Resource } from "fhir/r4.js";
import { copy } from "../builder/copy.js";
import { newUrn } from "../builder/identity.js";
import type { ComposeBundle, ComposeBundleOptions, ComposedType } from "../fhir-types.js";
import { localName } from "../guards/references/local-name.js";
import { isObject, type JsonObject } from "../json.js";
import { wireBundleWithUrls } from "./wire.js";

const TYPES: readonly ComposedType[] = ["transaction", "batch", "collection", "message", "document"];

export const composeBundle: ComposeBundle = compose as ComposeBundle;

function compose(items: Iterable<unknown>, options: ComposeBundleOptions): unknown {
  if (!TYPES.includes(options?.type))
    throw new TypeError(`composeBundle needs a type, which is one of: ${TYPES.join(", ")}.`);
  const { type, id, meta, identifier, timestamp } = options;
  const entries = [...items].flatMap((item, index) =>
    item === undefined ? [] : [entryOf(item, index, options)],
  );
  refuseRepeats(entries);

  const head = type === "message" ? "MessageHeader" : type === "document" ? "Composition" : undefined;
  if (head) {
    const at = entries.findIndex(({ resource }) => resource?.resourceType === head);
    if (at < 0) throw new TypeError(`A ${type} needs a ${head} among its resources.`);
    entries.unshift(...entries.splice(at, 1));
  }
  return copy(
    wireBundleWithUrls({
      resourceType: "Bundle",
      id,
      meta,
      identifier:
        identifier ?? (type === "document" ? { system: "urn:ietf:rfc:3986", value: newUrn() } : undefined),
      type,
      timestamp: timestamp ?? (head && new Date().toISOString()),
      entry: entries,
    }),
  );
}

function entryOf(item: unknown, index: number, { type, baseUrl }: ComposeBundleOptions): BundleEntry {
  const fault = (reason: string): TypeError => new TypeError(`Item ${index} of the ${type} ${reason}`);
  const parts = (isResource(item) ? { resource: item } : isObject(item) ? item : {}) as BundleEntry;
  const { resource, request: given } = parts;
  const hasRequests = type === "transaction" || type === "batch";
  if (given && !hasRequests) throw fault("has a request, which only a transaction or a batch can hold.");
  if (resource === undefined && given?.method && given.url) return parts;
  if (!isResource(resource))
    throw fault("is not a resource, an entry with a resource, or a request with a method and a url.");

  const request = hasRequests ? requestFor(resource, given) : undefined;
  if (request && !request.url)
    throw fault(
      `has no id, so its ${request.method} needs a url, such as "${resource.resourceType}?identifier=…".`,
    );
  const name = localName(resource);
  // The id of a resource that is created, or found by a search, is the server's to choose.
  const isOnServer = baseUrl && name && (!request || request.url === name);
  const fullUrl = parts.fullUrl ?? (isOnServer ? `${baseUrl.replace(/\/$/, "")}/${name}` : undefined);
  return { ...{ fullUrl }, ...parts, ...{ fullUrl, request } } as BundleEntry;
}

function isResource(value: unknown): value is Resource & JsonObject {
  return isObject(value) && typeof value.resourceType === "string";
}

/** https://hl7.org/fhir/R4/http.html#transaction */
function requestFor(
  resource: Resource,
  given: Partial<BundleEntryRequest> = {},
): Partial<BundleEntryRequest> {
  const name = localName(resource);
  const isUpdate =
    given.url === undefined
      ? given.ifNoneExist === undefined && (name ?? given.ifMatch) !== undefined
      : /[/?]/.test(given.url) && !given.url.includes("$");
  const method = given.method ?? (isUpdate ? "PUT" : "POST");
  const url = given.url ?? (method === "POST" ? resource.resourceType : name);
  return { ...{ method, url }, ...given, ...{ method, url } } as Partial<BundleEntryRequest>;
}

/** A reference could not say which of two such entries it means. */
function refuseRepeats(entries: readonly BundleEntry[]): void {
  const seen = new Set<unknown>();
  for (const { resource, fullUrl } of entries) {
    if (!resource) continue;
    const key = fullUrl ?? localName(resource) ?? resource;
    if (seen.has(key))
      throw new TypeError(
        `The same ${resource.resourceType} is among the resources twice. List it once, or give each its own id or fullUrl.`,
      );
    seen.add(key);
  }
}
