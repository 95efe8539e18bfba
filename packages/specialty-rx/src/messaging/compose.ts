import type { Bundle, MessageHeader, OperationOutcome, Parameters, Resource } from "fhir/r4.js";
import { resolverFor, type AnyResource } from "@igsmith/runtime";
import { SpecialtyRxBundleError } from "../generated/SpecialtyRxBundleError.js";
import { SpecialtyRxBundleQuery } from "../generated/SpecialtyRxBundleQuery.js";
import { SpecialtyRxBundleQueryResponse } from "../generated/SpecialtyRxBundleQueryResponse.js";
import { SpecialtyRxBundleQueryResponseUnsolicited } from "../generated/SpecialtyRxBundleQueryResponseUnsolicited.js";
import { SpecialtyRxMessageHeaderError } from "../generated/SpecialtyRxMessageHeaderError.js";
import { SpecialtyRxMessageHeaderQuery } from "../generated/SpecialtyRxMessageHeaderQuery.js";
import { SpecialtyRxMessageHeaderQueryResponse } from "../generated/SpecialtyRxMessageHeaderQueryResponse.js";
import { SpecialtyRxMessageHeaderQueryResponseUnsolicited } from "../generated/SpecialtyRxMessageHeaderQueryResponseUnsolicited.js";
import type { SpecialtyRxOrganizationPharmacy } from "../generated/SpecialtyRxOrganizationPharmacy.js";
import { SpecialtyRxParametersQuery } from "../generated/SpecialtyRxParametersQuery.js";
import { SpecialtyRxParametersQueryResponse } from "../generated/SpecialtyRxParametersQueryResponse.js";
import { SpecialtyRxParametersQueryResponseUnsolicited } from "../generated/SpecialtyRxParametersQueryResponseUnsolicited.js";
import type { SpecialtyRxPatient } from "../generated/SpecialtyRxPatient.js";
import type { SpecialtyRxPractitioner } from "../generated/SpecialtyRxPractitioner.js";
import { startMessage, type ComposeOptions, type Envelope, type MessageDraft } from "./assemble.js";
import { headerOf } from "./envelope.js";
import { MessageError } from "./errors.js";
import { withParties, type Party, type PrescriptionInit } from "./prescription.js";
import { readMessage, type QueryMessage } from "./read.js";
import { withReferences } from "./references.js";
import { searchsetOf, type SearchResultInit } from "./search-result.js";
import { conforming } from "./validate.js";

interface Order {
  readonly prescription?: PrescriptionInit | undefined;
  readonly prescriber?: SpecialtyRxPractitioner | undefined;
  readonly pharmacy?: SpecialtyRxOrganizationPharmacy | undefined;
}

export interface QueryInit extends Envelope, Order {
  /** Searches without the patient, like `Condition?clinical-status=active`. */
  readonly queries: readonly string[];
  /** The patient as the asking system knows them. */
  readonly requesterPatient: SpecialtyRxPatient;
  /** The patient as the answering system knows them, if that is known. */
  readonly responderPatient?: SpecialtyRxPatient | undefined;
}

export interface ResponseInit extends Envelope {
  /** The query, as a Bundle or as `readMessage` gave it. */
  readonly request: QueryMessage | SpecialtyRxBundleQuery;
  /** The patient that was matched. The default is the one that the request names. */
  readonly responderPatient?: SpecialtyRxPatient | undefined;
  /** One for each query string: the parts of a result, or a whole searchset. */
  readonly results: readonly (SearchResultInit | Bundle)[];
}

export interface UnsolicitedInit extends Envelope {
  readonly patient: SpecialtyRxPatient;
  readonly prescription: PrescriptionInit;
  readonly prescriber: SpecialtyRxPractitioner;
  readonly pharmacy: SpecialtyRxOrganizationPharmacy;
  readonly results: readonly (SearchResultInit | Bundle)[];
}

export interface ErrorInit extends Omit<Envelope, "resources"> {
  /** The message that failed, valid or not. Leave it out if it had no readable header. */
  readonly request?: { readonly bundle: Bundle } | Bundle | undefined;
  readonly outcome: OperationOutcome;
  /** `transient-error` invites the sender to try again. The default is `fatal-error`. */
  readonly code?: "transient-error" | "fatal-error" | undefined;
}

type Named = readonly [name: string, value: string | { reference: string } | undefined];

/** The parameters that have a value. A missing one is left for the guard to name. */
function parametersOf(named: readonly Named[]): Partial<Parameters> {
  const parameter = named.flatMap(([name, value]) => {
    if (value === undefined) return [];
    return [typeof value === "string" ? { name, valueString: value } : { name, valueReference: value }];
  });
  return { parameter };
}

function addParty(
  draft: MessageDraft,
  resource: (AnyResource & Party["resource"]) | undefined,
): Party | undefined {
  return resource && { resource, ...draft.add(resource) };
}

const toParty = (party: Party | undefined): Named[1] => party && { reference: party.reference };

