import { InputError } from "../../errors.js";
import { basicAuthorization, createAgent, isHttpUrl } from "../../load/packages/http.js";
import type { ServerOptions } from "../../runtime/terminology.js";

export const CREDENTIALS_ADVICE =
  "Set IGSMITH_TERMINOLOGY_TOKEN, or IGSMITH_TERMINOLOGY_USERNAME and IGSMITH_TERMINOLOGY_PASSWORD.";

/** How to reach the terminology server that the user has named. */
export interface Connection {
  /** Without credentials. */
  readonly url: string;
  readonly options: ServerOptions;
  /** A text of the server's, without the credentials that it may repeat. */
  withoutSecrets(text: string): string;
}

export function checkServerUrl(address: string): void {
  if (typeof address !== "string" || !isHttpUrl(address))
    throw new InputError(
      "The terminology server must be given by its FHIR base URL, with http:// or https://.",
    );
}

/** Takes the credentials from the environment, or else from the URL. Requests go through the usual proxy. */
export async function connectionTo(address: string): Promise<Connection> {
  checkServerUrl(address);
  const url = new URL(address);
  const token = process.env.IGSMITH_TERMINOLOGY_TOKEN?.trim();
  const { IGSMITH_TERMINOLOGY_USERNAME: username = "", IGSMITH_TERMINOLOGY_PASSWORD: password = "" } =
    process.env;
  if (token && /[^ -~]/.test(token))
    throw new InputError("IGSMITH_TERMINOLOGY_TOKEN holds a character that cannot go into an HTTP header.");
  const authorization = token
    ? `Bearer ${token}`
    : username || password
      ? `Basic ${Buffer.from(`${username}:${password}`).toString("base64")}`
      : basicAuthorization(url);
  const secrets = [authorization?.replace(/^\w+ /, ""), password, url.password, url.search.slice(1)];
  url.username = url.password = "";

  const timeoutMs = Number(process.env.IGSMITH_TIMEOUT_MS) || 60_000;
  const [{ fetch }, dispatcher] = await Promise.all([import("undici"), createAgent(timeoutMs)]);
  return {
    url: url.href,
    options: {
      authorization,
      timeoutMs,
      fetch: (target, init) => fetch(target, { ...(init as object), dispatcher }) as Promise<Response>,
    },
    withoutSecrets: (text) =>
      secrets.reduce<string>((rest, secret) => (secret ? rest.replaceAll(secret, "***") : rest), text),
  };
}
