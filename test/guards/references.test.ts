import { describe, expect, it } from "vitest";
import { profile, urlOf, validatorFor } from "../support/definitions.js";
import { bundle, concept, entryOf, guardOf, observation, patient, uuid } from "./support.js";

const { errors, validate } = await guardOf();
const about = (reference: string, more: object = {}) =>
  observation({ id: "o", subject: { reference }, ...more });
const person = patient({ id: "p" });

describe("a reference", () => {
  it.each([
    `urn:uuid:${uuid(1)}`,
    "Patient/1",
    "Patient/1/_history/2",
    "https://example.org/fhir/Patient/1",
    "https://example.org/Records/1",
  ])("may be %s", (reference) => expect(errors(about(reference))).toEqual([]));

  it.each([
    ["Medication/1", "reference-type Observation.subject"],
    ["https://example.org/fhir/Medication/1/_history/2", "reference-type Observation.subject"],
    ["Patient/a b", "reference-format Observation.subject.reference"],
    ["Patient?name", "reference-format Observation.subject.reference"],
    ["#nothing", "ref-1 Observation.subject"],
  ])("may not be %s", (reference, error) => expect(errors(about(reference))).toEqual([error]));

  describe("that is a search", () => {
    const search = about("Patient?identifier=http://example.org|1");
    const posted = (resource: object) => [{ resource, request: { method: "POST", url: "Observation" } }];

    it("may stand in a transaction, in a contained resource too", () => {
      const holder = observation({ contained: [search], hasMember: [{ reference: "#o" }] });
      expect(errors(bundle("transaction", [...posted(search), ...posted(holder)]))).toEqual([]);
    });

    it("may stand nowhere else", () => {
      expect(errors(search)).toEqual(["reference-format Observation.subject.reference"]);
      for (const other of [bundle("batch", posted(search)), bundle("collection", [entryOf(search)])]) {
        expect(errors(other)).toEqual(["reference-format Bundle.entry[0].resource.subject.reference"]);
        expect(errors(bundle("transaction", posted(other)))).toEqual([
          "reference-format Bundle.entry[0].resource.entry[0].resource.subject.reference",
        ]);
      }
    });
  });

  it("agrees with its type element and with its target", () => {
    expect(errors(observation({ subject: { reference: "Patient/1", type: "Group" } }))).toEqual([
      "reference-type Observation.subject",
    ]);
    const entries = [about(`Group/${uuid(1)}`), person].map((resource, at) => ({
      fullUrl: `urn:uuid:${uuid(at)}`,
      resource,
    }));
    expect(errors(bundle("collection", entries))).toEqual([
      "reference-type Bundle.entry[0].resource.subject",
    ]);
  });

  it("finds a contained resource, which needs an id of its own", () => {
    expect(errors(about("#p", { contained: [person] }))).toEqual([]);
    expect(errors(about("#p", { contained: [person, patient()] }))).toEqual([
      "required Observation.contained[1].id",
    ]);
    expect(errors(about("#p", { contained: [person, person] }))).toContain(
      "duplicate-id Observation.contained[1].id",
    );
    expect(errors(observation({ contained: [person] }))).toEqual(["dom-3 Observation"]);
  });

  it("names the version where a Bundle has several, unless that is a history", () => {
    const versions = ["1", "2"].map((versionId) => entryOf({ ...person, meta: { versionId } }));
    const entries = (reference: string) => [entryOf(about(reference)), ...versions];
    expect(errors(bundle("collection", entries("Patient/p/_history/2")))).toEqual([]);
    expect(errors(bundle("collection", entries("Patient/p")))).toEqual([
      "reference-ambiguous Bundle.entry[0].resource.subject",
    ]);
    const exchange = { request: { method: "PUT", url: "Patient/p" }, response: { status: "200" } };
    expect(
      errors(
        bundle(
          "history",
          entries("Patient/p").map((entry) => ({ ...entry, ...exchange })),
        ),
      ),
    ).toEqual([]);
  });

  const aboutActive = (more: object = {}) =>
    guardOf(
      profile("AboutActive", "Observation", {
        subject: { type: [{ code: "Reference", targetProfile: [urlOf("Active")], ...more }] },
      }),
      profile("Active", "Patient", { active: { min: 1 } }),
    );

  it("holds its target to the target profile, and asks the caller once for one that is elsewhere", async () => {
    const guard = await aboutActive();
    expect(guard.errors(about("#p", { contained: [person] }))).toEqual([
      "required Observation.contained[0].active",
    ]);
    expect(guard.unchecked(about("Patient/p"))).toEqual(["Observation.subject"]);
    const asked: string[] = [];
    const resolve = (reference: string) => asked.push(reference) && person;
    expect(guard.errors(about("Patient/p"), { resolve })).toEqual([
      "required Observation.subject.resolve().active",
    ]);
    expect(asked).toEqual(["Patient/p"]);
  });

  it("keeps to its aggregation", async () => {
    const guard = await aboutActive({ aggregation: ["bundled"] });
    const claiming = about("Patient/p", { meta: { profile: [urlOf("AboutActive")] } });
    const whole = bundle("collection", [entryOf(claiming), entryOf({ ...person, active: true })]);
    expect(guard.errors(whole, { profile: undefined })).toEqual([]);
    expect(guard.errors(claiming)).toEqual(["reference-aggregation Observation.subject"]);
  });
});

