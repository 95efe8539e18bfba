// The one place that sends anything, and so the one that decides who sees credentials.
import type { OperationOutcome } from "fhir/r4.js";
import { itemsOf, own } from "../json.js";
import { fromJson } from "../json/json-text.js";
import { FhirError, outcomeIn } from "./errors.js";
import type { ClientOptions, RequestOptions } from "./options.js";

export const FHIR_JSON = "application/fhir+json";
const MAX_REDIRECTS = 10;

export interface Call {
  readonly method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  readonly url: URL;
  /** Names the call in messages, which hold no id or search value: they end up in logs. */
  readonly label: string;
  readonly body?: string | undefined;
  readonly headers?: Readonly<Record<string, string>> | undefined;
}

export interface Answer {
  readonly label: string;
  /** After redirects. */
  readonly url: URL;
  readonly status: number;
  readonly headers: Headers;
  /** Parsed if it is JSON, else text; undefined if empty. */
  readonly body: unknown;
  /** Where to ask for the result of a request that was only accepted. https://hl7.org/fhir/R4/async.html */
  readonly contentLocation: string | undefined;
}

export interface Connection {
  /** Ends in a slash. */
  readonly base: URL;
  readonly options: ClientOptions;
}

export function connect(options: ClientOptions): Connection {
  // In a browser, the base may be relative to the page.
  const page = (globalThis as { location?: { href: string } }).location?.href;
  const base = options?.baseUrl ? webUrl(options.baseUrl, page) : undefined;
  if (!base || base.search || base.hash) {
    throw new TypeError("baseUrl must be an http or https URL without a user name, a query or a fragment.");
  }
  base.pathname = base.pathname.replace(/\/?$/, "/");
  return { base, options };
}

/** Undefined for anything but a plain http or https URL. */
export function webUrl(link: string | URL, base: string | URL | undefined): URL | undefined {
  try {
    const url = new URL(link, base);
    return /^https?:$/.test(url.protocol) && !url.username && !url.password ? url : undefined;
  } catch {
    return undefined;
  }
}

/** An id as a path segment. FHIR's pattern lets through `.` and `..`, which would change the path. */
export function idSegment(id: unknown): string {
  if (typeof id === "string" && /^[A-Za-z\d.-]{1,64}$/.test(id) && !/^\.\.?$/.test(id)) return id;
  throw new TypeError('An id is 1 to 64 letters, digits, "-" and ".", and neither "." nor "..".');
}

export function urlOf({ base }: Connection, ...segments: (string | undefined)[]): URL {
  const path = segments.filter((segment) => segment !== undefined).join("/");
  return new URL(path ? base.href + path : base.href.slice(0, -1));
}

/** Throws a `FhirError` unless the status is 2xx. */
export async function send(connection: Connection, first: Call, options: RequestOptions): Promise<Answer> {
  const { label } = first;
  let call = first;
  // As with fetch itself, credentials do not come back once a redirect has left the origin.
  let isHome = true;
  for (let redirects = 0; ; redirects++) {
    isHome &&= call.url.origin === connection.base.origin;
    const response = await (isHome ? fetchHome : fetchAway)(connection, call, options);
    const { status, headers } = response;
    const later = status === 202 ? headers.get("content-location") : null;
    const contentLocation = later ? (webUrl(later, call.url)?.href ?? later) : undefined;
    const answer = {
      label,
      url: call.url,
      status,
      headers,
      contentLocation,
      body: parse(await response.text()),
    };
    if (response.ok) return answer;
    if (response.type === "opaqueredirect")
      throw unusable(answer, "a redirect, and a browser does not say where credentials would go");
    const location = [301, 302, 303, 307, 308].includes(status) ? headers.get("location") : null;
    if (location === null) throw refusal(answer);
    if (redirects === MAX_REDIRECTS) throw unusable(answer, `more than ${MAX_REDIRECTS} redirects`);
    const url = linkIn(connection, answer, location);
    if (status === 303 || call.method === "GET") call = { method: "GET", url, label };
    else if (status >= 307 && url.origin === connection.base.origin) call = { ...call, url };
    else throw unusable(answer, "a redirect that would lose the request's body or take it to another origin");
  }
}

