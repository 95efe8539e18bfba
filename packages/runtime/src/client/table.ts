// What generated code says of a CapabilityStatement: the one table that drives its client and its check.
import type { Profile } from "../profile.js";

/** What a statement prohibits is not in the table at all. */
export type Expectation = "SHALL" | "SHOULD" | "MAY";

export type ByExpectation<Item extends string = string> = {
  readonly [Level in Expectation]?: readonly Item[];
};

export type ResourceInteraction =
  | "read"
  | "vread"
  | "update"
  | "patch"
  | "delete"
  | "history-instance"
  | "history-type"
  | "create"
  | "search-type";

export type SystemInteraction = "capabilities" | "transaction" | "batch" | "search-system" | "history-system";

export type SearchKind =
  "number" | "date" | "string" | "token" | "reference" | "composite" | "quantity" | "uri" | "special";

/** Where an operation is invoked: on the server or a type, on one resource, or on either. */
export type OperationLevel = "type" | "instance" | "either";

export type ResultGuard = Pick<Profile<unknown>, "url" | "type" | "validate"> & {
  is(value: unknown, options: object): boolean;
};

export type ParameterTable = Readonly<Record<string, ParameterEntry>>;

/** A parameter of an operation. With none of `type`, `resource` and `parts`, it is a choice. */
export interface ParameterEntry {
  /** 0 unless given. */
  readonly min?: number;
  /** 1 unless given. */
  readonly max?: number;
  /** The key of its value in a Parameters resource, like `valueString`. */
  readonly type?: string;
  readonly codes?: readonly string[];
  /** The types of resource that it takes; any if the list is empty. */
  readonly resource?: readonly string[];
  readonly guards?: readonly ResultGuard[];
  readonly parts?: ParameterTable;
  /** The keys that a choice permits; any unless given. */
  readonly choice?: readonly string[];
}

export interface OperationEntry {
  /** As it stands in the URL, without the `$`. */
  readonly code: string;
  readonly expectation: Expectation;
  readonly definition?: string;
  readonly level?: OperationLevel;
  /** Whether its definition says that it changes something, which rules out GET. */
  readonly affectsState?: boolean;
  /** Both are left out where the definition is not available. */
  readonly input?: ParameterTable;
  readonly output?: ParameterTable;
  /** Checks the values in a Parameters resource that comes back. */
  readonly outputGuard?: ResultGuard;
}

/** What the server as a whole and each type of resource have in common. */
export interface Endpoint<Interaction extends string = string> {
  readonly interactions?: ByExpectation<Interaction>;
  readonly parameters?: Readonly<Record<string, readonly [SearchKind, Expectation]>>;
  readonly includes?: ByExpectation;
  readonly revIncludes?: ByExpectation;
  /** By the name of the method. */
  readonly operations?: Readonly<Record<string, OperationEntry>>;
}

export interface ResourceEntry extends Endpoint<ResourceInteraction> {
  readonly expectation: Expectation;
  /** A result must pass one of these. */
  readonly guards: readonly ResultGuard[];
  readonly profiles?: ByExpectation;
  /** The writes that the statement wants in their conditional form too. */
  readonly conditional?: ByExpectation<"create" | "update" | "delete">;
  /** Whether an update has to say which version it replaces. */
  readonly versionedUpdate?: boolean;
}

export interface CapabilityTable extends Endpoint<SystemInteraction> {
  readonly url: string;
  readonly formats?: ByExpectation;
  readonly resources?: Readonly<Record<string, ResourceEntry>>;
}

/** Each item with its expectation. */
export function listed<Item extends string>(items: ByExpectation<Item> = {}): [Item, Expectation][] {
  return (["SHALL", "SHOULD", "MAY"] as const).flatMap((expectation) =>
    (items[expectation] ?? []).map((item): [Item, Expectation] => [item, expectation]),
  );
}

/** Statements write an `_include` as `Type:name`, as `Type.name`, or as the name alone. */
export function includeName(written: string, type: string): string {
  if (written === "*" || written.includes(":")) return written;
  return written.includes(".") ? written.replace(".", ":") : `${type}:${written}`;
}
