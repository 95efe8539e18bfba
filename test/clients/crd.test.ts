import { CRDClient3_1, FhirError, InvalidResultError } from "@davinci-crd/models/clients";
import { checkCapabilities, createClient } from "@davinci-crd/models/CRDClient3_1";
import { ValidationError } from "@davinci-crd/models";
import { describe, expect, it } from "vitest";
import { ids, outcome, patient, searchset, serve } from "./server.js";

const failure = (promise: Promise<unknown>): Promise<any> =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );

describe("the CRD client", () => {
  it("has what the statement and its import declare, and nothing else", () => {
    const client = createClient({ baseUrl: "http://127.0.0.1/fhir" });
    expect(CRDClient3_1.url).toBe("http://hl7.org/fhir/us/davinci-crd/CapabilityStatement/crd-client3.1");
    expect(Object.keys(client.Task)).toEqual(["create"]);
    expect(Object.keys(client.Coverage)).toEqual(["search"]);
    expect(Object.keys(client.AllergyIntolerance)).toContain("vread");
    expect(client).not.toHaveProperty("Claim");
  });

  it("reads with the caller's credentials, asking for them each time", async () => {
    const { baseUrl, requests, lines } = await serve(() => ({ body: patient("p1") }));
    let count = 0;
    const auth = async () => `Bearer t${++count}`;
    const client = CRDClient3_1.client({ baseUrl: `${baseUrl}/`, auth, headers: { "X-Tenant": "a" } });
    expect(await client.Patient.read("p1")).toEqual(patient("p1"));
    await client.Patient.vread("p1", "2", { headers: { "x-tenant": "b" } });
    expect(lines()).toEqual(["GET /fhir/Patient/p1", "GET /fhir/Patient/p1/_history/2"]);
    expect(
      requests.map(({ headers }) => [headers.authorization, headers["x-tenant"], headers.accept]),
    ).toEqual([
      ["Bearer t1", "a", "application/fhir+json"],
      ["Bearer t2", "b", "application/fhir+json"],
    ]);
  });

  it.each(["", ".", "..", "../Device/1", "a?b", "a#b", "%2e%2e", "a\n", "$everything", undefined])(
    "refuses the id %j",
    async (id: any) => {
      const { baseUrl, requests } = await serve(() => ({ body: patient("p1") }));
      const { Patient } = createClient({ baseUrl });
      await expect(Patient.read(id)).rejects.toThrow("An id is");
      await expect(Patient.vread("p1", id)).rejects.toThrow("An id is");
      await expect(Patient.delete(id)).rejects.toThrow("An id is");
      await expect(Patient.update(patient(id))).rejects.toThrow(TypeError);
      expect(() => Patient.history(id)).toThrow("An id is");
      expect(requests).toEqual([]);
    },
  );

  it.each(["", "fhir", "ftp://127.0.0.1/", "http://a:b@127.0.0.1/", "http://127.0.0.1/?key=1"])(
    "refuses the base %j",
    (baseUrl) => expect(() => createClient({ baseUrl })).toThrow("baseUrl must be"),
  );

  it("guards a read by the declared profile, unless told not to", async () => {
    const invalid = patient("p1", { identifier: undefined });
    const { baseUrl } = await serve(() => ({ body: invalid }));
    const { Patient, Device } = createClient({ baseUrl });
    const error = await failure(Patient.read("p1"));
    expect(error).toBeInstanceOf(InvalidResultError);
    expect(error).toBeInstanceOf(ValidationError);
    expect(error.resource).toEqual(invalid);
    expect(error.message).toContain("Patient.identifier");
    expect(await Patient.read("p1", { validate: false })).toEqual(invalid);
    await expect(Device.read("p1", { validate: false })).rejects.toThrow("something other than Device");
  });

  it("gives the status and the OperationOutcome of an error, and keeps names out of its message", async () => {
    const { baseUrl } = await serve(({ url }) =>
      url.endsWith("gone")
        ? { status: 404, body: outcome("not-found") }
        : { status: url.endsWith("login") ? 200 : 503, headers: { "retry-after": "5" }, body: "<html>" },
    );
    const { Patient } = createClient({ baseUrl });
    const gone = await failure(Patient.read("gone"));
    expect(gone).toBeInstanceOf(FhirError);
    expect(gone).toMatchObject({ status: 404, outcome: outcome("not-found") });
    expect(gone.message).toBe("Patient read: the server answered with status 404 (not-found).");
    const busy = await failure(Patient.search().all());
    expect(busy).toMatchObject({ status: 503, outcome: undefined, body: "<html>" });
    expect(busy.headers.get("retry-after")).toBe("5");
    expect(await failure(Patient.read("login"))).toMatchObject({ name: "FhirError", status: 200 });
  });

  it("times out on a server, a later page or a token that never comes", async () => {
    const { baseUrl } = await serve(({ url }) =>
      url === "/fhir/Patient" ? { body: searchset([patient("a")], "?page=2") } : undefined,
    );
    const soon = () => ({ signal: AbortSignal.timeout(50) });
    const { Patient } = createClient({ baseUrl });
    expect((await failure(Patient.read("p1", soon()))).name).toBe("TimeoutError");
    const waiting = createClient({ baseUrl, auth: () => new Promise(() => {}) });
    expect((await failure(waiting.Patient.read("p1", soon()))).name).toBe("TimeoutError");

    const controller = new AbortController();
    const pages = Patient.search({}, { signal: controller.signal }).pages();
    await pages.next();
    const second = failure(pages.next());
    setTimeout(() => controller.abort(), 20);
    expect((await second).name).toBe("AbortError");
  });

  it("writes, with the version where the statement asks for one", async () => {
    const { baseUrl, requests, lines } = await serve(({ method }) =>
      method === "POST"
        ? { status: 201, headers: { location: "Task/t9/_history/1" } }
        : method === "PUT"
          ? { headers: { etag: 'W/"4"' }, body: { resourceType: "Appointment", id: "a1" } }
          : { status: 204 },
    );
    const client = createClient({ baseUrl });
    const task = { resourceType: "Task", status: "ready", intent: "order" } as const;
    expect(await client.Task.create(task)).toMatchObject({ status: 201, id: "t9", versionId: "1" });
    const updated = await client.Appointment.update({
      ...{ resourceType: "Appointment", id: "a1", meta: { versionId: "3" } },
      ...{ status: "booked", participant: [] },
    });
    // The write has happened, so an answer that is not valid is no failure.
    expect(updated).toMatchObject({ id: "a1", versionId: "4", resource: undefined });
    expect(updated.invalid).toBeInstanceOf(InvalidResultError);
    await client.Patient.patch("p1", [{ op: "remove", path: "/birthDate" }], { ifMatch: "7" });
    expect(await client.Patient.delete("p1")).toBeUndefined();
    await expect(client.Task.create(patient("p1"))).rejects.toThrow("of type Task");

    expect(lines()).toEqual([
      "POST /fhir/Task",
      "PUT /fhir/Appointment/a1",
      "PATCH /fhir/Patient/p1",
      "DELETE /fhir/Patient/p1",
    ]);
    expect(JSON.parse(requests[0]!.body)).toEqual(task);
    expect(requests.map(({ headers }) => [headers["if-match"], headers["content-type"]])).toEqual([
      [undefined, "application/fhir+json"],
      ['W/"3"', "application/fhir+json"],
      ['W/"7"', "application/json-patch+json"],
      [undefined, undefined],
    ]);
  });
});

