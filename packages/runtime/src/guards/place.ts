import type { JsonObject } from "../json.js";

/** One step of the way from the value that is being checked to the current element. */
export class Frame {
  key: string = "";
  /** -1 outside a list. */
  index: number = -1;
  /** The name of a type, or the path of a backbone element. */
  type: string = "";
  node: JsonObject | undefined = undefined;
  /** Kept once an issue has needed it. */
  path: string | undefined = undefined;
  /** Frames are reused from sibling to sibling. */
  next: Frame | undefined = undefined;
  declare readonly parent: Frame | undefined;
  declare readonly depth: number;

  constructor(parent: Frame | undefined, depth: number) {
    this.parent = parent;
    this.depth = depth;
  }
}

/** Where a resource stands, which decides what its references mean. */
export interface Place {
  /** Undefined where a datatype is checked alone. */
  readonly resource: JsonObject | undefined;
  readonly path: string;
  /** The resource that holds this one. */
  readonly parent: Place | undefined;
  readonly isContained: boolean;
  /** Whether it is a Bundle or Parameters, or lies within one. Elsewhere only `#id` finds a target. */
  readonly hasEntries: boolean;
  /** The Bundle entry or the parameter that holds it. */
  readonly holder: JsonObject | undefined;
  /** For an entry: what the references in it are relative to, once one has needed that. */
  base: Base | undefined;
  index: Index | undefined;
}

/** What the entries of one Bundle share whose fullUrls start alike. */
export interface Base {
  /** What is put before a relative reference. Undefined where a fullUrl does not tell. */
  readonly url: string | undefined;
  /** The entries that references have led to so far. */
  readonly found: Map<string, readonly ResourcePlace[]>;
}

/** The resources that one holds, by what references call them. */
export type Index = Map<unknown, ResourcePlace[]>;

export interface ResourcePlace extends Place {
  readonly resource: JsonObject;
}

export function placeOf<Resource extends JsonObject | undefined>(
  resource: Resource,
  path: string,
  parent?: Place,
  holder?: JsonObject,
): Place & { readonly resource: Resource } {
  const type = resource?.resourceType;
  return {
    resource,
    path,
    parent,
    isContained: parent !== undefined && holder === undefined,
    hasEntries: parent?.hasEntries || type === "Bundle" || type === "Parameters",
    holder,
    base: undefined,
    index: undefined,
  };
}

/** The resource itself, or the one that contains it. */
export function containerOf(place: Place): Place {
  while (place.isContained && place.parent) place = place.parent;
  return place;
}
