import {
  Bundle,
  composeBundle,
  invalidEntriesOf,
  Observation,
  Patient,
  referenceTo,
  resolverFor,
  validate,
} from "@igsmith/r4";
import { describe, expect, it } from "vitest";

const URN = /^urn:uuid:[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/;
const OTHER_URN = "urn:uuid:7d1c2f0e-52b8-4c55-9a41-0f6b3a9e8d12";
const compose = composeBundle as (items: Iterable<unknown>, options: object) => any;

const patient = (id?: string) => Patient.builder().setId(id).setActive(true).build();
const about = (subject: { reference: string }) =>
  Observation.builder().setStatus("final").setCode({ text: "a" }).setSubject(subject).build();
const findings = (bundle: unknown) =>
  validate(bundle, { ignoreRules: ["dom-6", "not-checked"] }).issues.map(
    ({ severity, rule, path }) => `${severity} ${rule} ${path}`,
  );
const targetOf = (bundle: any, index: number) =>
  bundle.entry.findIndex(
    ({ resource }: any) => resource === resolverFor(bundle)(bundle.entry[index].resource.subject),
  );

describe("composeBundle", () => {
  it.each(["transaction", "batch", "collection"])("wires a %s, with or without ids", (type) => {
    const [first, second, stored] = [patient(), patient(), patient("1")];
    const items = [...[second, first, stored].map((one) => about(referenceTo(one))), first, second, stored];
    const before = structuredClone(items);
    const bundle = compose(items, { type });
    expect([0, 1, 2].map((index) => targetOf(bundle, index))).toEqual([4, 3, 5]);
    for (const { fullUrl } of bundle.entry) expect(fullUrl).toMatch(URN);
    expect(findings(bundle)).toEqual([]);
    expect(items).toEqual(before);
  });

  it("fills in requests, conditional ones too", () => {
    const requests = [
      [patient(), undefined, { method: "POST", url: "Patient" }],
      [patient("1"), undefined, { method: "PUT", url: "Patient/1" }],
      [patient("2"), { method: "POST" }, { url: "Patient" }],
      [patient("3"), { ifNoneExist: "name=a" }, { method: "POST", url: "Patient" }],
      [patient(), { url: "Patient?name=b" }, { method: "PUT" }],
      [patient("4"), { ifMatch: 'W/"1"' }, { method: "PUT", url: "Patient/4" }],
      [undefined, { method: "DELETE", url: "Patient/5" }, {}],
    ];
    const bundle = compose(
      requests.map(([resource, request]) => ({ resource, request })),
      { type: "transaction" },
    );
    expect(bundle.entry.map(({ request }: any) => request)).toEqual(
      requests.map(([, given, added]) => ({ ...given, ...added })),
    );
    expect(findings(bundle)).toEqual([]);
  });

  it("puts the Composition or the MessageHeader first, with what its type of Bundle needs", () => {
    const subject = patient();
    const to = referenceTo(subject);
    const composition = {
      resourceType: "Composition",
      status: "final",
      type: { text: "a" },
      date: "2020",
      title: "a",
      author: [to],
    };
    const header = {
      resourceType: "MessageHeader",
      eventUri: "urn:a",
      source: { endpoint: "urn:b" },
      focus: [to],
    };
    for (const [type, head] of Object.entries({ document: composition, message: header })) {
      const bundle = compose([subject, head], { type });
      expect(bundle.entry[0].resource).toEqual(head);
      expect(findings(bundle)).toEqual([]);
    }
  });

  it("uses the server's URLs, or a given fullUrl", () => {
    const [stored, fresh] = [patient("1"), patient()];
    const bundle = compose(
      [
        { ...about(referenceTo(stored)), id: "2" },
        about(referenceTo(stored)),
        about(referenceTo(fresh)),
        stored,
        { resource: fresh, fullUrl: OTHER_URN },
      ],
      { type: "collection", baseUrl: "https://example.org/fhir/" },
    );
    expect(bundle.entry.slice(0, 3).map(({ resource }: any) => resource.subject.reference)).toEqual([
      "Patient/1",
      "https://example.org/fhir/Patient/1",
      OTHER_URN,
    ]);
    expect(findings(bundle)).toEqual([]);
  });

  it("follows a resource through an edit, and tells apart those made from one template", () => {
    const template = patient();
    const [a, b] = (["male", "female"] as const).map((gender) =>
      Patient.builder(template).setGender(gender).build(),
    );
    const observations = [template, b!].map((one) => about(referenceTo(one)));
    expect(targetOf(compose([observations[0], a], { type: "collection" }), 0)).toBe(1);
    const bundle = compose([...observations, a, b], { type: "collection" });
    expect([targetOf(bundle, 0), targetOf(bundle, 1)]).toEqual([-1, 3]);
  });

  it("leaves references to other resources, and those of an inner Bundle, as they are", () => {
    const inner = {
      resourceType: "Bundle",
      type: "batch",
      entry: [{ resource: about({ reference: "Patient/1" }) }],
    };
    const items = [about({ reference: "Patient/9" }), inner, patient("1")];
    expect(compose(items, { type: "collection" }).entry.map(({ resource }: any) => resource)).toEqual(items);
    expect(compose([undefined], { type: "batch" })).toStrictEqual({ resourceType: "Bundle", type: "batch" });
  });

  const twice = patient();
  it.each([
    [[patient()], "searchset", /needs a type, which is one of: transaction/],
    [[patient()], "document", /needs a Composition/],
    [[patient(), { id: "1" }], "batch", /Item 1 of the batch is not a resource/],
    [[{ resource: patient(), request: { method: "PUT" } }], "batch", /has no id, so its PUT needs a url/],
    [[{ resource: patient(), request: {} }], "collection", /only a transaction or a batch/],
    [[patient("1"), patient("1")], "collection", /same Patient .* twice/],
    [[twice, twice], "collection", /same Patient .* twice/],
  ])("names what it cannot use (%#)", (items, type, message) => {
    expect(() => compose(items, { type })).toThrow(message);
  });
});

describe("the builder of a transaction", () => {
  it("gives a fullUrl only to an entry that a reference needs one of", () => {
    const [fresh, stored] = [patient(), patient("1")];
    const create = (resource: any) => ({
      resource,
      request: { method: "POST", url: resource.resourceType } as const,
    });
    const bundle = Bundle.builder()
      .setType("transaction")
      .addAll("entry", [fresh, about(referenceTo(fresh)), about(referenceTo(stored))].map(create))
      .addEntry({ resource: stored, request: { method: "PUT", url: "Patient/1" } })
      .build();
    expect(bundle.entry?.map(({ fullUrl }) => fullUrl)).toEqual([
      expect.stringMatching(URN),
      undefined,
      undefined,
      undefined,
    ]);
    expect([targetOf(bundle, 1), targetOf(bundle, 2)]).toEqual([0, 3]);
  });
});

describe("a reference that names no entry", () => {
  const warning = ["warning bundle-unresolved Bundle.entry[0].resource.subject.reference"];
  const bundleOf = (reference: string, request?: object) => ({
    resourceType: "Bundle",
    type: request ? "transaction" : "collection",
    entry: [
      {
        fullUrl: "urn:oid:1.2.3",
        resource: about({ reference }),
        request: request && { method: "POST", url: "Observation" },
      },
      { fullUrl: OTHER_URN, resource: patient("1"), request },
    ],
  });

  it.each([
    ["a URN", bundleOf("urn:oid:1.2.4")],
    ["a resource that was left out", compose([about(referenceTo(patient()))], { type: "transaction" })],
    ["the type and id of an entry that goes by a URN", bundleOf("Patient/1")],
    [
      "the id of a resource that is yet to be created",
      bundleOf("Patient/1", { method: "POST", url: "Patient" }),
    ],
  ])("is a warning where it is %s", (_, bundle) => expect(findings(bundle)).toEqual(warning));

  it.each([
    ["the entry's fullUrl", bundleOf(OTHER_URN)],
    ["a resource elsewhere", bundleOf("Patient/2")],
    ["the name under which an entry is stored", bundleOf("Patient/1", { method: "PUT", url: "Patient/1" })],
    ["outside a Bundle", about({ reference: OTHER_URN })],
  ])("is none where it is %s", (_, value) => expect(findings(value)).toEqual([]));
});

describe("invalidEntriesOf", () => {
  it("gives the entries of the profile's type that fail it, with their issues", () => {
    const wrong = { ...patient(), gender: "f" };
    const bundle = compose([patient(), about({ reference: "Patient/1" }), wrong], { type: "collection" });
    const [entry, ...others] = invalidEntriesOf(bundle, Patient);
    expect(others).toEqual([]);
    expect(entry).toMatchObject({ index: 2, fullUrl: bundle.entry[2].fullUrl, resource: wrong });
    expect(entry?.issues[0]).toMatchObject({ rule: "binding", path: "Patient.gender" });
  });
});