describe("paging", () => {
  it("fetches a page at a time, and only when asked", async () => {
    const { baseUrl, lines } = await serve(({ url }) => ({
      body: url.includes("page=3")
        ? searchset([patient("c")])
        : url.includes("page=2")
          ? searchset([], `${baseUrl}?page=3`)
          : searchset([patient("a"), patient("b")], "Patient?page=2"),
    }));
    const results = createClient({ baseUrl }).Patient.search({ name: "Levi", _count: 2 });
    for await (const first of results) if (first.id === "b") break;
    expect(lines()).toEqual(["GET /fhir/Patient?name=Levi&_count=2"]);
    expect(ids(await results.all())).toEqual(["a", "b", "c"]);
    expect(lines().slice(2)).toEqual(["GET /fhir/Patient?page=2", "GET /fhir?page=3"]);
  });

  it("gives nothing for an empty result", async () => {
    const { baseUrl } = await serve(() => ({ body: searchset([], undefined, { total: 0 }) }));
    const results = createClient({ baseUrl }).Coverage.search({ patient: "p1" });
    expect(await results.all()).toEqual([]);
    expect((await results.pages().next()).value).toMatchObject({ total: 0, matches: [], included: [] });
  });

  it("tells matches from included resources and outcomes, with or without a mode", async () => {
    const basic = { resourceType: "Basic", id: "x", code: { text: "x" } };
    const entries = [
      [patient("a"), "match"],
      [patient("b"), "include"],
      [outcome("too-costly"), "outcome"],
    ];
    const { baseUrl } = await serve(() => ({
      body: searchset([...entries, patient("c"), basic, outcome("value")]),
    }));
    const { value: page } = await createClient({ baseUrl }).Patient.search().pages().next();
    expect(ids(page!.matches)).toEqual(["a", "c"]);
    expect(ids(page!.included)).toEqual(["b", "x"]);
    expect(page!.outcomes).toEqual([outcome("too-costly"), outcome("value")]);
  });

  it("throws an invalid resource, or sets it aside and keeps the page", async () => {
    const entries = [
      patient("a"),
      patient("b", { gender: "?" }),
      [{ resourceType: "Organization", id: "o" }, "include"],
    ];
    const { baseUrl } = await serve(() => ({ body: searchset(entries) }));
    await expect(createClient({ baseUrl }).Patient.search().all()).rejects.toThrow(InvalidResultError);
    const seen: any[] = [];
    const { Patient } = createClient({ baseUrl, onInvalid: ({ resource }) => void seen.push(resource) });
    const { value: page } = await Patient.search().pages().next();
    expect([ids(page!.matches), page!.invalid.length, ids(seen)]).toEqual([["a"], 2, ["b", "o"]]);
    expect(ids(await Patient.search({}, { validate: false }).all())).toEqual(["a", "b"]);
  });

  it.each([
    ["itself", "?page=2"],
    ["the first page", "Patient"],
    ["a redirect to the first page", "?again"],
  ])("ends where a page links to %s", async (_, link) => {
    const { baseUrl } = await serve(({ url }) =>
      url.endsWith("again")
        ? { status: 302, headers: { location: "/fhir/Patient" } }
        : {
            body: url.endsWith("2") ? searchset([patient("b")], link) : searchset([patient("a")], "?page=2"),
          },
    );
    expect(ids(await createClient({ baseUrl }).Patient.search().all())).toEqual(["a", "b"]);
  });

  it("lists versions, and passes over deletions", async () => {
    const entry = [{ request: { method: "DELETE", url: "Patient/a" } }, { resource: patient("a") }];
    const { baseUrl, lines } = await serve(() => ({
      body: { resourceType: "Bundle", type: "history", entry },
    }));
    const { Patient } = createClient({ baseUrl });
    expect(ids(await Patient.history("a", { _since: new Date(0) }).all())).toEqual(["a"]);
    await Patient.typeHistory({ _count: 5 }).all();
    expect(lines()).toEqual([
      "GET /fhir/Patient/a/_history?_since=1970-01-01T00:00:00.000Z",
      "GET /fhir/Patient/_history?_count=5",
    ]);
  });
});

