// https://hl7.org/fhir/R4/http.html
import { isObject, own, type JsonObject } from "../json.js";
import { toJson } from "../json/json-text.js";
import { outcomeIn } from "./errors.js";
import {
  acknowledged,
  FHIR_JSON,
  idSegment,
  send,
  urlOf,
  webUrl,
  type Answer,
  type Call,
  type Connection,
} from "./http.js";
import type { Written } from "./methods.js";
import type {
  ChangeOptions,
  CreateOptions,
  RequestOptions,
  SearchOptions,
  UpdateOptions,
} from "./options.js";
import { resultsOf } from "./paging.js";
import { conditionQuery, historyQuery, searchQuery, searchableOf } from "./query.js";
import { faultOf, guarded, isResource, resourceIn } from "./results.js";
import type { CapabilityTable, ResourceEntry, ResourceInteraction, SystemInteraction } from "./table.js";

/** The server as a whole, or one type of resource on it. */
export interface Site {
  readonly connection: Connection;
  readonly table: CapabilityTable;
  readonly type?: string | undefined;
  readonly entry?: ResourceEntry | undefined;
}

type Interaction = ResourceInteraction | SystemInteraction;

/** The name of each interaction's method, and what it does. */
export const INTERACTIONS: Readonly<
  Record<Interaction, readonly [method: string, run: (site: Site, ...given: never[]) => unknown]>
> = {
  read: ["read", async (site, id: string, options?: RequestOptions) => read(site, [idSegment(id)], options)],
  vread: [
    "vread",
    async (site, id: string, version: string, options?: RequestOptions) =>
      read(site, [idSegment(id), "_history", idSegment(version)], options),
  ],
  create: ["create", create],
  update: ["update", update],
  patch: ["patch", patch],
  delete: ["delete", remove],
  "search-type": ["search", search],
  "history-instance": [
    "history",
    (site, id: string, parameters?: JsonObject, options?: RequestOptions) =>
      history(site, parameters, options, idSegment(id)),
  ],
  "history-type": ["typeHistory", history],
  "search-system": ["search", search],
  "history-system": ["history", history],
  transaction: ["transaction", (site, bundle, options) => submit(site, "transaction", bundle, options)],
  batch: ["batch", (site, bundle, options) => submit(site, "batch", bundle, options)],
  capabilities: ["capabilities", capabilities],
};

/** A request's options, over those of its client. */
export function optionsFor<Options extends RequestOptions>({ connection }: Site, options?: Options): Options {
  const { validate, onInvalid } = connection.options;
  return {
    ...options,
    validate: options?.validate ?? validate,
    onInvalid: options?.onInvalid ?? onInvalid,
  } as Options;
}

function callOf(site: Site, method: Call["method"], name: string, ...path: (string | undefined)[]): Call {
  return {
    method,
    url: urlOf(site.connection, site.type, ...path),
    label: `${site.type ?? "System"} ${name}`,
  };
}

function withBody(call: Call, body: unknown, contentType: string = FHIR_JSON): Call {
  return { ...call, body: toJson(body), headers: { "content-type": contentType } };
}

function withVersion(call: Call, version: unknown): Call {
  if (version === undefined) return call;
  return { ...call, headers: { ...call.headers, "if-match": `W/"${idSegment(version)}"` } };
}

async function read(site: Site, path: string[], given?: RequestOptions): Promise<unknown> {
  const options = optionsFor(site, given);
  const answer = await send(site.connection, callOf(site, "GET", "read", ...path), options);
  return guarded(resourceIn(answer, site.type ?? ""), site.entry?.guards ?? [], options);
}

function ofType({ type }: Site, resource: unknown): JsonObject {
  if (isResource(resource) && resource.resourceType === type) return resource;
  throw new TypeError(`Expected a resource of type ${type}.`);
}

function withCondition({ table, entry }: Site, call: Call, criteria: unknown): Call {
  call.url.search = conditionQuery(searchableOf(table, entry), criteria);
  return call;
}

async function create(
  site: Site,
  resource: unknown,
  options?: CreateOptions<unknown>,
): Promise<Written<unknown>> {
  const call = withBody(callOf(site, "POST", "create"), ofType(site, resource));
  if (options?.ifNoneExist === undefined) return write(site, call, options);
  const query = conditionQuery(searchableOf(site.table, site.entry), options.ifNoneExist);
  return write(site, { ...call, headers: { ...call.headers, "if-none-exist": query } }, options);
}

