import { createServer, type IncomingHttpHeaders } from "node:http";
import type { AddressInfo } from "node:net";
import { afterAll } from "vitest";

export const SCT = "http://snomed.info/sct";

export interface Call {
  readonly operation: string;
  readonly method: string;
  /** From the query, or from the Parameters that were posted. */
  readonly inputs: Record<string, any>;
  readonly headers: IncomingHttpHeaders;
}

/** A resource, or a status with a resource and headers. */
export type Answer = object | [status: number, body?: object | string, headers?: Record<string, string>];

const closers: (() => void)[] = [];
afterAll(() => closers.splice(0).forEach((close) => close()));

/** A terminology server on loopback, which answers as it is told to. */
export async function mockServer(answer: (call: Call, count: number) => Answer) {
  const calls: Call[] = [];
  const server = createServer(async (request, response) => {
    const url = new URL(request.url ?? "", "http://localhost");
    const text = Buffer.concat(await request.toArray()).toString();
    const posted = (text ? JSON.parse(text).parameter : []).map(({ name, ...value }: any) => [
      name,
      Object.values(value)[0],
    ]);
    const call = {
      operation: url.pathname.replace("/fhir/ValueSet/$", ""),
      method: request.method ?? "",
      inputs: Object.fromEntries([...url.searchParams, ...posted]),
      headers: request.headers,
    };
    const given = answer(call, calls.push(call));
    const [status, body = "", headers = {}] = Array.isArray(given) ? given : [200, given];
    response.writeHead(status, { "content-type": "application/fhir+json", ...headers });
    response.end(typeof body === "string" ? body : JSON.stringify(body));
  });
  await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
  const close = () => void server.close().closeAllConnections();
  closers.push(close);
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/fhir`, calls, close };
}

export const outcome = (code: string, diagnostics?: string) => ({
  resourceType: "OperationOutcome",
  issue: [{ severity: "error", code, diagnostics }],
});

export const expansion = (codes: string[], more: object = {}, valueSet: object = {}) => ({
  ...{ resourceType: "ValueSet", status: "active", ...valueSet },
  expansion: { contains: codes.map((code) => ({ system: SCT, code, display: `Concept ${code}` })), ...more },
});

/** The page that was asked for, of at most `size` codes. */
export function page({ inputs }: Call, codes: string[], size = 1000, more: object = {}) {
  const offset = Number(inputs.offset);
  const listed = codes.slice(offset, offset + Math.min(size, Number(inputs.count)));
  return expansion(listed, { offset, total: codes.length, ...more });
}

export const result = (valueBoolean: boolean, ...more: object[]) => ({
  resourceType: "Parameters",
  parameter: [{ name: "result", valueBoolean }, ...more],
});
