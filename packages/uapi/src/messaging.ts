// https://fhir.developer.gene.com/systematic-queries.html
import type * as fhir from "fhir/r4.js";
import { Bundle } from "@igsmith/r4/Bundle";
import { MessageHeader } from "@igsmith/r4/MessageHeader";
import { OperationOutcome } from "@igsmith/r4/OperationOutcome";
import { Parameters } from "@igsmith/r4/Parameters";
import { Patient } from "@igsmith/r4/Patient";
import type { Issue, Profile, ValidateOptions, ValidationResult } from "@igsmith/runtime";
import {
  checkAnswers,
  headerOf,
  httpErrorOf,
  isFailure,
  isResource,
  issuesAt,
  MessageError,
  objectsIn,
  post,
  readSearchResult,
  resourcesOf,
  startMessage,
  tolerating,
  verdictOf,
  type ComposeOptions,
  type Connection,
  type Envelope,
  type ReadOptions,
  type SearchResult,
} from "@specialty-rx/models/messaging";
import { validate } from "./generated/index.js";
import { UapiBundleQuery } from "./generated/UapiBundleQuery.js";
import { UapiBundleQueryResponse } from "./generated/UapiBundleQueryResponse.js";
import { UapiCoverageEligibilityResponse } from "./generated/UapiCoverageEligibilityResponse.js";
import { UapiMessageHeader } from "./generated/UapiMessageHeader.js";

export { HttpError, MessageError, pagesOf, resultsByQuery } from "@specialty-rx/models/messaging";
export type { ComposeOptions, Connection, ReadOptions, SearchResult };

/** The system that `UapiMessageHeader` demands. The code system's own page gives another URL. */
export const EVENT_SYSTEM = "http://terminology.gene.com/fhir/usix/uapi/CodeSystem/uapi-event-type";

export interface QueryInit extends Envelope {
  /**
   * The practice or hospital, by the identifier that it enrolled the patient under. The server finds it by
   * `source.name` and this value. `use` defaults to `usual`, and `system` to the vendor's URL, `source.endpoint`.
   */
  readonly sender: fhir.Identifier;
  /** The server finds the patient by their official identifier. If they have only one, that is sent. */
  readonly patient: fhir.Patient;
  /** The default is `CoverageEligibilityResponse?status=active`, the one search that the guide lists. */
  readonly queries?: readonly string[] | undefined;
  /** Narrows the results to these types of service, such as `gpf` and `biPA`. */
  readonly serviceRequests?: readonly string[] | undefined;
  /** Narrows the results to one enrollment, by its transaction id. */
  readonly bundleEnrollmentId?: string | undefined;
  /** For a server that knows the event under another code system than `EVENT_SYSTEM`. */
  readonly eventSystem?: string | undefined;
}

export interface QueryMessage extends ValidationResult {
  readonly bundle: fhir.Bundle;
  readonly header: fhir.MessageHeader;
  readonly sender: fhir.Identifier | undefined;
  readonly patient: fhir.Patient;
  /** The identifier in the `requester-patient` parameter, by which a server finds the patient. */
  readonly patientIdentifier?: fhir.Identifier | undefined;
  readonly queries: string[];
  readonly serviceRequests: string[];
  readonly bundleEnrollmentId: string | undefined;
}

interface Answer<Kind> extends ValidationResult {
  readonly kind: Kind;
  /** The value that was read, not a copy. */
  readonly body: fhir.Bundle | fhir.OperationOutcome;
}

export interface Result extends Answer<"result"> {
  readonly patient: fhir.Patient | undefined;
  readonly results: SearchResult<fhir.Bundle>[];
  /** The matches that conform to the profile. The others stay in `results`, with their errors in `issues`. */
  readonly eligibility: UapiCoverageEligibilityResponse[];
}

/** No status update has arrived yet: ask again later. */
export interface InProgress extends Answer<"in-progress"> {
  readonly outcome: fhir.OperationOutcome;
}

export interface Failure extends Answer<"error"> {
  readonly outcome: fhir.OperationOutcome | undefined;
}

export type Response = Result | InProgress | Failure;