async function update(
  site: Site,
  resource: unknown,
  options?: UpdateOptions<unknown>,
): Promise<Written<unknown>> {
  const { id, meta } = ofType(site, resource);
  const version = options?.ifMatch ?? (site.entry?.versionedUpdate ? own(meta, "versionId") : undefined);
  const put = (call: Call, knownId?: string): Promise<Written<unknown>> =>
    write(site, withVersion(withBody(call, resource), version), options, knownId);
  if (options?.where !== undefined)
    return put(withCondition(site, callOf(site, "PUT", "update"), options.where));
  if (id === undefined) throw new TypeError(`To be updated, the ${site.type} needs an id.`);
  return put(callOf(site, "PUT", "update", idSegment(id)), idSegment(id));
}

async function patch(
  site: Site,
  id: string,
  changes: unknown,
  options?: ChangeOptions,
): Promise<Written<unknown>> {
  const isJsonPatch = Array.isArray(changes);
  if (!isJsonPatch && own(changes, "resourceType") !== "Parameters")
    throw new TypeError("A patch is a list of JSON Patch operations, or a Parameters resource.");
  const contentType = isJsonPatch ? "application/json-patch+json" : FHIR_JSON;
  const call = withBody(callOf(site, "PATCH", "patch", idSegment(id)), changes, contentType);
  return write(site, withVersion(call, options?.ifMatch), options, id);
}

async function remove(site: Site, target: unknown, options: ChangeOptions = {}): Promise<unknown> {
  const call =
    isObject(target) && "where" in target
      ? withCondition(site, callOf(site, "DELETE", "delete"), target.where)
      : callOf(site, "DELETE", "delete", idSegment(target));
  const answer = await send(site.connection, withVersion(call, options.ifMatch), options);
  return acknowledged(answer, outcomeIn(answer.body));
}

/** An invalid resource in the answer is not thrown: the write has happened, and a retry would repeat it. */
async function write(
  site: Site,
  call: Call,
  given?: RequestOptions,
  knownId?: string,
): Promise<Written<unknown>> {
  const options = optionsFor(site, given);
  const answer = await send(site.connection, call, options);
  const { status, body, contentLocation } = answer;
  const resource = own(body, "resourceType") === site.type ? body : undefined;
  const invalid = resource ? faultOf(resource, site.entry?.guards ?? [], options) : undefined;
  if (invalid) options.onInvalid?.(invalid);
  const { location, id, versionId } = identityIn(answer, site.type ?? "");
  const text = (value: unknown): string | undefined => (typeof value === "string" ? value : undefined);
  return {
    status,
    id: text(own(resource, "id")) ?? id ?? knownId,
    versionId: text(own(own(resource, "meta"), "versionId")) ?? versionId,
    location,
    ...(contentLocation && { contentLocation }),
    resource: invalid ? undefined : resource,
    outcome: outcomeIn(body),
    invalid,
  };
}

function identityIn(
  { headers, url }: Answer,
  type: string,
): Pick<Written<unknown>, "location" | "id" | "versionId"> {
  const location = headers.get("location") ?? headers.get("content-location") ?? undefined;
  const path = location === undefined ? "" : (webUrl(location, url)?.pathname ?? "");
  const [, found, id, version] = /\/(\w+)\/([\w.-]+)(?:\/_history\/([\w.-]+))?\/?$/.exec(path) ?? [];
  const tag = /"(.+)"/.exec(headers.get("etag") ?? "")?.[1];
  return { location, id: found === type ? id : undefined, versionId: version ?? tag };
}

function search(site: Site, parameters: JsonObject = {}, given?: SearchOptions): unknown {
  const options = optionsFor(site, given);
  const query = searchQuery(searchableOf(site.table, site.entry), parameters, options);
  if (!options.post) return list(site, callOf(site, "GET", "search"), query, options);
  const headers = { "content-type": "application/x-www-form-urlencoded" };
  return list(site, { ...callOf(site, "POST", "search", "_search"), body: query, headers }, "", options);
}

function history(site: Site, parameters: JsonObject = {}, options?: RequestOptions, id?: string): unknown {
  const call = callOf(site, "GET", "history", id, "_history");
  return list(site, call, historyQuery(parameters), optionsFor(site, options));
}

function list(
  { connection, table, type }: Site,
  call: Call,
  query: string,
  options: RequestOptions,
): unknown {
  call.url.search = query;
  return resultsOf({ connection, table, type, call, options });
}

async function submit(
  site: Site,
  type: string,
  bundle: unknown,
  options: RequestOptions = {},
): Promise<unknown> {
  if (own(bundle, "resourceType") !== "Bundle" || own(bundle, "type") !== type)
    throw new TypeError(`Expected a Bundle of type ${type}.`);
  const answer = await send(site.connection, withBody(callOf(site, "POST", type), bundle), options);
  return resourceIn(answer, "Bundle");
}

async function capabilities(site: Site, options: RequestOptions = {}): Promise<unknown> {
  const answer = await send(site.connection, callOf(site, "GET", "capabilities", "metadata"), options);
  return resourceIn(answer, "CapabilityStatement");
}
