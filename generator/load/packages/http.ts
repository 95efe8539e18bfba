import { closeSync, openSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import type { Dispatcher } from "undici";
import { InputError, messageOf } from "../../errors.js";
import { LIMITS, mebibytes } from "../limits.js";

const ATTEMPTS = 3;
const MAX_REDIRECTS = 10;
const CONNECT_TIMEOUT_MS = 5_000;
const SILENCE_TIMEOUT_MS = 20_000;
const MAX_WAIT_MS = 10_000;

/** A server that dropped the connection is there, and may do better next time. */
const DROPPED = /^(ECONNRESET|EPIPE|UND_ERR_SOCKET|UND_ERR_RES_CONTENT_LENGTH_MISMATCH|HPE_)/;
const SILENT = /^UND_ERR_(HEADERS|BODY)_TIMEOUT$/;

/** Something could not be fetched. The message is a clause, fit to follow "is not available: ". */
export class FetchError extends Error {
  constructor(
    message: string,
    readonly kind: "absent" | "refused" | "transient" | "silent" | "unreachable",
    readonly retryAfterMs?: number,
  ) {
    super(message);
  }
}

/** Each method but `close` fails with a `FetchError`. */
export interface Http {
  /** `isOptional`: there is another way to go on, so silence gets one attempt and is not held against the server. */
  get(url: string, options?: { readonly isOptional?: boolean }): Promise<Buffer>;
  /** Streams a body to a file. `faultOf` says what is wrong with the file, which is then fetched again. */
  download(url: string, file: string, faultOf: (file: string) => Promise<string | undefined>): Promise<void>;
  assertOnline(): void;
  close(): Promise<void>;
}

/** The URL as messages and locks give it: credentials and queries may hold secrets. */
export function publicUrl(url: string | URL): string {
  const { origin, pathname } = new URL(url);
  return origin + pathname;
}

export function isHttpUrl(url: string): boolean {
  return /^https?:\/\//i.test(url) && URL.canParse(url);
}

/** The Authorization header for a URL's own user name and password. */
export function basicAuthorization({ username, password }: URL): string | undefined {
  if (!username && !password) return undefined;
  return `Basic ${Buffer.from(decodeURIComponent(`${username}:${password}`)).toString("base64")}`;
}

/** A client for one run. `authorizations` holds a header for each origin that may see one. */
export function createHttp(offline: boolean, authorizations: ReadonlyMap<string, string>): Http {
  /** Servers that have been given up on, so that each costs one wait in a run. */
  const down = new Map<string, FetchError>();
  let agent: Promise<Dispatcher> | undefined;

  async function fetchOnce(start: URL, take: (chunk: Buffer) => void): Promise<void> {
    const dispatcher = await (agent ??= createAgent());
    let url = start;
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const { origin, pathname, search } = url;
      const authorization =
        (origin === start.origin ? basicAuthorization(start) : undefined) ?? authorizations.get(origin);
      const headers = {
        accept: "application/json, application/fhir+json, */*",
        "user-agent": "igsmith",
        authorization,
      };
      const response = await dispatcher.request({ origin, path: pathname + search, method: "GET", headers });
      if (response.statusCode === 200) return readBody(response, url, take);
      await response.body.dump();
      const { location } = response.headers;
      if (response.statusCode >= 400 || typeof location !== "string") throw statusError(response, url);
      url = new URL(location, url);
      if (!isHttpUrl(url.href)) break;
    }
    throw new FetchError(`${publicUrl(start)} redirects without end, or away from HTTP`, "refused");
  }

  function assertOnline(): void {
    if (offline) throw new FetchError("--offline forbids a download", "unreachable");
  }

  async function withRetries<Result>(
    address: string,
    isOptional: boolean,
    fetch: (url: URL) => Promise<Result>,
  ): Promise<Result> {
    assertOnline();
    if (!isHttpUrl(address)) throw new FetchError("the registry gave an address that is not HTTP", "refused");
    const url = new URL(address);
    const earlier = down.get(url.origin);
    if (earlier) throw earlier;
    for (let attempt = 1; ; attempt++) {
      try {
        return await fetch(url);
      } catch (cause) {
        const error = cause instanceof FetchError ? cause : networkError(cause, url);
        const isSilent = error.kind === "silent" && !isOptional;
        if (attempt >= (error.kind === "transient" ? ATTEMPTS : isSilent ? 2 : 1)) {
          if (error.kind === "unreachable" || isSilent) down.set(url.origin, error);
          throw error;
        }
        await sleep(Math.min(error.retryAfterMs ?? 200 * attempt ** 2, MAX_WAIT_MS));
      }
    }
  }

  return {
    get: (address, { isOptional = false } = {}) =>
      withRetries(address, isOptional, async (url) => {
        const chunks: Buffer[] = [];
        await fetchOnce(url, (chunk) => chunks.push(chunk));
        return Buffer.concat(chunks);
      }),
    download: (address, file, faultOf) =>
      withRetries(address, false, async (url) => {
        const descriptor = onDisk(() => openSync(file, "w"));
        try {
          await fetchOnce(url, (chunk) => onDisk(() => writeFileSync(descriptor, chunk)));
        } finally {
          closeSync(descriptor);
        }
        const fault = await faultOf(file);
        if (fault) throw new FetchError(`${publicUrl(url)} ${fault}`, "transient");
      }),
    assertOnline,
    close: async () => (await agent)?.destroy(),
  };
}

