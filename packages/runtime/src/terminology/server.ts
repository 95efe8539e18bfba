import type { Fetch } from "../client/options.js";
import { isObject, itemsOf, own, type JsonObject } from "../json.js";

export interface ServerOptions {
  /** The Authorization header, such as `Bearer ...`, or a function that gives it. No other origin gets it. */
  readonly authorization?: string | (() => string | Promise<string>) | undefined;
  /** By default the global `fetch`. */
  readonly fetch?: Fetch | undefined;
  /** How long one request may take. By default 30 seconds. */
  readonly timeoutMs?: number | undefined;
}

/**
 * - `unreachable`, `unauthorized`: no request can succeed.
 * - `too-costly`, `refused`: the server has understood the request, and says no.
 * - `failed`: anything else, which may go better another time.
 */
export type ServerFailure = "unreachable" | "unauthorized" | "too-costly" | "refused" | "failed";

/** A terminology server gave no usable answer. The message holds no credentials, and no code of an instance. */
export class TerminologyError extends Error {
  override readonly name: string = "TerminologyError";
  readonly kind: ServerFailure;
  /** The server's own words, which may repeat what it was sent. */
  readonly detail: string | undefined;

  constructor(kind: ServerFailure, message: string, detail?: string) {
    super(message);
    this.kind = kind;
    this.detail = detail;
  }
}

/** The parameters of an operation, each under its name and that of its value in a Parameters resource. */
export type Inputs = readonly (readonly [name: string, key: `value${string}` | "resource", value: unknown])[];

/** Calls an operation on ValueSet, and gives the resource that comes back. Fails with a `TerminologyError`. */
export type CallOperation = (operation: "expand" | "validate-code", inputs: Inputs) => Promise<JsonObject>;

const FHIR_JSON = "application/fhir+json";
const ATTEMPTS = 3;
const MAX_REDIRECTS = 5;
const MAX_WAIT_MS = 30_000;
const AT_ONCE = 4;
/** How long a server that cannot be used is left alone, so that a thousand codes do not each wait for it. */
export const REST_MS = 30_000;
/** This many failures in a row show that the fault is not with one value set. */
const MAX_FAILURES = 8;

interface Reply {
  readonly status: number;
  readonly body: unknown;
  readonly retryAfter: string | null;
}

/** A client for the server whose FHIR base is `baseUrl`. It retries, and keeps to a few requests at a time. */
export function connect(baseUrl: string, options: ServerOptions = {}): CallOperation {
  const base = baseOf(baseUrl);
  const { fetch: fetcher = fetch, timeoutMs = 30_000, authorization } = options;
  const server = `The terminology server at ${base.origin}`;
  const inTurn = limiter(AT_ONCE);
  let down: { readonly error: TerminologyError; readonly until: number } | undefined;
  let failures = 0;

  async function send(start: URL, body: string | null): Promise<Reply> {
    const credentials = typeof authorization === "function" ? await authorization() : authorization;
    const headers = {
      accept: FHIR_JSON,
      ...(body && { "content-type": FHIR_JSON }),
      ...(credentials && { authorization: credentials }),
    };
    const method = body ? "POST" : "GET";
    const signal = AbortSignal.timeout(timeoutMs);
    let url = start;
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const response = await fetcher(url.href, { method, headers, body, signal, redirect: "manual" });
      const { status } = response;
      const text = await response.text();
      const location = status >= 300 && status < 400 ? response.headers.get("location") : null;
      if (!location) return { status, body: jsonIn(text), retryAfter: response.headers.get("retry-after") };
      url = new URL(location, url);
      if (url.origin !== base.origin) {
        const message = `${server} redirects to ${url.origin}, which is sent nothing. Name that server, if you trust it.`;
        throw new TerminologyError("unreachable", message);
      }
    }
    throw new TerminologyError("failed", `${server} redirects without end.`);
  }

  async function sendWithRetries(url: URL, body: string | null): Promise<JsonObject> {
    for (let attempt = 1; ; attempt++) {
      let reply: Reply | undefined;
      try {
        reply = await send(url, body);
      } catch (cause) {
        if (cause instanceof TerminologyError) throw cause;
        if ((cause as Error | undefined)?.name === "TimeoutError") {
          failures += MAX_FAILURES / 2;
          throw new TerminologyError("failed", `${server} did not answer within ${timeoutMs} ms.`);
        }
        // The cause's own message is left out, as it can quote a header.
        const code = own((cause as Error | undefined)?.cause, "code");
        const reason = typeof code === "string" ? ` (${code})` : "";
        if (attempt === ATTEMPTS)
          throw new TerminologyError("unreachable", `${server} cannot be reached${reason}.`);
      }
      if (reply) {
        const { status, body: resource } = reply;
        if (status === 200 && isObject(resource) && resource.resourceType !== "OperationOutcome")
          return resource;
        const error = errorOf(reply, server);
        const mayPass = error.kind === "failed" && (status >= 500 || status === 408 || status === 429);
        if (!mayPass || attempt === ATTEMPTS) throw error;
      }
      await new Promise((resume) => setTimeout(resume, waitAfter(attempt, reply?.retryAfter)));
    }
  }

  return (operation, inputs) =>
    inTurn(async () => {
      if (down && Date.now() < down.until) throw down.error;
      try {
        const resource = await sendWithRetries(...requestFor(base, operation, inputs));
        failures = 0;
        return resource;
      } catch (cause) {
        const error = cause as TerminologyError;
        failures = error.kind === "failed" ? failures + 1 : 0;
        if (error.kind === "unreachable" || error.kind === "unauthorized" || failures >= MAX_FAILURES)
          down = { error, until: Date.now() + REST_MS };
        throw error;
      }
    });
}

