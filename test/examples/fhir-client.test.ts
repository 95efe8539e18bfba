import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { json, text } from "node:stream/consumers";
import { ILCorePatient } from "@il-core/models/ILCorePatient";
import { expect, it, onTestFinished } from "vitest";
import { startExample } from "./support.js";

/** Runs the example against a server that stores what it is sent with some changes. */
async function runAgainst(changes: object) {
  const received: { line: string; body: unknown }[] = [];
  const server = createServer(async (request, response) => {
    const body = (await json(request)) as object;
    received.push({ line: `${request.method} ${request.url}`, body });
    response
      .writeHead(201, { "Content-Type": "application/fhir+json" })
      .end(JSON.stringify({ ...body, ...changes }));
  }).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const client = startExample("fhir-client.ts", [
    `http://127.0.0.1:${(server.address() as AddressInfo).port}/fhir`,
  ]);
  const [stdout, stderr, [status]] = await Promise.all([
    text(client.stdout),
    text(client.stderr),
    once(client, "exit"),
  ]);
  return { received, stdout, stderr, status };
}

it("sends a built patient through the client, and reads the answer", async () => {
  const { received, stdout, stderr, status } = await runAgainst({ id: "7" });
  expect(status, stderr).toBe(0);
  expect(stdout).toBe("Created Patient/7: Levi\n");
  expect(received.map(({ line, body }) => [line, ILCorePatient.is(body)])).toEqual([
    ["POST /fhir/Patient", true],
  ]);
});

it("notices an answer that does not meet the profile", async () => {
  const { stderr, status } = await runAgainst({ id: "7", gender: undefined });
  expect(status).toBe(1);
  expect(stderr).toContain("Patient.gender");
});