describe("credentials", () => {
  const secrets = { auth: () => "Bearer secret", headers: { "x-api-key": "secret", cookie: "id=secret" } };

  it.each(["paging link", "redirect"])("do not follow a %s to another origin", async (way) => {
    const other = await serve(() => ({ body: searchset([patient("b")]) }));
    const home = await serve(() =>
      way === "redirect"
        ? { status: 307, headers: { location: other.baseUrl } }
        : { body: searchset([], other.baseUrl) },
    );
    const { Patient } = createClient({ baseUrl: home.baseUrl, ...secrets });
    expect(ids(await Patient.search({}, { headers: { "x-once": "secret" } }).all())).toEqual(["b"]);
    expect(JSON.stringify(home.requests).match(/secret/g)).toHaveLength(4);
    expect(other.requests).toHaveLength(1);
    expect(JSON.stringify(other.requests)).not.toContain("secret");
  });

  it("do not leave through a fetch that adds them", async () => {
    const other = await serve(() => ({ body: searchset([patient("b")]) }));
    const { baseUrl } = await serve(() => ({ body: searchset([patient("a")], other.baseUrl) }));
    const signing = (url: string, init: RequestInit) =>
      fetch(url, { ...init, headers: { authorization: "secret" } });
    await expect(createClient({ baseUrl, fetch: signing }).Patient.search().all()).rejects.toThrow(
      "otherOriginFetch",
    );
    const client = createClient({ baseUrl, fetch: signing, otherOriginFetch: fetch });
    expect(ids(await client.Patient.search().all())).toEqual(["a", "b"]);
    expect(other.requests.map(({ headers }) => headers.authorization)).toEqual([undefined]);
  });

  it("follow a redirect within the origin, but no body goes to another", async () => {
    const other = await serve(() => ({ status: 201 }));
    const home = await serve(({ url, method }) =>
      url.startsWith("/v2")
        ? { status: 201 }
        : {
            status: 307,
            headers: { location: method === "PUT" ? "/v2" : method === "GET" ? url : other.baseUrl },
          },
    );
    const { Patient } = createClient({ baseUrl: home.baseUrl, ...secrets });
    await Patient.update(patient("a"));
    expect(home.requests[1]).toMatchObject({
      ...{ method: "PUT", url: "/v2", body: JSON.stringify(patient("a")) },
      headers: { authorization: "Bearer secret" },
    });
    await expect(Patient.create(patient("a"))).rejects.toThrow("another origin");
    expect(other.requests).toEqual([]);
    await expect(Patient.read("a")).rejects.toThrow("more than 10 redirects");
  });

  it("a link that is not http is an error", async () => {
    const { baseUrl } = await serve(() => ({ body: searchset([], "data:application/json,{}") }));
    await expect(createClient({ baseUrl }).Patient.search().all()).rejects.toThrow("no plain http");
  });
});

