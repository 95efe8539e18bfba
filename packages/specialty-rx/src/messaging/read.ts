import type {
  Bundle,
  FhirResource,
  MessageHeader,
  OperationOutcome,
  ParametersParameter,
  Reference,
} from "fhir/r4.js";
import { resolverFor, type Issue, type Profile, type Resolver } from "@igsmith/runtime";
import { SpecialtyRxBundleError } from "../generated/SpecialtyRxBundleError.js";
import { SpecialtyRxBundleQuery } from "../generated/SpecialtyRxBundleQuery.js";
import { SpecialtyRxBundleQueryResponse } from "../generated/SpecialtyRxBundleQueryResponse.js";
import { SpecialtyRxBundleQueryResponseUnsolicited } from "../generated/SpecialtyRxBundleQueryResponseUnsolicited.js";
import type { SpecialtyRxBundleSearchResult } from "../generated/SpecialtyRxBundleSearchResult.js";
import type { SpecialtyRxMessageHeaderError } from "../generated/SpecialtyRxMessageHeaderError.js";
import type { SpecialtyRxMessageHeaderQuery } from "../generated/SpecialtyRxMessageHeaderQuery.js";
import type { SpecialtyRxMessageHeaderQueryResponse } from "../generated/SpecialtyRxMessageHeaderQueryResponse.js";
import type { SpecialtyRxMessageHeaderQueryResponseUnsolicited } from "../generated/SpecialtyRxMessageHeaderQueryResponseUnsolicited.js";
import type { SpecialtyRxOrganizationPharmacy } from "../generated/SpecialtyRxOrganizationPharmacy.js";
import type { SpecialtyRxParametersQuery } from "../generated/SpecialtyRxParametersQuery.js";
import type { SpecialtyRxParametersQueryResponse } from "../generated/SpecialtyRxParametersQueryResponse.js";
import type { SpecialtyRxParametersQueryResponseUnsolicited } from "../generated/SpecialtyRxParametersQueryResponseUnsolicited.js";
import type { SpecialtyRxPatient } from "../generated/SpecialtyRxPatient.js";
import type { SpecialtyRxPractitioner } from "../generated/SpecialtyRxPractitioner.js";
import type { SpecialtyRxPrescription } from "../generated/SpecialtyRxPrescription.js";
import { headerOf, isResource, objectsIn, resourcesOf, tolerating, type ReadOptions } from "./envelope.js";
import { MessageError } from "./errors.js";
import { readSearchResult, type SearchResult } from "./search-result.js";
import { validateMessage } from "./validate.js";

const EVENT_SYSTEM: SpecialtyRxMessageHeaderQuery["eventCoding"]["system"] =
  "http://hl7.org/fhir/us/specialty-rx/CodeSystem/specialty-rx-event-type";

interface Read<Kind, Whole, Header> {
  /** The header's event code. */
  readonly kind: Kind;
  /** The value that was read, not a copy. */
  readonly bundle: Whole;
  readonly header: Header;
  /** The header id of the message that this one answers. */
  readonly requestId: string | undefined;
  /** False if an error was tolerated. */
  readonly valid: boolean;
  readonly issues: Issue[];
  /** Follows a reference within the message. */
  readonly resolve: Resolver;
}

export interface QueryMessage extends Read<"query", SpecialtyRxBundleQuery, SpecialtyRxMessageHeaderQuery> {
  readonly parameters: SpecialtyRxParametersQuery;
  readonly queries: string[];
  readonly requesterPatient: SpecialtyRxPatient;
  readonly responderPatient: SpecialtyRxPatient | undefined;
  readonly prescription: SpecialtyRxPrescription | undefined;
  readonly prescriber: SpecialtyRxPractitioner | undefined;
  readonly pharmacy: SpecialtyRxOrganizationPharmacy | undefined;
}

export interface ResponseMessage extends Read<
  "query-response",
  SpecialtyRxBundleQueryResponse,
  SpecialtyRxMessageHeaderQueryResponse
> {
  readonly parameters: SpecialtyRxParametersQueryResponse;
  readonly requesterPatient: SpecialtyRxPatient;
  readonly responderPatient: SpecialtyRxPatient | undefined;
  readonly results: SearchResult[];
}

export interface UnsolicitedMessage extends Read<
  "query-response-unsolicited",
  SpecialtyRxBundleQueryResponseUnsolicited,
  SpecialtyRxMessageHeaderQueryResponseUnsolicited
> {
  readonly parameters: SpecialtyRxParametersQueryResponseUnsolicited;
  readonly patient: SpecialtyRxPatient;
  readonly prescription: SpecialtyRxPrescription;
  readonly prescriber: SpecialtyRxPractitioner;
  readonly pharmacy: SpecialtyRxOrganizationPharmacy;
  readonly results: SearchResult[];
}