/** What a message must be to be read at all: valid R4, with its own parts. The guide's samples break its profiles. */
function validateMessage(bundle: fhir.Bundle, options: ValidateOptions): ValidationResult {
  const profiles: Profile<unknown>[] = [MessageHeader, Parameters, Patient, OperationOutcome, Bundle];
  const entries = objectsIn(bundle.entry);
  const resolve = (reference: string): unknown =>
    entries.find(({ fullUrl }) => fullUrl === reference)?.resource ?? options.resolve?.(reference);
  const parts = entries.flatMap(({ resource }, at) => {
    const profile = profiles.find(({ type }) => type === resource?.resourceType);
    return profile
      ? issuesAt(`Bundle.entry[${at}].resource`, profile, resource, { ...options, resolve })
      : [];
  });
  return verdictOf([...Bundle.validate(bundle, options).issues, ...parts]);
}

function identifierToMatch(patient: fhir.Patient): fhir.Identifier {
  const usable = objectsIn(patient?.identifier).filter(({ value }) => value);
  const chosen =
    usable.find(({ use }) => use === "official") ?? (usable.length === 1 ? usable[0] : undefined);
  if (chosen) return chosen;
  throw new MessageError(
    "missing-part",
    usable.length === 0
      ? "The patient needs an identifier with a value."
      : 'The patient has several identifiers. Give the one that they were enrolled under the use "official".',
  );
}

/** A `query-message`. Throws a `ValidationError` if it is no valid `UapiBundleQuery`. */
export function composeQuery(init: QueryInit, options: ComposeOptions = {}): fhir.Bundle {
  const { source, sender, patient, serviceRequests = [], bundleEnrollmentId } = init;
  const { queries = ["CoverageEligibilityResponse?status=active"], eventSystem = EVENT_SYSTEM } = init;
  if (!source?.name) {
    throw new MessageError(
      "missing-part",
      "`source.name` is needed: it is the name that Genentech gave the vendor.",
    );
  }
  if (!sender?.value) throw new MessageError("missing-part", "The sender's identifier needs a value.");
  const identifier = identifierToMatch(patient);
  if (queries.length === 0) throw new MessageError("missing-part", "A query needs a query string.");
  const draft = startMessage(init, options);
  const strings = (name: string, values: readonly string[]): fhir.ParametersParameter[] =>
    values.map((valueString) => ({ name, valueString }));
  const parameter = [
    ...strings("query-string", queries),
    { name: "requester-patient", valueReference: { ...draft.add(patient), identifier } },
    ...strings("service-request", serviceRequests),
    ...strings("bundle-enrollment-id", bundleEnrollmentId === undefined ? [] : [bundleEnrollmentId]),
  ];
  const { use = "usual", system = source.endpoint } = sender;
  const bundle = draft.finish(
    {
      ...(eventSystem === EVENT_SYSTEM && { meta: { profile: [UapiMessageHeader.url] } }),
      eventCoding: { system: EVENT_SYSTEM, code: "query-message" },
      sender: { type: "Organization", identifier: { ...sender, use, system } },
    },
    { resourceType: "Parameters", parameter } as fhir.Parameters,
  );
  // The Bundle does not claim its profile, whose URL is assumed.
  tolerating(validate(bundle, { ...options, profile: UapiBundleQuery.url }), { tolerate: [] });
  // The profile allows one system, so another goes in after the check.
  headerOf(bundle).eventCoding = { system: eventSystem, code: "query-message" };
  return bundle;
}

/** Reads a `query-message`. The guide's examples use more than one code system, so only the code counts. */
export function readQuery(json: unknown, options: ReadOptions = {}): QueryMessage {
  const header = headerOf(json);
  if (header.eventCoding?.code !== "query-message") {
    throw new MessageError("unknown-event", "The header's event is not query-message.");
  }
  const bundle = json as fhir.Bundle;
  const checked = tolerating(validateMessage(bundle, options), options);
  const [patient] = resourcesOf(bundle, "Patient");
  if (!patient) throw new MessageError("missing-part", "The message has no entry for its patient.");
  const named = (wanted: string): fhir.ParametersParameter[] =>
    objectsIn(resourcesOf(bundle, "Parameters")[0]?.parameter).filter(({ name }) => name === wanted);
  const values = (wanted: string): string[] =>
    named(wanted).flatMap(
      (item) =>
        item.valueString ??
        item.valueCode ??
        item.valueId ??
        item.valueCoding?.code ??
        item.valueIdentifier?.value ??
        [],
    );
  return {
    ...checked,
    bundle,
    header,
    sender: header.sender?.identifier,
    patient,
    patientIdentifier: named("requester-patient")[0]?.valueReference?.identifier,
    queries: values("query-string"),
    serviceRequests: values("service-request"),
    bundleEnrollmentId: values("bundle-enrollment-id")[0],
  };
}

