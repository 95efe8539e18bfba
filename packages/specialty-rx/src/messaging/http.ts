// https://hl7.org/fhir/R4/messageheader-operation-process-message.html
import type { Bundle } from "fhir/r4.js";
import type { SpecialtyRxBundleQuery } from "../generated/SpecialtyRxBundleQuery.js";
import { SpecialtyRxBundleSearchResult } from "../generated/SpecialtyRxBundleSearchResult.js";
import {
  checkAnswers,
  headerOf,
  isFailure,
  isResource,
  resourcesOf,
  tolerating,
  type ReadOptions,
} from "./envelope.js";
import { HttpError, MessageError } from "./errors.js";
import { readMessage, type ErrorMessage, type ResponseMessage } from "./read.js";
import { readSearchResult, type SearchResult } from "./search-result.js";

type HeaderValues = Readonly<Record<string, string>>;

export interface Connection extends ReadOptions {
  /** The server's base URL, or the whole URL of its `$process-message`. */
  readonly baseUrl: string;
  /** Credentials, or a function that is asked before each request. They go to the origin of `baseUrl` only. */
  readonly headers?: HeaderValues | (() => HeaderValues | Promise<HeaderValues>) | undefined;
  /** For a time-out, pass `AbortSignal.timeout(ms)`. */
  readonly signal?: AbortSignal | undefined;
  readonly fetch?: typeof fetch | undefined;
}

export interface Reply {
  readonly ok: boolean;
  readonly status: number;
  /** The parsed JSON, or else the text. */
  readonly body: unknown;
}

const FHIR_JSON = "application/fhir+json";

/** `path` below the server's base, with the base's query. */
function urlOf({ baseUrl }: Connection, path: string): URL {
  const url = new URL(baseUrl);
  url.pathname = `${url.pathname.replace(/\/(\$process-message\/?)?$/, "")}/${path}`;
  return url;
}

async function request(url: URL, connection: Connection, message?: Bundle): Promise<Reply> {
  const { headers: given, signal = null, fetch: call = globalThis.fetch } = connection;
  const isOwn = url.origin === new URL(connection.baseUrl).origin;
  const headers = new Headers(isOwn ? (typeof given === "function" ? await given() : given) : undefined);
  if (!headers.has("accept")) headers.set("accept", FHIR_JSON);
  if (message && !headers.has("content-type")) headers.set("content-type", FHIR_JSON);
  const content = message && { method: "POST", body: JSON.stringify(message) };
  // A redirect would take an API key, and the patient's data, wherever it points.
  const response = await call(url, { ...content, headers, signal, redirect: "manual" });
  const { ok, status } = response;
  const text = await response.text();
  try {
    return { ok, status, body: JSON.parse(text) as unknown };
  } catch {
    return { ok, status, body: text };
  }
}

/** The error for a reply that is not what was due. */
export function httpErrorOf({ status, body }: Reply): HttpError {
  const bundled = isResource(body, "Bundle") ? resourcesOf(body, "OperationOutcome")[0] : undefined;
  return new HttpError(status, body, isResource(body, "OperationOutcome") ? body : bundled);
}

/** Posts any message to `$process-message`, and gives the reply unread. */
export async function post(message: Bundle, connection: Connection): Promise<Reply> {
  return request(urlOf(connection, "$process-message"), connection, message);
}

/**
 * Sends a query and reads the reply. An error message is returned under any HTTP status, not thrown.
 * Any other reply that is no response throws an `HttpError`.
 */
export async function send(
  query: SpecialtyRxBundleQuery,
  connection: Connection,
): Promise<ResponseMessage | ErrorMessage> {
  const { reply, error, isMessage } = await exchange(query, connection);
  if (error) return error;
  if (!isMessage) throw httpErrorOf(reply);
  return readMessage(reply.body, { ...connection, expect: "query-response" });
}

/** Sends a message that needs no reply. It gives the error message, or nothing if the server accepted it. */
export async function deliver(message: Bundle, connection: Connection): Promise<ErrorMessage | undefined> {
  return (await exchange(message, connection)).error;
}

async function exchange(
  message: Bundle,
  connection: Connection,
): Promise<{ reply: Reply; error?: ErrorMessage; isMessage: boolean }> {
  const sent = headerOf(message);
  const reply = await post(message, connection);
  const header = isResource(reply.body, "Bundle") ? resourcesOf(reply.body, "MessageHeader")[0] : undefined;
  if (header) checkAnswers(header, sent);
  if (header?.eventCoding?.code === "error") {
    return { reply, error: readMessage(reply.body, { ...connection, expect: "error" }), isMessage: true };
  }
  const isRefused = header?.response ? header.response.code !== "ok" : isFailure(reply.body);
  if (!reply.ok || isRefused) throw httpErrorOf(reply);
  return { reply, isMessage: header !== undefined };
}

/** A search result, and then each page that its `next` links lead to. */
export async function* pagesOf(
  first: SearchResult<Bundle>,
  connection: Connection,
): AsyncGenerator<SearchResult<Bundle>, void> {
  const seen = new Set<string>();
  let url = urlOf(connection, "");
  let page = first;
  yield page;
  while (page.next !== undefined) {
    // A relative link such as `Condition?page=2` starts at the base, and `?page=2` at the page before.
    url = new URL(page.next, page.next.startsWith("?") ? url : urlOf(connection, ""));
    if (!/^https?:$/.test(url.protocol)) throw new MessageError("paging", "A next link is not an HTTP URL.");
    if (seen.has(url.href)) throw new MessageError("paging", "A next link leads back to an earlier page.");
    seen.add(url.href);
    const reply = await request(url, connection);
    if (!reply.ok || !isResource(reply.body, "Bundle")) throw httpErrorOf(reply);
    tolerating(SpecialtyRxBundleSearchResult.validate(reply.body, connection), connection);
    page = readSearchResult(reply.body);
    yield page;
  }
}