function baseOf(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol))
    throw new TypeError("A terminology server is named by its FHIR base URL, with http:// or https://.");
  if (url.username || url.password)
    throw new TypeError("Give a terminology server's credentials as `authorization`, and not in its URL.");
  return url;
}

/** GET, which every server takes, unless a resource has to go with it. */
function requestFor(base: URL, operation: string, inputs: Inputs): [url: URL, body: string | null] {
  const url = new URL(base);
  url.pathname = `${base.pathname.replace(/\/+$/, "")}/ValueSet/$${operation}`;
  const given = inputs.filter(([, , value]) => value !== undefined);
  if (given.some(([, key]) => key === "resource")) {
    const parameter = given.map(([name, key, value]) => ({ name, [key]: value }));
    return [url, JSON.stringify({ resourceType: "Parameters", parameter })];
  }
  for (const [name, , value] of given) url.searchParams.append(name, String(value));
  return [url, null];
}

function jsonIn(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function errorOf({ status, body }: Reply, server: string): TerminologyError {
  const answered = `${server} answered ${status}`;
  if (status === 401)
    return new TerminologyError("unauthorized", `${answered}, and wants other credentials.`);
  const issues = own(body, "resourceType") === "OperationOutcome" ? itemsOf(own(body, "issue")) : [];
  const [detail] = issues
    .flatMap((issue) => [own(own(issue, "details"), "text"), own(issue, "diagnostics")])
    .filter((text): text is string => typeof text === "string");
  // Servers send this with 400, 422 or 500.
  if (issues.some((issue) => own(issue, "code") === "too-costly"))
    return new TerminologyError("too-costly", `${server} finds it too costly.`, detail);
  if (status === 403)
    return new TerminologyError("failed", `${answered}, so the credentials do not allow it.`);
  if (status >= 500 || status === 408 || status === 429)
    return new TerminologyError("failed", `${answered}.`);
  return issues.length > 0
    ? new TerminologyError("refused", `${answered}.`, detail)
    : new TerminologyError("failed", `${answered}, but not in FHIR JSON. Is the URL its FHIR base?`);
}

/** Retry-After holds a number of seconds, or a date. */
function waitAfter(attempt: number, retryAfter: string | null | undefined): number {
  const asked = retryAfter ? Number(retryAfter) * 1000 : NaN;
  const wait = Number.isNaN(asked) ? Date.parse(retryAfter ?? "") - Date.now() : asked;
  return wait >= 0 ? Math.min(wait, MAX_WAIT_MS) : 200 * attempt ** 2;
}

/** Runs at most `size` tasks at a time. */
function limiter(size: number): <Result>(task: () => Promise<Result>) => Promise<Result> {
  const waiting: (() => void)[] = [];
  let running = 0;
  return async (task) => {
    if (running < size) running++;
    else await new Promise<void>((start) => waiting.push(start));
    try {
      return await task();
    } finally {
      const next = waiting.shift();
      if (next) next();
      else running--;
    }
  };
}