/** Whether an outcome is `request-in-progress`. The guide does not say which element holds that name. */
export function isInProgress(outcome: fhir.OperationOutcome): boolean {
  const names = objectsIn(outcome.issue).flatMap(({ details, diagnostics }) => [
    ...objectsIn(details?.coding).map(({ code }) => code),
    details?.text,
    diagnostics,
  ]);
  return [outcome.id, ...names].some((name) => /^request[- ]in[- ]progress\.?$/i.test(name ?? ""));
}

/** Reads the answer to a query: a message, or an OperationOutcome by itself. */
export function readResponse(json: unknown, options: ReadOptions = {}): Response {
  if (isResource(json, "OperationOutcome")) {
    const checked = tolerating(OperationOutcome.validate(json, options), options);
    return { ...checked, kind: isInProgress(json) ? "in-progress" : "error", body: json, outcome: json };
  }
  const header = headerOf(json);
  if (header.eventCoding?.code !== "query-response" && header.eventCoding?.code !== "error") {
    throw new MessageError("unknown-event", "The header's event is neither query-response nor error.");
  }
  const body = json as fhir.Bundle;
  const checked = tolerating(validateMessage(body, options), options);
  const results = resourcesOf(body, "Bundle").map(readSearchResult);
  const outcomes = [
    ...resourcesOf(body, "OperationOutcome"),
    ...results.flatMap((result) => result.outcomes),
  ];
  const hasMatches = results.some(({ matches }) => matches.length > 0);
  const waiting = hasMatches ? undefined : outcomes.find(isInProgress);
  if (waiting) return { ...checked, kind: "in-progress", body, outcome: waiting };
  const isRefused = header.eventCoding.code === "error" || (header.response?.code ?? "ok") !== "ok";
  const failure = hasMatches ? undefined : outcomes.find(isFailure);
  if (isRefused || failure || results.length === 0) {
    return { ...checked, kind: "error", body, outcome: failure ?? outcomes[0] };
  }

  const keyOf = ({ rule, path }: Issue): string => `${rule} ${path}`;
  const issues = [...checked.issues];
  const seen = new Set(issues.map(keyOf));
  const report = (found: Issue[]): void => {
    issues.push(...found.filter((issue) => !seen.has(keyOf(issue))));
    for (const issue of found) seen.add(keyOf(issue));
  };
  // The package's `validate` also reaches the resources in each result, of whatever type.
  report(validate(body, { ...options, profile: UapiBundleQueryResponse.url }).issues);
  const eligibility: UapiCoverageEligibilityResponse[] = [];
  for (const { bundle, matches } of results) {
    const outer = objectsIn(body.entry).findIndex(({ resource }) => resource === bundle);
    objectsIn(bundle.entry).forEach(({ resource }, inner) => {
      if (!isResource(resource, "CoverageEligibilityResponse") || !matches.includes(resource)) return;
      const path = `Bundle.entry[${outer}].resource.entry[${inner}].resource`;
      const found = issuesAt(path, UapiCoverageEligibilityResponse, resource, options);
      report(found);
      if (verdictOf(found).valid) eligibility.push(resource as UapiCoverageEligibilityResponse);
    });
  }
  const [patient] = resourcesOf(body, "Patient");
  return { kind: "result", body, patient, results, eligibility, ...verdictOf(issues) };
}

/** Sends a query to `$process-message`. An HTTP failure that is no message and not `request-in-progress` throws an `HttpError`. */
export async function send(query: fhir.Bundle, connection: Connection): Promise<Response> {
  const sent = headerOf(query);
  const reply = await post(query, connection);
  const { ok, body } = reply;
  const isAnswer = isResource(body, "OperationOutcome") && (ok || isInProgress(body));
  if (isResource(body, "Bundle")) checkAnswers(headerOf(body), sent);
  else if (!isAnswer) throw httpErrorOf(reply);
  const response = readResponse(body, connection);
  if (!ok && response.kind === "result") throw httpErrorOf(reply);
  return response;
}
