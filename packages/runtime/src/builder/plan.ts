import type { Slice } from "../guards/slices.js";

/**
 * What a builder can set, by the name that its methods carry: `name` gives `addName`. An entry that is
 * `undefined` takes back one that was spread in.
 */
export type Plan = () => Readonly<Record<string, Part | undefined>>;

/** An element, one variant of a choice, or a slice. */
export interface Part {
  /** The JSON property, where that is not the part's name. One with `flat` is by default in the list `extension`. */
  readonly key?: string;
  /** For an extension on a primitive: the primitive's property. */
  readonly on?: string;
  /** Whether JSON holds an array. */
  readonly list?: boolean;
  /** Whether the list, or the slice, has one item at most. */
  readonly single?: boolean;
  /** Whether a slice that repeats has a setter too, which replaces all its items. */
  readonly set?: boolean;
  /** The name of the choice that this is a variant of. */
  readonly choice?: string;
  readonly plan?: Plan;
  /** For a list of primitives whose extensions the profile names: the plan of each `_name` item. */
  readonly element?: Plan;
  /** The fixed or pattern value, which is merged into what the caller gives. */
  readonly pattern?: unknown;
  /**
   * Set where the profile's own values make a whole value. A `required` one is added wherever it is missing, an
   * `optional` one only to a new object, and an optional slice only `on request`.
   */
  readonly preset?: "required" | "optional" | "on request";
  /** A slice, after the slices that it reslices. */
  readonly slice?: readonly Slice<unknown>[];
  /** Where a slice's items go in the list, if their order matters. */
  readonly rank?: number;
  /**
   * How an extension takes its value: as the variant that is named here, as an object of parts (`true`), or as
   * the extension without its `url` (`false`).
   */
  readonly flat?: string | boolean;
  /** The type of a coded element. */
  readonly coded?: "code" | "Coding" | "CodeableConcept";
  /** Whether its binding is required. */
  readonly bound?: boolean;
  /** The value set's own code for what is not known. */
  readonly unknown?: { readonly system: string; readonly code: string };
}

export interface NamedPart extends Part {
  readonly name: string;
  readonly key: string;
}

const tables = /* @__PURE__ */ new WeakMap<Plan, Map<string, NamedPart>>();

export function partsOf(plan: Plan): Map<string, NamedPart> {
  let parts = tables.get(plan);
  if (!parts) {
    tables.set(plan, (parts = new Map()));
    for (const [name, part] of Object.entries(plan()))
      if (part)
        parts.set(name, {
          ...(part.flat === undefined ? { key: name } : { key: "extension", list: true }),
          ...part,
          name,
        });
  }
  return parts;
}

/** A slice that is called `PlanYear` is `planYear` among a profile's `slices`, so letter case does not count. */
export function partNamed(plan: Plan, name: string): NamedPart {
  const parts = partsOf(plan);
  const part =
    parts.get(name) ?? [...parts.values()].find((other) => other.name.toLowerCase() === name?.toLowerCase());
  if (part) return part;
  throw new TypeError(`There is no "${name}" here. Expected one of: ${[...parts.keys()].join(", ")}.`);
}
