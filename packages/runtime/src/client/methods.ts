// The types of a client's methods. Generated code picks those that its statement declares.
// Like ../fhir-types.ts, this file is copied for other FHIR versions, so it imports only what ./index.ts exports.
import type {
  Bundle,
  CapabilityStatement,
  FhirResource,
  OperationOutcome,
  Parameters,
  ParametersParameter,
} from "fhir/r4.js";
import type { InvalidResultError } from "./errors.js";
import type {
  ChangeOptions,
  CreateOptions,
  OperationOptions,
  RequestOptions,
  SearchOptions,
  UpdateOptions,
} from "./options.js";
import type { Condition, HistoryParameters } from "./search-types.js";

/** The resources that a statement declares, as their guards promise them, and the core's of every other type. */
export type OrUndeclared<Declared extends { resourceType: string }> =
  Declared | Exclude<FhirResource, { resourceType: Declared["resourceType"] }>;

/** One page of a search or a history. */
export interface Page<Match, Included> {
  readonly matches: Match[];
  /** What `_include` and `_revinclude` brought along. */
  readonly included: Included[];
  /** What the server has to say of the search. */
  readonly outcomes: OperationOutcome[];
  /** The resources that failed their guards. Without `onInvalid`, the first of them is thrown. */
  readonly invalid: InvalidResultError[];
  /** The number of matches on all pages, if the server gives it. */
  readonly total: number | undefined;
  /** As the server sent it, unchecked. A history's deletions are only here. */
  readonly bundle: Bundle;
}

/** The matches of a search or a history. Nothing is sent until they are iterated, and then a page at a time. */
export interface Results<Match, Included> extends AsyncIterable<Match> {
  /** The pages, with all that they hold besides matches. */
  pages(): AsyncGenerator<Page<Match, Included>, void>;
  /** The matches of all pages. */
  all(): Promise<Match[]>;
}

/** The answer to a write that succeeded. */
export interface Written<Resource> {
  readonly status: number;
  readonly id: string | undefined;
  readonly versionId: string | undefined;
  readonly location: string | undefined;
  /** With status 202: where to ask whether the write has happened. */
  readonly contentLocation?: string;
  /** As it was stored, if the server sent it back and it passes its guard. */
  readonly resource: Resource | undefined;
  readonly outcome: OperationOutcome | undefined;
  /** Set if what the server sent back fails its guard. */
  readonly invalid: InvalidResultError | undefined;
}

/** What comes back where no result is promised. After a 202, `contentLocation` says where to ask for it. */
export type Acknowledged<Resource = OperationOutcome> =
  (Resource & { readonly contentLocation?: string }) | undefined;

export type JsonPatchOperation =
  | { readonly op: "add" | "replace" | "test"; readonly path: string; readonly value: unknown }
  | { readonly op: "move" | "copy"; readonly path: string; readonly from: string }
  | { readonly op: "remove"; readonly path: string };

export interface Read<Resource> {
  /** Reads the current version of a resource. */
  (id: string, options?: RequestOptions): Promise<Resource>;
}

export interface VersionRead<Resource> {
  /** Reads one version of a resource. */
  (id: string, versionId: string, options?: RequestOptions): Promise<Resource>;
}

export interface Create<Resource, Input = Resource, Criteria = never> {
  /** Stores a new resource, under an id that the server chooses. */
  (resource: Input, options?: CreateOptions<Condition<Criteria>>): Promise<Written<Resource>>;
}

export interface Update<Resource, Input = Resource, Criteria = never> {
  /** Stores a resource under its own `id`, or with `where` in place of the one that a search finds. */
  (resource: Input, options?: UpdateOptions<Condition<Criteria>>): Promise<Written<Resource>>;
}

export interface Patch<Resource> {
  /** Changes part of a resource, by JSON Patch or by a FHIRPath Patch. */
  (
    id: string,
    changes: readonly JsonPatchOperation[] | Parameters,
    options?: ChangeOptions,
  ): Promise<Written<Resource>>;
}

export interface Delete {
  /** Deletes a resource. */
  (id: string, options?: ChangeOptions): Promise<Acknowledged>;
}

export interface ConditionalDelete<Criteria> {
  /** Deletes what meets the criteria. If several resources do, a server may delete them all or refuse. */
  (target: { readonly where: Condition<Criteria> }, options?: ChangeOptions): Promise<Acknowledged>;
  /** Deletes a resource. */
  (id: string, options?: ChangeOptions): Promise<Acknowledged>;
}

export interface Search<Match, Criteria, Included> {
  /** Finds the resources that meet all the criteria. */
  (parameters?: Criteria, options?: SearchOptions): Results<Match, Included>;
}

export interface InstanceHistory<Resource> {
  /** Lists the versions of one resource, the newest first. */
  (id: string, parameters?: HistoryParameters, options?: RequestOptions): Results<Resource, FhirResource>;
}

export interface History<Resource> {
  /** Lists the versions of all resources, the newest first. */
  (parameters?: HistoryParameters, options?: RequestOptions): Results<Resource, FhirResource>;
}

export interface Submit {
  /** Sends a Bundle of requests, and gives the Bundle of their responses, unchecked. */
  (bundle: Bundle, options?: RequestOptions): Promise<Bundle>;
}

export interface ReadCapabilities {
  /** Reads the server's own statement, for `checkCapabilities`. */
  (options?: RequestOptions): Promise<CapabilityStatement>;
}

/** The input may be left out if nothing in it is required. */
type OperationArguments<Input> = undefined extends Input
  ? [input?: Input, options?: OperationOptions]
  : Record<never, never> extends Input
    ? [input?: Input, options?: OperationOptions]
    : [input: Input, options?: OperationOptions];

export interface Operation<Input, Output> {
  (...given: OperationArguments<Input>): Promise<Output>;
}

export interface InstanceOperation<Input, Output> {
  (id: string, ...given: OperationArguments<Input>): Promise<Output>;
}

/** An operation on a type, or with an id on one resource. */
export interface EitherOperation<Input, Output>
  extends Operation<Input, Output>, InstanceOperation<Input, Output> {}

/** A parameter of any type, like `{ valueString: "a" }`. */
export type AnyValue = Pick<
  ParametersParameter,
  Extract<keyof ParametersParameter, `value${string}` | "resource" | "part">
>;
