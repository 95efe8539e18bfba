import type { JsonObject } from "../json.js";

interface Step {
  readonly key: string;
  /** -1 outside a list. */
  readonly index: number;
  /** The name of a type, or the path of a backbone element. Empty if the guard has not noted it. */
  readonly type?: string;
  readonly node: JsonObject | undefined;
  readonly parent: Step | undefined;
}

interface Nesting {
  readonly resource: JsonObject | undefined;
  readonly parent: Nesting | undefined;
}

/**
 * What a compiled FHIRPath expression can ask of the guard that runs it. `Codes` and `Profile` are
 * opaque to the expression, which only hands them back.
 */
export interface Environment<Codes = never, Profile = never> {
  /** `%resource`: the resource that holds the focus. Undefined when a datatype is checked alone. */
  readonly resource: JsonObject | undefined;
  /** `%rootResource`: the container of `%resource` if that is contained, else `%resource`. */
  readonly rootResource: JsonObject | undefined;
  /** The way to the focus. A decimal's text is kept by the object that holds it. */
  readonly frame?: Step;
  /** `%resource` and the resources around it. */
  readonly place?: Nesting;
  /** Whether the guard knows every type, and so has been through all of the resource. */
  readonly scope?: { readonly isComplete: boolean };
  /**
   * The target of a reference. `holder` is the object in which the reference was found, if known: a
   * reference resolves from the place where it stands. Calls `undecided` itself where it cannot tell.
   */
  resolve(reference: string, holder?: JsonObject): JsonObject | undefined;
  /** The type of a Reference's target, as far as the target or the Reference itself tells. */
  typeOfTarget?(reference: JsonObject): unknown;
  /** Whether a code, Coding, Quantity or CodeableConcept is in a value set; undefined if that is unknown. */
  memberOf(value: unknown, codes: Codes): boolean | undefined;
  /** Whether a value meets a profile; undefined if that is unknown. */
  conformsTo(value: unknown, profile: Profile): boolean | undefined;
  /** A table that lasts for one validation, one for each `purpose`. */
  memo<Key, Value>(purpose: unknown): Map<Key, Value>;
  /** Says that the result cannot be trusted, so that the rule is `not-checked`. `reason` holds no instance data. */
  undecided(reason: string): void;
}
