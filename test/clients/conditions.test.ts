import { createClient, includedIn, targetOf } from "@davinci-crd/models/CRDClient3_1";
import { describe, expect, it } from "vitest";
import { ids, patient, searchset, serve } from "./server.js";

const identifier = { system: "urn:mrn", value: "1 2" };

describe("conditional writes", () => {
  it("send their criteria where FHIR has them", async () => {
    const headers = { location: "/fhir/Patient/p9/_history/3" };
    const { baseUrl, requests, lines } = await serve(() => ({ headers }));
    const { Patient, Encounter } = createClient({ baseUrl });
    const unsaved = patient("p1", { id: undefined });
    const found = { status: 200, id: "p9", versionId: "3" };
    expect(await Patient.create(unsaved, { ifNoneExist: { identifier, name: "לוי" } })).toMatchObject(found);
    expect(await Patient.update(unsaved, { where: { identifier }, ifMatch: "2" })).toMatchObject(found);
    await Encounter.delete({ where: { patient: { Patient: { identifier } }, status: "planned" } });
    expect(lines()).toEqual([
      "POST /fhir/Patient",
      "PUT /fhir/Patient?identifier=urn:mrn%7C1%202",
      "DELETE /fhir/Encounter?patient:Patient.identifier=urn:mrn%7C1%202&status=planned",
    ]);
    expect(requests[0]!.headers).toMatchObject({
      "if-none-exist": "identifier=urn:mrn%7C1%202&name=%D7%9C%D7%95%D7%99",
      "content-type": "application/fhir+json",
    });
    expect(requests[1]!.headers["if-match"]).toBe('W/"2"');
    expect(JSON.parse(requests[1]!.body)).toEqual(unsaved);
  });

  it.each<any>([
    undefined,
    {},
    { _count: 1 },
    { status: "planned", patient: undefined },
    { date: { ge: undefined, lt: "2020" } },
    { status: { and: ["planned", undefined] } },
    { patient: { Patient: { name: "Levi", birthdate: undefined } } },
    { status: "planned", patient: { Patient: {} } },
    { status: "planned", other: "a" },
  ])("send nothing for the criteria %o, which would match more than was meant", async (where) => {
    const { baseUrl, requests } = await serve(() => ({ status: 204 }));
    await expect(createClient({ baseUrl }).Encounter.delete({ where })).rejects.toThrow(/search parameter/i);
    expect(requests).toEqual([]);
  });
});

describe("chains and includes", () => {
  it("are sent with their types, modifiers and prefixes", async () => {
    const { baseUrl, lines } = await serve(() => ({ body: searchset([]) }));
    const { Encounter } = createClient({ baseUrl });
    const chain = { name: { exact: "Levi" }, birthdate: { lt: "2000" }, gender: undefined };
    await Encounter.search({
      patient: { Patient: chain },
      "_include:iterate": "PractitionerRole:organization",
    }).all();
    expect(lines()).toEqual([
      "GET /fhir/Encounter?patient:Patient.name:exact=Levi&patient:Patient.birthdate=lt2000&_include:iterate=PractitionerRole:organization",
    ]);
    expect(() => Encounter.search({ patient: { Patient: { code: "a" } } } as any)).toThrow(
      "patient:Patient.code is not declared",
    );
  });

  it("give what was included by type and by reference", async () => {
    const doctor = (id: string) => ({ resourceType: "Practitioner", id, meta: { versionId: "2" } });
    const entry = [
      { resource: { resourceType: "Organization", id: "a" } },
      { resource: doctor("a") },
      { resource: doctor("b"), fullUrl: "http://example.org/Practitioner/b" },
    ];
    const { baseUrl } = await serve(() => ({ body: searchset([], undefined, { entry }) }));
    const { value: page } = await createClient({ baseUrl, validate: false })
      .PractitionerRole.search()
      .pages()
      .next();
    expect(ids(includedIn(page!, "Practitioner"))).toEqual(["a", "b"]);
    const idOf = (reference: string) => targetOf(page!, { reference }, "Practitioner")?.id;
    expect(
      ["Practitioner/a", "Practitioner/a/_history/2", "http://example.org/Practitioner/b"].map(idOf),
    ).toEqual(["a", "a", "b"]);
    expect(
      ["Organization/a", "Practitioner/a/_history/1", "http://example.com/Practitioner/b"].filter(idOf),
    ).toEqual([]);
  });
});

it("a read or search, an edit and an update keep the digits of decimals", async () => {
  const extension = [{ url: "http://example.org/weight", valueDecimal: 1.5 }];
  const answer = (body: object) => ({ body: JSON.stringify(body).replace("1.5", "1.50") });
  const stored = patient("p1", { extension });
  const { baseUrl, requests } = await serve(({ url }) =>
    answer(url.includes("?") ? searchset([stored]) : stored),
  );
  const { Patient } = createClient({ baseUrl });
  for (const read of [await Patient.read("p1"), ...(await Patient.search({ _id: "p1" }).all())])
    await Patient.update({ ...read, gender: "other" });
  expect(requests.slice(2).map(({ body }) => /"valueDecimal":([\d.]+)/.exec(body)?.[1])).toEqual([
    "1.50",
    "1.50",
  ]);
});
