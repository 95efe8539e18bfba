import type { JsonObject } from "../json.js";
import type { Frame } from "./place.js";
import type { Entries } from "./references/entries.js";
import type { Run } from "./run.js";

/** Checks an object, which stands at the run's current path. */
export type Check = (node: JsonObject, run: Run) => void;

/** Checks a primitive. Its value may be absent; `element` is its `_name` sibling. */
export type PrimitiveCheck = (value: unknown, run: Run, element: unknown) => void;

/** Checks a value against an argument, such as a value set. `element` is a primitive's `_name` sibling. */
export type Rule<Argument, Value = unknown> = (
  run: Run,
  value: Value,
  argument: Argument,
  element?: unknown,
) => void;

/** Checks the JSON form of a primitive that stands under `key`, at `index` if that is a list. */
export type Format = (run: Run, key: string, value: unknown, index?: number) => void;

/** A profile as FHIRPath's `conformsTo()` takes it, so that only its users link in what that needs. */
export type Conformance = (run: Run, value: unknown) => boolean | undefined;

/** Where an extension may stand: https://hl7.org/fhir/R4/defining-extensions.html#context */
export interface Context {
  /** Types and element paths. */
  readonly elements?: readonly string[];
  /** The primitive types that derive from those in `elements`. */
  readonly subtypes?: readonly string[];
  /** `isKindOf`, where one of `elements` starts with another type that has subtypes. */
  readonly isKindOf?: (frame: Frame, type: string, top: Frame) => boolean;
  /** The URLs of extensions. */
  readonly extensions?: readonly string[];
  /** Contexts that are FHIRPath. */
  readonly expressions?: readonly string[];
  /** Whether the element that holds the extension is among those; undefined if that cannot be decided. */
  readonly test?: (run: Run) => boolean | undefined;
}

interface Identity {
  readonly url: string;
  readonly version?: string;
  /** The FHIR type, or the name of a logical model. */
  readonly type: string;
  /** The definitions that this one names. A URL stands for an extension that was not available. */
  readonly uses?: () => readonly (Definition | string)[];
}

/** A compiled StructureDefinition. A value is checked in two passes: `shape`, then `rules`. */
export interface ObjectDefinition extends Identity {
  readonly kind: "resource" | "datatype" | "extension" | "logical";
  /** All that the base type demands. */
  readonly shape: Check;
  /** What a profile adds to that. A base type has none. */
  readonly rules?: Check;
  /** For an extension that cannot stand just anywhere. */
  readonly context?: Context;
  /** For an extension: checks its context invariants. */
  readonly contextRules?: Check;
  /** For an extension of which the scope has several versions: holds it to the one that a profile names. */
  readonly checkVersion?: (run: Run, node: JsonObject, version: ObjectDefinition) => void;
  readonly isModifier?: boolean;
  /** For Bundle and Parameters: how references are resolved within them. */
  readonly entries?: Entries;
}

export interface PrimitiveDefinition extends Identity {
  readonly kind: "primitive";
  readonly format: Format;
  readonly rules?: PrimitiveCheck;
}

export type Definition = ObjectDefinition | PrimitiveDefinition;

/** The definitions that a run knows. */
export interface Scope {
  /** Whether it holds all of R4, and so judges a value as a whole. */
  readonly isComplete: boolean;
  /**
   * By `url` or `url|version`; a base resource or datatype also by its name. A scope of several guides also
   * takes `url profile`, for the version that the profile's guide sees.
   */
  find(key: string): Definition | undefined;
  /** Whether a profile names this extension, even though its definition was not available. */
  isNamed(url: string): boolean;
  /** Present if it knows Bundle or Parameters. */
  readonly entries?: Entries | undefined;
  /** Checks an attachment's hash against its data. A profile's own guard does without, to stay small. */
  readonly checkHash?: (run: Run, digits: string, hash: string) => void;
  /** Checks which elements of a narrative hold which, and its links. A profile's own guard does without this too. */
  readonly checkNesting?: Check;
  /** Holds a Coding to its code system, where code systems are at hand. */
  readonly checkCoding?: Check;
  /** Holds a resource to the profiles that a guide sets for all of its type. */
  readonly checkGlobals?: Check | undefined;
}

/** Where a scope keeps its definitions. */
export interface Table {
  get(key: string): Definition | undefined;
  set(key: string, definition: Definition): unknown;
}

/** A scope of some definitions and all that they name. Where two have one URL, the earlier wins. */
export function scopeOf(
  definitions: readonly Definition[],
  isComplete: boolean,
  known: Table = new Map(),
): Scope {
  const all = new Set<Definition | string>(definitions);
  const add = (key: string, definition: Definition): unknown => known.get(key) ?? known.set(key, definition);
  let entries: Entries | undefined;
  for (const item of all) {
    if (typeof item === "string") continue;
    add(item.url, item);
    if (item.version) add(`${item.url}|${item.version}`, item);
    if (!item.rules && item.kind !== "logical") add(item.type, item);
    if (item.kind === "resource") entries ??= item.entries;
    for (const used of item.uses?.() ?? []) all.add(used);
  }
  return { isComplete, entries, find: (key) => known.get(key), isNamed: (url) => all.has(url) };
}

/** Finds `url|version` by both, or else by its URL alone. */
export function findCanonical(scope: Scope, canonical: string): Definition | undefined {
  const found = scope.find(canonical);
  return found ?? (canonical.includes("|") ? scope.find(canonical.slice(0, canonical.indexOf("|"))) : found);
}
