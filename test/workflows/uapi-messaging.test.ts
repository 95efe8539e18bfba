import { startMessage } from "@specialty-rx/models/messaging";
import { UapiBundleQuery, UapiCoverageEligibilityResponse, UapiMessageHeader } from "@uapi/models";
import { composeQuery, EVENT_SYSTEM, readQuery, readResponse, send } from "@uapi/models/messaging";
import { describe, expect, it } from "vitest";
import { answerer, asker, outcomeOf, patientAt, serve } from "./fixtures.js";

const patient = patientAt("vendor", "p1");
const sender = { system: "https://vendor.example", value: "CLINIC-7" };
const ask = (more = {}) => composeQuery({ source: asker, sender, patient, ...more });
const waiting = outcomeOf("informational", {
  severity: "information",
  details: { coding: [{ code: "request-in-progress" }] },
});
const eligibility = {
  resourceType: "CoverageEligibilityResponse",
  status: "active",
  purpose: ["benefits"],
  patient: { reference: "Patient/p1" },
  created: "2025-03-01",
  request: { reference: "CoverageEligibilityRequest/r" },
  outcome: "complete",
  insurer: { reference: "Organization/o" },
};

function responseWith(resources, identifier = "ask") {
  const draft = startMessage({ source: answerer });
  const searchset = {
    resourceType: "Bundle",
    type: "searchset",
    link: [{ relation: "self", url: "CoverageEligibilityResponse?status=active" }],
    ...(resources.length > 0 && { entry: resources.map((resource) => ({ resource })) }),
  };
  const parameter = [
    { name: "requester-patient", valueReference: draft.add(patient) },
    { name: "search-result", valueReference: draft.add(searchset) },
  ];
  return draft.finish(
    { eventCoding: { system: EVENT_SYSTEM, code: "query-response" }, response: { identifier, code: "ok" } },
    { resourceType: "Parameters", parameter },
  );
}

describe("UAPI messages", () => {
  it("composes and reads a query-message with its own parameters", () => {
    const narrowed = { serviceRequests: ["gpf", "biPA"], bundleEnrollmentId: "enrollment-1" };
    const bundle = ask(narrowed);
    expect(bundle.entry[0].resource.eventCoding).toEqual({ system: EVENT_SYSTEM, code: "query-message" });
    expect(bundle.entry[1].resource.parameter).toEqual([
      { name: "query-string", valueString: "CoverageEligibilityResponse?status=active" },
      {
        name: "requester-patient",
        valueReference: { reference: bundle.entry[2].fullUrl, identifier: patient.identifier[0] },
      },
      { name: "service-request", valueString: "gpf" },
      { name: "service-request", valueString: "biPA" },
      { name: "bundle-enrollment-id", valueString: "enrollment-1" },
    ]);
    expect(readQuery(bundle)).toMatchObject({ valid: true, sender, patient, ...narrowed });
  });

  it("gives the server all that it matches on", () => {
    const official = { use: "official", system: "https://vendor.example/enrolled", value: "e-9" };
    const twice = { ...patient, identifier: [...patient.identifier, official] };
    const bundle = ask({ patient: twice, sender: { value: "CLINIC-7" } });
    expect(readQuery(bundle)).toMatchObject({
      patientIdentifier: official,
      sender: { use: "usual", system: asker.endpoint, value: "CLINIC-7" },
      header: {
        source: { name: asker.name },
        eventCoding: { system: "http://terminology.gene.com/fhir/usix/uapi/CodeSystem/uapi-event-type" },
      },
    });
    expect(UapiBundleQuery.is(bundle)).toBe(true);
  });

  it("sends another event system on request, and then claims no profile", () => {
    const { header } = readQuery(ask({ eventSystem: "https://example.org/events" }));
    expect(header.eventCoding).toEqual({ system: "https://example.org/events", code: "query-message" });
    expect(header.meta).toBeUndefined();
    expect(readQuery(ask()).header.meta.profile).toEqual([UapiMessageHeader.url]);
  });

  it("finds the outcome of an enrollment under its published URL", () => {
    const url = "https://fhir.developer.gene.com/StructureDefinition/statusOutcome";
    const extension = [{ url, valueCodeableConcept: { text: "Approved" } }];
    const [found] = readResponse(responseWith([{ ...eligibility, extension }])).eligibility;
    expect(UapiCoverageEligibilityResponse.slices.statusOutcome.get(found)).toEqual(extension[0]);
  });

  it("checks every resource in a result, and reports each fault once", () => {
    const banana = { resourceType: "Organization", name: "Payer", banana: 1 };
    const { valid, issues } = readResponse(responseWith([banana, { ...eligibility, banana: 1 }]));
    expect(valid).toBe(false);
    expect(issues.filter(({ severity }) => severity === "error").map(({ path }) => path)).toEqual([
      "Bundle.entry[3].resource.entry[0].resource.banana",
      "Bundle.entry[3].resource.entry[1].resource.banana",
    ]);
    expect(readResponse(responseWith([eligibility])).valid).toBe(true);
  });

  it("refuses what the server could not match, what is not valid, and other events", () => {
    expect(() => ask({ patient: { resourceType: "Patient" } })).toThrow(/patient needs an identifier/);
    const identifier = [{ value: "a" }, { value: "b" }];
    expect(() => ask({ patient: { ...patient, identifier } })).toThrow(/the use "official"/);
    expect(() => ask({ source: { endpoint: asker.endpoint } })).toThrow(/`source.name`/);
    expect(() => ask({ sender: {} })).toThrow(/sender's identifier/);
    expect(() => ask({ patient: { ...patient, gender: "f" } })).toThrow(/Bundle.entry\[2\].resource.gender/);
    expect(() => readResponse(ask())).toThrow(/neither query-response nor error/);
    expect(() => readQuery(responseWith([]))).toThrow(/not query-message/);
  });

  it.each([
    ["in-progress", waiting],
    ["in-progress", { ...outcomeOf("transient"), id: "request-in-progress" }],
    ["in-progress", outcomeOf("transient", { diagnostics: "Request in progress" })],
    ["in-progress", responseWith([waiting])],
    ["error", outcomeOf("not-found", { diagnostics: "No request in progress" })],
    ["error", responseWith([outcomeOf("not-supported")])],
    ["result", responseWith([])],
    ["result", responseWith([eligibility, waiting])],
  ])("tells that an answer is %s (%#)", (kind, body) => {
    expect(readResponse(body).kind).toBe(kind);
  });

  it("keeps a match that breaks the profile, and says where", () => {
    const answer = readResponse(responseWith([eligibility, { ...eligibility, status: "open" }]));
    expect(answer).toMatchObject({
      valid: false,
      eligibility: [{ status: "active" }],
      results: [{ matches: { length: 2 } }],
    });
    expect(answer.issues.map(({ path }) => path)).toContain(
      "Bundle.entry[3].resource.entry[1].resource.status",
    );
  });

  it("asks over HTTP until there is a result", async () => {
    const replies = [
      { status: 401, body: outcomeOf("login") },
      { status: 202, body: waiting },
    ];
    const { baseUrl } = await serve(
      ({ body }) => replies.shift() ?? { body: responseWith([eligibility], readQuery(body).header.id) },
    );
    await expect(send(ask(), { baseUrl })).rejects.toMatchObject({
      status: 401,
      outcome: outcomeOf("login"),
    });
    expect(await send(ask(), { baseUrl })).toMatchObject({ kind: "in-progress", outcome: waiting });
    expect(await send(ask(), { baseUrl })).toMatchObject({
      kind: "result",
      patient,
      eligibility: [{ outcome: "complete" }],
    });
  });
});