describe("a Bundle", () => {
  const links = (...relations: string[]) => ({
    link: relations.map((relation) => ({ relation, url: "http://example.org/fhir/Patient?name=a" })),
  });
  const found = (resource: object, mode: string) =>
    bundle("searchset", [entryOf(resource, { search: { mode } })], links("self"));

  it.each([undefined, "Patient/p", "http://example.org/Patient/other", "http://example.org/Group/p"])(
    "refuses the fullUrl %s",
    (fullUrl) => {
      expect(errors(bundle("collection", [{ fullUrl, resource: person }]))).toEqual([
        "bundle-full-url Bundle.entry[0].fullUrl",
      ]);
    },
  );

  it("has each paging link once, and only if it has pages", () => {
    const entries = [entryOf(person)];
    expect(errors(bundle("searchset", entries, links("self", "next")))).toEqual([]);
    expect(errors(bundle("searchset", entries, links("next", "next")))).toEqual([
      "bundle-link Bundle.link[1].relation",
    ]);
    expect(errors(bundle("collection", entries, links("next")))).toEqual([
      "bundle-link Bundle.link[0].relation",
    ]);
  });

  it("holds what a search found to its mode", () => {
    const error = "bundle-search Bundle.entry[0].resource";
    expect(errors(found(person, "match"))).toEqual([]);
    expect(errors(found(about("Patient/p"), "include"))).toEqual([]);
    expect(errors(found(about("Patient/p"), "match"))).toEqual([error]);
    expect(errors(found(person, "outcome"))).toEqual([error]);
    expect(errors(found(patient(), "match"))).toContain(error);
  });

  const composition = {
    ...{
      resourceType: "Composition",
      id: "c",
      status: "final",
      type: concept("a"),
      date: "2020",
      title: "A",
    },
    author: [{ reference: "Patient/p" }],
  };
  const document = (resources: object[], more: object = {}) =>
    bundle(
      "document",
      resources.map((resource) => entryOf(resource)),
      {
        identifier: { system: "http://example.org", value: "1" },
        timestamp: "2020-01-01T00:00:00Z",
        ...more,
      },
    );

  it("that is a document holds what its Composition refers to", () => {
    const section = [{ section: [{ entry: [{ reference: "Observation/o" }] }] }];
    expect(errors(document([{ ...composition, section }, person, about("Patient/p")]))).toEqual([]);
    expect(errors(document([{ ...composition, section }, person]))).toEqual([
      "bundle-reference Bundle.entry[0].resource.section[0].section[0].entry[0]",
    ]);
  });

  it("that is a document holds nothing but what is linked, in either direction, and its stylesheets", () => {
    const style = { resourceType: "Binary", id: "css", contentType: "text/css" };
    const link = [{ relation: "stylesheet", url: "Binary/css" }];
    expect(errors(document([composition, person, about("Patient/p"), style], { link }))).toEqual([]);
    expect(errors(document([composition, person, style]))).toEqual(["bundle-reachable Bundle.entry[2]"]);
    expect(errors(document([composition, person], { link }))).toEqual(["bundle-link Bundle.link[0].url"]);
  });

  it("that is a message holds its focus, and is warned of stray entries", () => {
    const header = {
      resourceType: "MessageHeader",
      id: "m",
      eventUri: "urn:a",
      source: { endpoint: "urn:b" },
    };
    expect(errors(bundle("message", [entryOf({ ...header, focus: [{ reference: "Patient/p" }] })]))).toEqual([
      "bundle-reference Bundle.entry[0].resource.focus[0]",
    ]);
    expect(
      validate(bundle("message", [entryOf(header), entryOf(person)]), { ignoreRules: ["dom-6"] }),
    ).toMatchObject({
      valid: true,
      issues: [{ severity: "warning", rule: "bundle-reachable", path: "Bundle.entry[1]" }],
    });
  });
});

describe("an invariant of a Bundle that resolves a relative reference", () => {
  const entry = (resource: any) => ({
    fullUrl: `http://example.org/fhir/${resource.resourceType}/${resource.id}`,
    resource,
  });
  const plan = {
    resourceType: "CarePlan",
    id: "c",
    status: "active",
    intent: "plan",
    subject: { reference: "Patient/p" },
    activity: [{ reference: { reference: "Task/t" } }],
  };
  const task = (status: string) => ({ resourceType: "Task", id: "t", status, intent: "order" });

  it.each([
    "entry.resource.subject.resolve().active",
    "entry.resource.subject.reference.resolve().active",
    "entry.resource.ofType(CarePlan).subject.reference.resolve().active",
    "entry.resource.ofType(CarePlan).subject.all(reference.resolve().active)",
    "entry.resource.activity.reference.resolve().status = 'ready'",
    "entry.resource.ofType(CarePlan).activity.reference.resolve().status = 'ready'",
  ])("finds it from the entry that holds it: %s", async (expression) => {
    const constraint = [{ key: "b-1", severity: "error", human: "It holds", expression }];
    const validator = await validatorFor(profile("B", "Bundle", { "": { constraint } }));
    const findings = (holds: boolean) => {
      const resources = [plan, patient({ id: "p", active: holds }), task(holds ? "ready" : "draft")];
      const value = { resourceType: "Bundle", type: "collection", entry: resources.map(entry) };
      const { issues } = validator.validate(value, { profile: urlOf("B") });
      return issues.map(({ rule }) => rule).filter((rule) => rule === "b-1" || rule === "not-checked");
    };
    expect([findings(true), findings(false)]).toEqual([[], ["b-1"]]);
  });
});
