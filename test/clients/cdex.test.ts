import { DataConsumerServerCapabilityStatement as DataConsumer } from "@davinci-cdex/models/clients";
import { describe, expect, it } from "vitest";
import { ids, outcome, searchset, serve } from "./server.js";

const document = {
  resourceType: "DocumentReference",
  status: "current",
  content: [{ attachment: { data: "aGk=" } }],
};
const input: any = {
  MemberId: { value: "m1" },
  TrackingId: { value: "t1" },
  AttachTo: "claim",
  Attachment: [{ LineItem: ["1", "2"], Content: document }],
  Final: false,
};
const request = (id: string) => ({ resourceType: "CommunicationRequest", id, status: "active" });

describe("the CDex client", () => {
  it("sends $submit-attachment as its definition lays it out", async () => {
    const { baseUrl, requests, lines } = await serve(() => ({}));
    expect(await DataConsumer.client({ baseUrl }).$submitAttachment(input)).toBeUndefined();
    expect(lines()).toEqual(["POST /fhir/$submit-attachment"]);
    expect(JSON.parse(requests[0]!.body)).toEqual({
      resourceType: "Parameters",
      parameter: [
        { name: "TrackingId", valueIdentifier: { value: "t1" } },
        { name: "AttachTo", valueCode: "claim" },
        { name: "MemberId", valueIdentifier: { value: "m1" } },
        {
          name: "Attachment",
          part: [
            { name: "LineItem", valueString: "1" },
            { name: "LineItem", valueString: "2" },
            { name: "Content", resource: document },
          ],
        },
        { name: "Final", valueBoolean: false },
      ],
    });
  });

  it.each([
    [{ MemberId: undefined }, "$submit-attachment.MemberId: Expected 1..1 values, but found 0."],
    [{ Attachment: [] }, "Attachment: Expected 1..* values"],
    [{ Attachment: [{ LineItem: ["1"] }] }, "Attachment.Content: Expected 1..1"],
    [{ Attachment: [{ Content: {} }] }, "Content: Expected one valid resource"],
    [{ AttachTo: "invoice" }, "AttachTo: Expected one of the codes"],
    [{ Final: "yes" }, "Final: Expected one valid valueBoolean"],
    [{ final: true }, "final: The operation has no such parameter"],
  ])("refuses %j before it is sent", async (change, message) => {
    const { baseUrl, requests } = await serve(() => ({}));
    await expect(DataConsumer.client({ baseUrl }).$submitAttachment({ ...input, ...change })).rejects.toThrow(
      message,
    );
    expect(requests).toEqual([]);
  });

  it("reports a refusal and a time-out", async () => {
    const body = outcome("business-rule");
    const { baseUrl } = await serve((received) =>
      received.body.includes("Final") ? { status: 422, body } : undefined,
    );
    const client = DataConsumer.client({ baseUrl });
    await expect(client.$submitAttachment(input)).rejects.toMatchObject({ status: 422, outcome: body });
    const late = client.$submitAttachment(
      { ...input, Final: undefined },
      { signal: AbortSignal.timeout(50) },
    );
    await expect(late).rejects.toMatchObject({ name: "TimeoutError" });
  });

  it("pages through a search by POST, and finds nothing where there is nothing", async () => {
    const { baseUrl, requests, lines } = await serve(({ url, method }) => ({
      body:
        method === "POST"
          ? searchset([request("a")], "/fhir?page=2")
          : searchset(url.endsWith("2") ? [request("b")] : []),
    }));
    const client = DataConsumer.client({ baseUrl });
    const results = client.CommunicationRequest.search(
      {},
      { post: true, extra: { "subject.name": "Le vi" } },
    );
    expect(ids(await results.all())).toEqual(["a", "b"]);
    expect(await client.ServiceRequest.search().all()).toEqual([]);
    expect(lines()).toEqual([
      "POST /fhir/CommunicationRequest/_search",
      "GET /fhir?page=2",
      "GET /fhir/ServiceRequest",
    ]);
    expect(requests[0]!.body).toBe("subject.name=Le%20vi");
  });

  it("guards by base R4 where no profile is declared", async () => {
    const { baseUrl } = await serve(() => ({ body: { ...request("a"), status: "sent" } }));
    await expect(DataConsumer.client({ baseUrl }).CommunicationRequest.read("a")).rejects.toThrow(
      "CommunicationRequest.status",
    );
  });

  it("has the system's interactions", async () => {
    const { baseUrl, lines } = await serve(() => ({ body: searchset([request("a")]) }));
    const client = DataConsumer.client({ baseUrl });
    await client.transaction({ resourceType: "Bundle", type: "transaction" });
    await expect(client.batch({ resourceType: "Bundle", type: "transaction" })).rejects.toThrow(
      "of type batch",
    );
    expect(ids(await client.search({ _count: 1 }).all())).toEqual(["a"]);
    await client.history().all();
    expect(lines()).toEqual(["POST /fhir", "GET /fhir?_count=1", "GET /fhir/_history"]);
  });

  it("finds an operation in a server's statement by name or by definition", () => {
    const lacking = (...operation: object[]) =>
      DataConsumer.checkCapabilities({
        resourceType: "CapabilityStatement",
        format: ["application/fhir+json"],
        rest: [{ mode: "server", operation }],
      })
        .filter(({ resource }) => resource === undefined)
        .map(({ name }) => name);
    const definition = "http://hl7.org/fhir/us/davinci-cdex/OperationDefinition/submit-attachment|2.0.0";
    expect(lacking()).toEqual(["$submit-attachment"]);
    expect(lacking({ name: "$submit-attachment" })).toEqual([]);
    expect(lacking({ name: "attach", definition })).toEqual([]);
    expect(DataConsumer.checkCapabilities({ resourceType: "CapabilityStatement" })[0]).toMatchObject({
      kind: "format",
      name: "json",
    });
  });
});
