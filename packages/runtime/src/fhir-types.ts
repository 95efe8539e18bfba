// The types that name those of a FHIR version. The packages of other versions get a copy of this file that names
// theirs, so it holds only types, and imports only what the runtime's index exports.
import type {
  Bundle,
  BundleEntry,
  BundleEntryRequest,
  BundleEntryResponse,
  CodeableConcept,
  Coding,
  FhirResource,
  Identifier,
  Meta,
  OperationOutcome,
  Parameters,
  ParametersParameter,
  Reference,
  Resource,
} from "fhir/r4.js";
import type { Issue, ValidateOptions } from "./issue.js";
import type { Profile } from "./profile.js";
import type { Guard, Including, To } from "./types.js";

/** A resource of any type. A guard narrows it. */
export type AnyResource = Resource | FhirResource | AnyContainer | AnyBundle | AnyParameters;

// @types/fhir gives a resource within another the bare type `Resource`, which refuses a literal that has any
// element of its own. These say again, for each place that holds a resource, that it may be any.
interface AnyContainer extends Resource {
  contained?: AnyResource[] | undefined;
}

interface AnyBundle extends Bundle {
  entry?: AnyEntry[] | undefined;
}

interface AnyEntry extends BundleEntry<AnyResource> {
  response?: AnyResponse | undefined;
}

interface AnyResponse extends BundleEntryResponse {
  outcome?: AnyResource | undefined;
}

interface AnyParameters extends Parameters {
  parameter?: AnyParameter[] | undefined;
}

interface AnyParameter extends ParametersParameter {
  resource?: AnyResource | undefined;
  part?: AnyParameter[] | undefined;
}

/** A Coding from a value set. */
export interface BoundCoding<System extends string, Code extends string> extends Coding {
  system: System;
  code: Code;
}

/** A CodeableConcept with a coding from a value set. */
export interface BoundConcept<System extends string, Code extends string> extends CodeableConcept {
  coding: Including<BoundCoding<System, Code>, Coding>;
}

/** The same as a builder takes it, so that one which is kept `as const` will do. */
export interface ConceptFrom<System extends string, Code extends string> extends Omit<
  CodeableConcept,
  "coding"
> {
  coding: Readonly<Including<BoundCoding<System, Code>, Coding>>;
}

/** A Coding that is one of a question's options. */
export interface OptionCoding<System extends string | undefined, Code extends string> extends Omit<
  Coding,
  "system" | "code"
> {
  system: System;
  code: Code;
}

/** The same for options that have no system. */
export interface OptionCode<Code extends string> extends Omit<Coding, "system" | "code"> {
  system?: undefined;
  code: Code;
}

export type ComposedType = "transaction" | "batch" | "collection" | "message" | "document";

/** An entry of which some parts are given. A request with no resource, such as a DELETE, has to be whole. */
export type EntryParts =
  | {
      readonly resource: AnyResource;
      readonly fullUrl?: string | undefined;
      /** What is left out is filled in. `{ ifNoneExist }` makes a conditional create, and a search as `url` a conditional update. */
      readonly request?: Partial<BundleEntryRequest> | undefined;
    }
  | { readonly resource?: undefined; readonly request: BundleEntryRequest };

export interface ComposeBundleOptions<Type extends ComposedType = ComposedType> {
  readonly type: Type;
  /** The server on which the resources that have an id live. Their fullUrls are then URLs of that server. */
  readonly baseUrl?: string | undefined;
  readonly id?: string | undefined;
  readonly meta?: Meta | undefined;
  /** A document gets a new UUID by default. */
  readonly identifier?: Identifier | undefined;
  /** A message or document gets the present time by default. */
  readonly timestamp?: string | undefined;
}

export type ComposedEntry<Item, Type> = (Item extends Resource
  ? BundleEntry<Item> & { fullUrl: string; resource: Item }
  : Item extends { readonly resource: infer Held extends Resource }
    ? BundleEntry<Held> & { fullUrl: string; resource: Held }
    : BundleEntry<never>) &
  (Type extends "transaction" | "batch" ? { request: BundleEntryRequest } : unknown);

export interface ComposedBundle<Entry extends BundleEntry, Type extends ComposedType> extends Omit<
  Bundle,
  "signature" | "entry"
> {
  type: Type;
  entry?: Entry[];
}

export interface ComposeBundle {
  /**
   * Makes a Bundle of some resources. Each gets a fullUrl, and in a transaction or batch a request: PUT if it has an
   * id, and POST if not. References to them are pointed at their entries. The resources are copied, and not validated.
   */
  <
    Items extends readonly [AnyResource | EntryParts, ...(AnyResource | EntryParts)[]],
    Type extends ComposedType,
  >(
    items: Items,
    options: ComposeBundleOptions<Type>,
  ): ComposedBundle<ComposedEntry<Items[number], Type>, Type> & { entry: object };
  /**
   * Makes a Bundle of some resources. Each gets a fullUrl, and in a transaction or batch a request: PUT if it has an
   * id, and POST if not. References to them are pointed at their entries. The resources are copied, and not validated.
   */
  <Item extends AnyResource | EntryParts, Type extends ComposedType>(
    items: Iterable<Item | undefined>,
    options: ComposeBundleOptions<Type>,
  ): ComposedBundle<ComposedEntry<Item, Type>, Type>;
}

/** An entry whose resource is of a profile's type, but does not conform to the profile. */
export interface InvalidEntry {
  /** Its position in `Bundle.entry`. */
  readonly index: number;
  readonly fullUrl: string | undefined;
  readonly resource: Resource;
  /** What `validate` says of the resource, errors first. */
  readonly issues: Issue[];
}

export interface Resolver {
  /** The target, if it is at hand and conforms to `profile`. */
  <Value>(reference: Reference | undefined, profile: Guard<Value>): Value | undefined;
  /** The target, if it is at hand. Its `resourceType` is typed by what the element allows. */
  <Target extends string = string>(
    reference: (Reference & To<Target>) | undefined,
  ): (Resource & { resourceType: Target }) | undefined;
}

export interface EntriesOf {
  /** The resources in a Bundle's entries that conform to a profile. `invalidEntriesOf` gives those that do not. */
  <Value>(bundle: Pick<Bundle, "entry">, profile: Guard<Value>): Value[];
}

export interface InvalidEntriesOf {
  /** The entries of a profile's resource type that `entriesOf` leaves out, with the reasons. */
  (
    bundle: Pick<Bundle, "entry">,
    profile: Pick<Profile<unknown>, "type" | "validate">,
    options?: ValidateOptions,
  ): InvalidEntry[];
}

export interface ResolverFor {
  /**
   * Resolves references within a Bundle, or within a resource and those that it contains, by FHIR's rules.
   * It indexes `root` once: make a new one after a change.
   */
  (root: Resource): Resolver;
}

export interface ToOperationOutcome {
  /** The issues of a result, or of a `ValidationError`, as FHIR reports them. `diagnostics` holds the rule. */
  (result: { readonly issues: readonly Issue[] }): OperationOutcome;
}
