import {
  SpecialtyRxBundleError,
  SpecialtyRxBundleQuery,
  SpecialtyRxBundleQueryResponse,
  SpecialtyRxBundleQueryResponseUnsolicited,
  validate,
} from "@specialty-rx/models";
import {
  composeError,
  composeQuery,
  composeResponse,
  composeUnsolicited,
  readMessage,
  readSearchResult,
  resultsByQuery,
} from "@specialty-rx/models/messaging";
import { describe, expect, it } from "vitest";
import {
  answerer,
  asker,
  condition,
  frozen,
  outcomeOf,
  patientAt,
  pharmacy,
  prescriber,
  prescription,
} from "./fixtures.js";

const ours = patientAt("pharmacy", "p1");
const theirs = patientAt("ehr", "e1");
const query = (more = {}, options = {}) =>
  composeQuery({ source: asker, requesterPatient: ours, queries: ["Condition"], ...more }, options);
const respond = (more = {}) =>
  composeResponse({
    source: answerer,
    request: query(),
    responderPatient: theirs,
    results: [{ query: "Condition" }],
    ...more,
  });
const failure = (name: string, more = {}) => expect.objectContaining({ name, ...more });

describe("composing", () => {
  it("puts the header first, and gives each entry a urn:uuid from the injected ids", () => {
    const fixed = () => {
      let count = 0;
      const newId = () => `00000000-0000-4000-8000-${String(++count).padStart(12, "0")}`;
      return query({ prescription, prescriber, pharmacy }, { newId, now: () => new Date(0) });
    };
    const bundle = fixed();
    expect(bundle).toStrictEqual(fixed());
    expect(bundle).toStrictEqual(JSON.parse(JSON.stringify(bundle)));
    expect(bundle.timestamp).toBe("1970-01-01T00:00:00.000Z");
    expect(bundle.meta.profile).toEqual([SpecialtyRxBundleQuery.url]);
    expect(validate(bundle).valid).toBe(true);
    const [header, parameters] = bundle.entry;
    expect(header.resource).toMatchObject({
      eventCoding: { code: "query" },
      focus: [{ reference: parameters.fullUrl }],
    });
    expect(new Set(bundle.entry.map(({ fullUrl }) => /^urn:uuid:(0{8}-.+)/.exec(fullUrl)[1])).size).toBe(6);
  });

  it("wires references by Type/id, at any depth and with a version", () => {
    const medication = frozen({ resourceType: "Medication", id: "m", meta: { versionId: "2" } });
    const message = readMessage(
      query({
        prescriber,
        pharmacy,
        resources: [medication],
        prescription: frozen({
          ...prescription,
          medicationCodeableConcept: undefined,
          medicationReference: { reference: "Medication/m/_history/2" },
          subject: { reference: "Patient/p1" },
          requester: { reference: "Practitioner/doc", display: "Dr Marsh" },
          dispenseRequest: { performer: { reference: "Organization/shop" } },
          encounter: { reference: "Encounter/elsewhere" },
        }),
      }),
    );
    const read = message.prescription;
    expect(message.resolve(read.subject)).toEqual(ours);
    expect(message.resolve(read.medicationReference)).toEqual(medication);
    expect(message.resolve(read.dispenseRequest.performer)).toEqual(pharmacy);
    expect(read.requester).toEqual({ reference: expect.stringMatching(/^urn:uuid:/), display: "Dr Marsh" });
    expect(read.encounter).toEqual({ reference: "Encounter/elsewhere" });
  });

  it("leaves a requester alone that names someone else", () => {
    const requester = { identifier: { system: "https://ehr.example/staff", value: "7" } };
    const message = readMessage(query({ prescriber, prescription: { ...prescription, requester } }));
    expect(message.prescription.requester).toEqual(requester);
  });

  it("fills in what an unsolicited message implies", () => {
    const results = [{ query: "Condition?patient=e1", matches: [condition("c1")] }];
    const bundle = composeUnsolicited({
      source: answerer,
      patient: theirs,
      prescription,
      prescriber,
      pharmacy,
      results,
    });
    expect(SpecialtyRxBundleQueryResponseUnsolicited.is(bundle)).toBe(true);
    const message = readMessage(bundle);
    expect(message).toMatchObject({
      kind: "query-response-unsolicited",
      patient: theirs,
      pharmacy,
      requestId: undefined,
    });
    expect(message.resolve(message.prescription.subject)).toBe(message.patient);
    expect(message.resolve(message.prescription.requester)).toEqual(prescriber);
    expect(message.resolve(message.results[0].matches[0].subject)).toBe(message.patient);
  });

  it("points a response at its request, and keeps the parts of a result apart", () => {
    const request = query({ header: { id: "ask-1" } });
    const encounter = { resourceType: "Encounter", id: "v", status: "finished", class: { code: "AMB" } };
    const matches = [{ ...condition("c1"), encounter: { reference: "Encounter/v" } }];
    const outcomes = [outcomeOf("too-costly")];
    const bundle = respond({
      request,
      results: [{ query: "Condition", matches, included: [encounter], outcomes }],
    });
    expect(SpecialtyRxBundleQueryResponse.is(bundle)).toBe(true);
    expect(validate(bundle).valid).toBe(true);
    const message = readMessage(bundle);
    expect(message).toMatchObject({ requestId: "ask-1", requesterPatient: ours, responderPatient: theirs });
    expect(message.header.destination).toEqual([asker]);
    expect(message.results).toMatchObject([
      { total: 1, matches: [{ id: "c1" }], included: [encounter], outcomes },
    ]);
    expect(message.resolve(message.results[0].matches[0].encounter)).toEqual(encounter);
  });

  it("takes an id that both systems use to mean the sender's patient", () => {
    const request = query({ requesterPatient: patientAt("pharmacy", "e1") });
    const message = readMessage(
      respond({ request, results: [{ query: "Condition", matches: [condition("c")] }] }),
    );
    expect(message.resolve(message.results[0].matches[0].subject)).toEqual(theirs);
  });

  it("carries what the echoed patient refers to into the response", () => {
    const requesterPatient = patientAt("pharmacy", "p1", {
      generalPractitioner: [{ reference: "Practitioner/doc" }],
      link: [{ type: "seealso", other: { reference: "Patient/e1" } }],
    });
    const request = readMessage(query({ requesterPatient, responderPatient: theirs, prescriber }));
    const message = readMessage(respond({ request, responderPatient: undefined }));
    expect(message.resolve(message.requesterPatient.generalPractitioner[0])).toEqual(prescriber);
    expect(message.resolve(message.requesterPatient.link[0].other)).toEqual(theirs);
  });

  it("keeps a server's own searchset as it is", () => {
    const searchset = frozen({
      resourceType: "Bundle",
      type: "searchset",
      link: [{ relation: "self", url: "https://ehr.example/fhir/Condition?patient=e1" }],
      entry: [{ fullUrl: "https://ehr.example/fhir/Condition/c1", resource: condition("c1") }],
    });
    expect(readMessage(respond({ results: [searchset] })).results[0].bundle).toEqual(searchset);
  });

  it("reports an error, also for a request that is not valid", () => {
    const request = query({ header: { id: "ask-2" } });
    request.entry.pop();
    const outcome = outcomeOf("timeout");
    const bundle = composeError({ source: answerer, request, outcome, code: "transient-error" });
    expect(SpecialtyRxBundleError.is(bundle)).toBe(true);
    expect(readMessage(bundle)).toMatchObject({
      kind: "error",
      requestId: "ask-2",
      outcome,
      isTransient: true,
    });
    expect(readMessage(composeError({ source: answerer, outcome })).requestId).toBeUndefined();
  });

  it.each([
    ["no query string", () => query({ queries: [] })],
    ["no patient", () => query({ requesterPatient: undefined })],
    ["a patient with no address", () => query({ requesterPatient: { ...ours, address: undefined } })],
    ["a prescriber with no phone", () => query({ prescriber: { ...prescriber, telecom: undefined } })],
    ["a prescription with no requester", () => query({ prescription })],
    ["a response with one patient", () => respond({ responderPatient: undefined })],
    [
      "an outcome with no issue",
      () => composeError({ source: answerer, outcome: { resourceType: "OperationOutcome" } }),
    ],
  ])("throws a ValidationError for %s", (_name, compose) => {
    expect(compose).toThrow(failure("ValidationError"));
  });

  it("wants a query to answer, and one result for each of its strings", () => {
    expect(() => respond({ results: [] })).toThrow(failure("MessageError", { reason: "result-count" }));
    expect(() => respond({ request: readMessage(respond()) })).toThrow(/Expected a query message/);
  });
});