/** Where a redirect or a paging link leads, if the client may go there. */
export function linkIn({ base, options }: Connection, answer: Answer, link: string): URL {
  const url = webUrl(link, answer.url);
  if (!url) throw unusable(answer, "a link that is no plain http or https URL");
  const isAway = url.origin !== base.origin;
  if (isAway && options.fetch && !options.otherOriginFetch)
    throw unusable(answer, `a link to ${url.origin}. To follow it, give an otherOriginFetch`);
  url.hash = "";
  return url;
}

export function unusable(answer: Answer, what: string): FhirError {
  return new FhirError(`${answer.label}: the server answered with ${what}.`, answer);
}

/** For a method that has to give a result: throws if the server has only promised one. */
export function requireResult(answer: Answer): void {
  if (answer.contentLocation && (!own(answer.body, "resourceType") || outcomeIn(answer.body)))
    throw unusable(
      answer,
      "status 202, and has no result yet. The error's contentLocation says where to ask",
    );
}

const ACCEPTED = "The server has accepted the request, and has not finished it.";

/** For a method that need give no result: what the server sent, with the `contentLocation` of a 202. */
export function acknowledged({ contentLocation }: Answer, resource: object | undefined): object | undefined {
  if (contentLocation === undefined) return resource;
  const outcome: OperationOutcome = {
    resourceType: "OperationOutcome",
    issue: [
      {
        severity: "information",
        code: "informational",
        details: { text: ACCEPTED },
        diagnostics: contentLocation,
      },
    ],
  };
  // It is not enumerable, so that the resource is still FHIR when it is stored or sent on.
  return Object.defineProperty(resource ?? outcome, "contentLocation", { value: contentLocation });
}

function refusal(answer: Answer): FhirError {
  const codes = itemsOf(own(answer.body, "issue"))
    .map((issue) => own(issue, "code"))
    .filter((code) => typeof code === "string" && /^[a-z-]{1,20}$/.test(code));
  const reason = codes.length > 0 ? ` (${[...new Set(codes)].slice(0, 5).join(", ")})` : "";
  return unusable(answer, `status ${answer.status}${reason}`);
}

async function fetchHome({ options }: Connection, call: Call, request: RequestOptions): Promise<Response> {
  const { method, url, body = null } = call;
  const { signal } = request;
  signal?.throwIfAborted();
  const credentials = await unlessAborted(options.auth?.({ method, url: url.href, signal }), signal);
  const headers = new Headers({ accept: FHIR_JSON });
  const authorization = typeof credentials === "string" ? { authorization: credentials } : credentials;
  for (const values of [options.headers, call.headers, authorization, request.headers]) {
    new Headers(values).forEach((value, name) => headers.set(name, value));
  }
  // A browser's fetch throws if it is called as a method of something else.
  const { fetch: fetcher = fetch } = options;
  return fetcher(url.href, { method, headers, body, signal: signal ?? null, redirect: "manual" });
}

function fetchAway({ options }: Connection, { url }: Call, { signal }: RequestOptions): Promise<Response> {
  const { otherOriginFetch: fetcher = fetch } = options;
  const headers = { accept: FHIR_JSON };
  return fetcher(url.href, { headers, signal: signal ?? null, redirect: "manual", credentials: "omit" });
}

/** A token service that hangs must not outlast the caller's time-out. */
function unlessAborted<Value>(pending: Value | Promise<Value>, signal?: AbortSignal): Promise<Value> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal?.reason);
    signal?.addEventListener("abort", abort);
    Promise.resolve(pending)
      .then(resolve, reject)
      .finally(() => signal?.removeEventListener("abort", abort));
  });
}

function parse(text: string): unknown {
  try {
    return fromJson(text);
  } catch {
    return text.trim() || undefined;
  }
}
