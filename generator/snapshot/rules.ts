import type { ElementDefinition } from "fhir/r4.js";
import type { Definition } from "../load/library.js";

export type Source = Definition<"StructureDefinition">;

/** What one StructureDefinition says about one element, and about those below it. */
export interface Rules {
  readonly source: Source;
  readonly id: string;
  /** The names that lead from the root to here, without slices. */
  readonly names: readonly string[];
  /** The element that holds this one, or for a slice the one that holds the sliced element. */
  readonly parent: Rules | undefined;
  /** Empty where the differential skips an element on its way to a deeper one. */
  readonly statements: ElementDefinition[];
  readonly children: Map<string, Rules>;
  /** By their own name: a reslice `a/b` is the slice `b` of the slice `a`. */
  readonly slices: Map<string, Rules>;
  /** The senseless rules that each value of this element would have had to meet. */
  readonly leftOut: LeftOut[];
}

export interface LeftOut {
  /** As in "the patternCoding of Patient.gender". */
  readonly subject: string;
  /** Whether it is of a kind that a discriminator can go by. */
  readonly tellsSlices: boolean;
}