describe("reading", () => {
  it.each([
    [null, /of type "Bundle"/],
    ["{}", /Parse it first/],
    [ours, /of type "Bundle"/],
    [{ resourceType: "Bundle", type: "searchset" }, /not "message"/],
    [{ resourceType: "Bundle", type: "message", entry: [null] }, /not a MessageHeader/],
  ])("says why a value is no message (%#)", (value, why) => {
    expect(() => readMessage(value)).toThrow(why);
  });

  it("refuses an event of another code system", () => {
    const bundle = query();
    bundle.entry[0].resource.eventCoding.system = "https://other.example/events";
    expect(() => readMessage(bundle)).toThrow(failure("MessageError", { reason: "unknown-event" }));
  });

  it("reads past an error only where asked to, and reports it", () => {
    const bundle = query();
    bundle.entry[2].resource.birthDate = "soon";
    expect(() => readMessage(bundle)).toThrow(failure("ValidationError"));
    const message = readMessage(bundle, { tolerate: "all" });
    expect(message).toMatchObject({ valid: false, queries: ["Condition"] });
    expect(message.issues.map(({ path }) => path)).toContain("Bundle.entry[2].resource.birthDate");
    bundle.entry.pop();
    expect(() => readMessage(bundle, { tolerate: "all" })).toThrow(/no entry for its requester-patient/);
  });

  it("checks the resources in a result as the package's `validate` does, in composing too", () => {
    const banana = { resourceType: "Condition", id: "1", banana: 1 };
    const results = (match) => [{ query: "Condition", matches: [match] }];
    const refusal = /entry\[0\]\.resource\.banana/;
    expect(() => respond({ results: results(banana) })).toThrow(refusal);

    const message = structuredClone(respond({ results: results(condition("1")) }));
    message.entry.find(({ resource }) => resource.type === "searchset").resource.entry[0].resource = banana;
    expect(() => readMessage(message)).toThrow(refusal);
    const { valid, issues } = readMessage(message, { tolerate: "all" });
    const errorsIn = (list) => list.flatMap(({ severity, path }) => (severity === "error" ? path : []));
    expect([valid, errorsIn(issues)]).toEqual([false, errorsIn(validate(message).issues)]);
  });

  it("holds the prescriber to the profile that its parameter names", () => {
    const bundle = query({ prescriber });
    delete bundle.entry[3].resource.address;
    expect(() => readMessage(bundle)).toThrow("Bundle.entry[3].resource.address");
  });

  it("sorts entries that have no search mode by their type", () => {
    const resources = [condition("c"), prescriber, outcomeOf("incomplete")];
    const result = readSearchResult({
      link: [{ relation: "self", url: "Condition?_include=Condition:asserter" }],
      entry: resources.map((resource) => ({ resource })),
    });
    expect([result.matches, result.included, result.outcomes]).toEqual(
      resources.map((resource) => [resource]),
    );
  });

  it("pairs query strings with results in any order, and never with another search's", () => {
    const pair = (queries, links) =>
      resultsByQuery(
        queries,
        links.map((link) => ({ query: link })),
      ).map(({ result }) => links.indexOf(result?.query));
    const asked = ["Observation", "Observation?code=a|1", "Observation?code=b", "Coverage"];
    expect(
      pair(asked, [
        "https://x.example/Observation?patient=1&code=a%7C1",
        "Observation?code=c",
        "Observation?patient=1",
      ]),
    ).toEqual([2, 0, -1, -1]);
    expect(pair(["Condition", "Coverage"], ["Condition?patient=1", "?_getpages=9"])).toEqual([0, 1]);
  });
});
