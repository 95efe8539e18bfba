import { createServer, type IncomingHttpHeaders } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";

export interface Received {
  method: string;
  url: string;
  headers: IncomingHttpHeaders;
  body: string;
}

export interface Reply {
  status?: number;
  headers?: Record<string, string>;
  body?: unknown;
}

/** A loopback server for one test, which records what it gets. With no reply, it never answers. */
export async function serve(reply: (request: Received) => Reply | undefined) {
  const requests: Received[] = [];
  const server = createServer(async (request, response) => {
    const { method = "", url = "", headers } = request;
    const received = { method, url, headers, body: await text(request) };
    requests.push(received);
    const answer = reply(received);
    if (!answer) return;
    response.writeHead(answer.status ?? 200, { "content-type": "application/fhir+json", ...answer.headers });
    response.end(typeof answer.body === "string" ? answer.body : JSON.stringify(answer.body));
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  const baseUrl = `http://127.0.0.1:${(server.address() as AddressInfo).port}/fhir`;
  const lines = () => requests.map(({ method, url }) => `${method} ${url}`);
  return { baseUrl, requests, lines };
}

/** A page of results. An entry is a resource, or a resource and its search mode. */
export function searchset(entries: any[], next?: string, more: object = {}) {
  const entry = entries.map((item) =>
    Array.isArray(item) ? { resource: item[0], search: { mode: item[1] } } : { resource: item },
  );
  return {
    resourceType: "Bundle",
    type: "searchset",
    ...(next && {
      link: [
        { relation: "self", url: "Other" },
        { relation: "next", url: next },
      ],
    }),
    ...(entry.length > 0 && { entry }),
    ...more,
  };
}

export const outcome = (code: string, diagnostics = "Noa Levi is not known here.") => ({
  resourceType: "OperationOutcome",
  issue: [{ severity: "error", code, diagnostics }],
});

/** A Patient that conforms to US Core. */
export const patient = (id: string, more: object = {}): any => ({
  resourceType: "Patient",
  id,
  identifier: [{ system: "http://example.org/mrn", value: id }],
  name: [{ family: "Levi" }],
  gender: "female",
  ...more,
});

export const ids = (resources: any[]) => resources.map(({ id }) => id);