function addOrder(draft: MessageDraft, order: Order, patient: Party | undefined): Named[] {
  const prescriber = addParty(draft, order.prescriber);
  const pharmacy = addParty(draft, order.pharmacy);
  const prescription =
    order.prescription && withParties(order.prescription, { patient, prescriber, pharmacy });
  return [
    ["prescription", prescription && draft.add(prescription)],
    ["pharmacy", toParty(pharmacy)],
    ["prescriber", toParty(prescriber)],
  ];
}

function addResults(draft: MessageDraft, results: ResponseInit["results"] = []): Named[] {
  return results.map((result) => ["search-result", draft.add(searchsetOf(result))]);
}

/** The part of a header that points back at a request. */
function answering(request: Bundle, code: "ok" | NonNullable<ErrorInit["code"]>): Partial<MessageHeader> {
  const { id, source } = headerOf(request);
  if (!id) throw new MessageError("missing-part", "The request's header has no id for a reply to point to.");
  const destination = [{ name: source?.name, endpoint: source?.endpoint }];
  return { response: { identifier: id, code }, ...(source?.endpoint && { destination }) };
}

/** Copies the request's patient into the response, with the entries that it refers to. */
function echoPatient(draft: MessageDraft, request: QueryMessage, responder: Party | undefined): Named[1] {
  const resolve = resolverFor(request.bundle);
  const entries = new Set<unknown>(request.bundle.entry.map(({ resource }) => resource));
  const urls = new Map<unknown, string | undefined>([[request.responderPatient, responder?.reference]]);
  const carry = (resource: Resource): { reference: string } =>
    draft.addForeign((url) => {
      urls.set(resource, url);
      return withReferences(resource, (reference, holder) => {
        const target = reference.startsWith("#") ? undefined : resolve(holder);
        return target && entries.has(target) ? (urls.get(target) ?? carry(target).reference) : undefined;
      });
    });
  return carry(request.requesterPatient);
}

/** A query message. Throws a `ValidationError` if it does not conform, as do the other three. */
export function composeQuery(init: QueryInit, options: ComposeOptions = {}): SpecialtyRxBundleQuery {
  const draft = startMessage(init, options);
  const requester = addParty(draft, init.requesterPatient);
  const parameters = parametersOf([
    ...(init.queries ?? []).map((query): Named => ["query-string", query]),
    ["requester-patient", toParty(requester)],
    ["responder-patient", toParty(addParty(draft, init.responderPatient))],
    ...addOrder(draft, init, requester),
  ]);
  const bundle = draft.finish(
    SpecialtyRxMessageHeaderQuery.builder().draft(),
    SpecialtyRxParametersQuery.builder(parameters).draft() as Parameters,
  );
  return conforming(SpecialtyRxBundleQuery, bundle, options);
}

/** The response to a query. It echoes the requester's patient and is addressed to the query's source. */
export function composeResponse(
  init: ResponseInit,
  options: ComposeOptions = {},
): SpecialtyRxBundleQueryResponse {
  const given = init.request;
  // What `readMessage` accepted as a query is not judged again. Anything else is, and so gets its error.
  const request =
    "kind" in given && given.kind === "query"
      ? given
      : readMessage("bundle" in given ? given.bundle : given, { ...options, expect: "query" });
  if (init.results.length !== request.queries.length) {
    const counts = `${request.queries.length} query strings, but ${init.results.length} results`;
    throw new MessageError(
      "result-count",
      `There are ${counts}. Give an empty result for a search that found nothing.`,
    );
  }
  const draft = startMessage(init, options);
  const responder = addParty(draft, init.responderPatient ?? request.responderPatient);
  const parameters = parametersOf([
    ["requester-patient", echoPatient(draft, request, responder)],
    ["responder-patient", toParty(responder)],
    ...addResults(draft, init.results),
  ]);
  const bundle = draft.finish(
    SpecialtyRxMessageHeaderQueryResponse.builder(answering(request.bundle, "ok")).draft(),
    SpecialtyRxParametersQueryResponse.builder(parameters).draft() as Parameters,
  );
  return conforming(SpecialtyRxBundleQueryResponse, bundle, options);
}

/** Search results that go with a prescription, sent unasked. */
export function composeUnsolicited(
  init: UnsolicitedInit,
  options: ComposeOptions = {},
): SpecialtyRxBundleQueryResponseUnsolicited {
  const draft = startMessage(init, options);
  const patient = addParty(draft, init.patient);
  const parameters = parametersOf([
    ["source-patient", toParty(patient)],
    ...addOrder(draft, init, patient),
    ...addResults(draft, init.results),
  ]);
  const bundle = draft.finish(
    SpecialtyRxMessageHeaderQueryResponseUnsolicited.builder().draft(),
    SpecialtyRxParametersQueryResponseUnsolicited.builder(parameters).draft() as Parameters,
  );
  return conforming(SpecialtyRxBundleQueryResponseUnsolicited, bundle, options);
}

/** The reply to a message that could not be processed at all. */
export function composeError(init: ErrorInit, options: ComposeOptions = {}): SpecialtyRxBundleError {
  const { request, outcome, code = "fatal-error" } = init;
  const header = request && answering("bundle" in request ? request.bundle : request, code);
  const bundle = startMessage(init, options).finish(
    SpecialtyRxMessageHeaderError.builder(header).draft(),
    outcome,
  );
  return conforming(SpecialtyRxBundleError, bundle, options);
}
