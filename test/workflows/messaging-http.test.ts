import {
  composeError,
  composeQuery,
  composeResponse,
  composeUnsolicited,
  deliver,
  pagesOf,
  readMessage,
  resultsByQuery,
  send,
} from "@specialty-rx/models/messaging";
import { describe, expect, it } from "vitest";
import {
  answerer,
  asker,
  condition,
  outcomeOf,
  patientAt,
  pharmacy,
  prescriber,
  prescription,
  serve,
} from "./fixtures.js";

const queries = ["Condition", "Coverage"];
const ask = () => composeQuery({ source: asker, requesterPatient: patientAt("pharmacy", "p1"), queries });
const responseTo = (request, next?: string) =>
  composeResponse({
    source: answerer,
    request: readMessage(request),
    responderPatient: patientAt("ehr", "e1"),
    results: [
      { query: "Condition?patient=e1", matches: [condition("c1")], next },
      { query: "Coverage?patient=e1" },
    ],
  });
const page = (id: string, next?: string) => ({
  resourceType: "Bundle",
  type: "searchset",
  link: [{ relation: "self", url: "Condition" }, ...(next ? [{ relation: "next", url: next }] : [])],
  entry: [{ fullUrl: `https://ehr.example/fhir/Condition/${id}`, resource: condition(id) }],
});

async function allMatches(connection) {
  const ids = [];
  const { results } = await send(ask(), connection);
  for await (const { matches } of pagesOf(results[0], connection)) ids.push(...matches.map(({ id }) => id));
  return ids;
}

describe("the query flow over HTTP", () => {
  it.each(["", "/", "/$process-message"])(
    "posts to $process-message from a base that ends in '%s'",
    async (end) => {
      const { baseUrl, requests } = await serve(({ body }) => ({ body: responseTo(body) }));
      const reply = await send(ask(), {
        baseUrl: baseUrl + end,
        headers: async () => ({ authorization: "Bearer t" }),
      });
      expect(requests).toMatchObject([
        {
          method: "POST",
          url: "/fhir/$process-message",
          headers: { authorization: "Bearer t", "content-type": "application/fhir+json" },
        },
      ]);
      expect(resultsByQuery(queries, reply.results)).toMatchObject([
        { query: "Condition", result: { total: 1, matches: [{ id: "c1" }] } },
        { query: "Coverage", result: { total: 0, matches: [] } },
      ]);
    },
  );

  it("follows pages, with credentials for its own origin only", async () => {
    const other = await serve(() => ({ body: page("c4") }));
    const { baseUrl, requests } = await serve(({ body, url }) => {
      if (body) return { body: responseTo(body, "Condition?page=2") };
      return {
        body: url.endsWith("2") ? page("c2", "?page=3") : page("c3", `${other.baseUrl}/Condition?page=4`),
      };
    });
    expect(await allMatches({ baseUrl, headers: { "x-api-key": "k" } })).toEqual(["c1", "c2", "c3", "c4"]);
    expect(requests.slice(1).map(({ url, headers }) => [url, headers["x-api-key"]])).toEqual([
      ["/fhir/Condition?page=2", "k"],
      ["/fhir/Condition?page=3", "k"],
    ]);
    expect(other.requests[0].headers).not.toHaveProperty("x-api-key");
  });

  it.each([
    [{ body: page("c2", "Condition?page=2") }, { reason: "paging" }],
    [
      { status: 410, body: outcomeOf("not-found") },
      { status: 410, outcome: outcomeOf("not-found") },
    ],
    [{ body: { ...page("c2"), type: "collection" } }, { name: "ValidationError" }],
  ])("stops at a page that loops, is gone or is not valid (%#)", async (reply, error) => {
    const { baseUrl } = await serve(({ body }) =>
      body ? { body: responseTo(body, "Condition?page=2") } : reply,
    );
    await expect(allMatches({ baseUrl })).rejects.toMatchObject(error);
  });

  it.each([200, 500])("returns an error message that comes with status %i", async (status) => {
    const outcome = outcomeOf("not-found");
    const { baseUrl } = await serve(({ body }) => ({
      status,
      body: composeError({ source: answerer, request: body, outcome }),
    }));
    expect(await send(ask(), { baseUrl })).toMatchObject({ kind: "error", outcome, isTransient: false });
  });

  it.each([
    [{ status: 401, body: outcomeOf("login") }, { outcome: outcomeOf("login") }],
    [
      { status: 502, body: "Bad gateway" },
      { body: "Bad gateway", outcome: undefined },
    ],
    [{ status: 200, body: "" }, {}],
    [{ status: 307, headers: { location: "/elsewhere" } }, {}],
  ])("throws an HttpError for a reply that is no message (%#)", async (reply, error) => {
    const { baseUrl, requests } = await serve(() => reply);
    await expect(send(ask(), { baseUrl })).rejects.toMatchObject({
      name: "HttpError",
      status: reply.status,
      ...error,
    });
    expect(requests).toHaveLength(1);
  });

  it("refuses the response to another request", async () => {
    const { baseUrl } = await serve(() => ({ body: responseTo(ask()) }));
    await expect(send(ask(), { baseUrl })).rejects.toMatchObject({ reason: "wrong-reply" });
  });

  it("times out on a server that never answers", async () => {
    const { baseUrl } = await serve(() => undefined);
    await expect(send(ask(), { baseUrl, signal: AbortSignal.timeout(50) })).rejects.toMatchObject({
      name: "TimeoutError",
    });
  });

  it("delivers an unsolicited message, and notices a refusal under status 200", async () => {
    const replies = [{ status: 204 }, { body: outcomeOf("invalid") }];
    const { baseUrl } = await serve(() => replies.shift());
    const order = { patient: patientAt("ehr", "e1"), prescription, prescriber, pharmacy };
    const message = composeUnsolicited({ source: answerer, ...order, results: [{ query: "Condition" }] });
    expect(await deliver(message, { baseUrl })).toBeUndefined();
    await expect(deliver(message, { baseUrl })).rejects.toMatchObject({ outcome: outcomeOf("invalid") });
  });
});