describe("checkCapabilities", () => {
  it("lists what the server's own statement lacks, imports included", async () => {
    const resource = [
      { type: "Coverage", interaction: [{ code: "search-type" }], searchParam: [{ name: "patient" }] },
      { type: "Encounter", searchInclude: ["Encounter.location"] },
    ];
    const body = { resourceType: "CapabilityStatement", rest: [{ mode: "server", resource }] };
    const { baseUrl, lines } = await serve(() => ({ body }));
    const missing = checkCapabilities(await createClient({ baseUrl }).capabilities());
    const on = (type: string) =>
      missing
        .filter((item) => item.resource === type)
        .map(({ expectation, kind, name }) => `${expectation} ${kind} ${name.split("/").at(-1)}`);
    expect(lines()).toEqual(["GET /fhir/metadata"]);
    expect(on("Coverage")).toEqual(["SHALL searchParam status", "SHOULD profile profile-coverage"]);
    expect(on("Task")).toEqual([
      "SHOULD resource Task",
      "SHOULD profile profile-taskquestionnaire",
      "SHOULD interaction create",
    ]);
    expect(on("Patient")).toEqual(
      expect.arrayContaining(["SHALL resource Patient", "SHALL interaction read"]),
    );
    expect(on("Patient").join()).not.toContain("delete");
    expect(on("Encounter").join()).not.toContain("Encounter:location");
    expect(missing.map(({ message }) => message)).toContain(
      "The server SHALL support the search parameter status on Coverage.",
    );
    expect(() => checkCapabilities(outcome("login"))).toThrow("Expected a CapabilityStatement");
  });
});
