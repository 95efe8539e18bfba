import { CONSEQUENCES } from "./consequences.js";
import { SPECIFICATION } from "./specification.js";
import { UNDECIDED } from "./undecided.js";

export type { Case, Kind } from "./kind.js";

/** The disagreements that are known. The first kind that covers one takes it. */
export const KINDS = [...UNDECIDED, ...SPECIFICATION, ...CONSEQUENCES];