/** Honours the proxy settings of the environment. */
export async function createAgent(silenceMs: number = SILENCE_TIMEOUT_MS): Promise<Dispatcher> {
  const { EnvHttpProxyAgent } = await import("undici");
  const timeout = Number(process.env.IGSMITH_TIMEOUT_MS || silenceMs);
  if (!Number.isInteger(timeout) || timeout <= 0) {
    throw new InputError("IGSMITH_TIMEOUT_MS must be a whole number of milliseconds.");
  }
  const connect = { timeout: process.env.IGSMITH_TIMEOUT_MS ? timeout : CONNECT_TIMEOUT_MS };
  try {
    // Many proxies refuse to tunnel to ports other than 443, so plain HTTP is forwarded, as curl does.
    return new EnvHttpProxyAgent({
      connect,
      proxyTls: connect,
      proxyTunnel: false,
      headersTimeout: timeout,
      bodyTimeout: timeout,
    });
  } catch (cause) {
    throw new InputError("HTTP_PROXY or HTTPS_PROXY is not a URL such as http://proxy:8080.", {}, { cause });
  }
}

async function readBody(
  { body }: Dispatcher.ResponseData,
  url: URL,
  take: (chunk: Buffer) => void,
): Promise<void> {
  let size = 0;
  for await (const chunk of body as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > LIMITS.archiveBytes) {
      throw new FetchError(
        `${publicUrl(url)} is larger than the limit of ${mebibytes(LIMITS.archiveBytes)}`,
        "refused",
      );
    }
    take(chunk);
  }
}

/** A full disk is not the server's fault. */
function onDisk<Result>(write: () => Result): Result {
  try {
    return write();
  } catch (error) {
    throw new FetchError(`the download cannot be saved (${messageOf(error)})`, "refused");
  }
}

function statusError({ statusCode, headers }: Dispatcher.ResponseData, url: URL): FetchError {
  const answer = `${publicUrl(url)} answered ${statusCode}`;
  if (statusCode === 404 || statusCode === 410) return new FetchError(`${answer} (not found)`, "absent");
  if (statusCode === 401 || statusCode === 403) {
    return new FetchError(
      `${answer} (a private registry takes its token from IGSMITH_REGISTRY_TOKEN)`,
      "refused",
    );
  }
  if (statusCode < 500 && statusCode !== 408 && statusCode !== 429) return new FetchError(answer, "refused");
  const seconds = Number(headers["retry-after"]);
  return new FetchError(answer, "transient", seconds >= 0 ? seconds * 1000 : undefined);
}

function networkError(cause: unknown, url: URL): FetchError {
  if (cause instanceof InputError) throw cause;
  const code = String((cause as NodeJS.ErrnoException).code ?? "");
  if (DROPPED.test(code)) return new FetchError(`the download of ${publicUrl(url)} was cut off`, "transient");
  if (SILENT.test(code)) return new FetchError(`${url.origin} timed out`, "silent");
  const detail = /CERT|SIGNATURE/.test(code)
    ? `${code}; name your certificate authority in NODE_EXTRA_CA_CERTS`
    : /^E[A-Z_]+$/.test(code)
      ? code
      : messageOf(cause);
  return new FetchError(`${url.origin} cannot be reached (${detail})`, "unreachable");
}