export interface ErrorMessage extends Read<"error", SpecialtyRxBundleError, SpecialtyRxMessageHeaderError> {
  readonly outcome: OperationOutcome;
  /** Whether the same request may succeed later. */
  readonly isTransient: boolean;
}

export type Message = QueryMessage | ResponseMessage | UnsolicitedMessage | ErrorMessage;

const PROFILES: Record<Message["kind"], Profile<unknown>> = {
  query: SpecialtyRxBundleQuery,
  "query-response": SpecialtyRxBundleQueryResponse,
  "query-response-unsolicited": SpecialtyRxBundleQueryResponseUnsolicited,
  error: SpecialtyRxBundleError,
};

function kindOf({ eventCoding }: MessageHeader): Message["kind"] {
  const kinds = Object.keys(PROFILES) as Message["kind"][];
  const kind = kinds.find((code) => code === eventCoding?.code && eventCoding.system === EVENT_SYSTEM);
  if (kind) return kind;
  throw new MessageError(
    "unknown-event",
    `The header's event is none of ${kinds.join(", ")} in ${EVENT_SYSTEM}.`,
  );
}

function missing(part: string): never {
  throw new MessageError("missing-part", `The message has no entry for its ${part}.`);
}

/** The parts of one kind of message. The guard has checked each against its profile. */
function partsOf(kind: Message["kind"], bundle: Bundle, header: MessageHeader, resolve: Resolver): object {
  if (kind === "error") {
    const outcome = resourcesOf(bundle, "OperationOutcome")[0] ?? missing("OperationOutcome");
    return { outcome, isTransient: header.response?.code === "transient-error" };
  }
  const parameters = resourcesOf(bundle, "Parameters")[0] ?? missing("Parameters");
  const named = (wanted: string): ParametersParameter[] =>
    objectsIn(parameters.parameter).filter(({ name }) => name === wanted);
  const target = (reference: Reference | undefined, type: FhirResource["resourceType"]): unknown => {
    const found = resolve(reference);
    return isResource(found, type) ? found : undefined;
  };
  const optional = (name: string, type: FhirResource["resourceType"]): unknown =>
    target(named(name)[0]?.valueReference, type);
  const required: typeof optional = (name, type) => optional(name, type) ?? missing(`${name} parameter`);
  const patients = (): object => ({
    requesterPatient: required("requester-patient", "Patient"),
    responderPatient: optional("responder-patient", "Patient"),
  });
  const order = (find: typeof optional): object => ({
    prescription: find("prescription", "MedicationRequest"),
    prescriber: find("prescriber", "Practitioner"),
    pharmacy: find("pharmacy", "Organization"),
  });
  if (kind === "query") {
    const queries = named("query-string").flatMap(({ valueString }) => valueString ?? []);
    return { parameters, queries, ...patients(), ...order(optional) };
  }
  const listed = named("search-result").map(
    ({ valueReference }) => target(valueReference, "Bundle") ?? missing("search-result parameter"),
  );
  // A result that no parameter lists comes last, and is not lost.
  const searchsets = new Set([
    ...listed,
    ...resourcesOf(bundle, "Bundle"),
  ] as SpecialtyRxBundleSearchResult[]);
  const results = [...searchsets].map(readSearchResult);
  return kind === "query-response"
    ? { parameters, results, ...patients() }
    : { parameters, results, patient: required("source-patient", "Patient"), ...order(required) };
}

/**
 * Reads any of the four messages, or only the kind in `expect`. Throws a `MessageError` for what is no such
 * message, and a `ValidationError` for one with errors that are not tolerated.
 */
export function readMessage<Kind extends Message["kind"] = Message["kind"]>(
  json: unknown,
  options: ReadOptions & { readonly expect?: Kind | undefined } = {},
): Extract<Message, { kind: Kind }> {
  const header = headerOf(json);
  const kind = kindOf(header);
  if (options.expect !== undefined && kind !== options.expect) {
    throw new MessageError(
      "unknown-event",
      `Expected a ${options.expect} message, but the event is ${kind}.`,
    );
  }
  const bundle = json as Bundle;
  const { valid, issues } = tolerating(validateMessage(PROFILES[kind], bundle, options), options);
  const resolve = resolverFor(bundle);
  const common = { kind, bundle, header, requestId: header.response?.identifier, valid, issues, resolve };
  return { ...common, ...partsOf(kind, bundle, header, resolve) } as Extract<Message, { kind: Kind }>;
}
