import { CONSEQUENCES } from "./consequences.js";
import { PROFILE_RULES } from "./profile-rules.js";
import { QUESTIONNAIRES } from "./questionnaires.js";
import { SNAPSHOTS } from "./snapshots.js";
import { SPECIFICATION } from "./specification.js";
import { UNDECIDED } from "./undecided.js";
import { VALUE_SETS } from "./value-sets.js";

export { CAUSES, DERIVATION } from "./causes.js";
export type { Case, Cause, Kind } from "./kind.js";

/** The disagreements that are known. The first kind that covers one takes it. */
export const KINDS = [
  ...UNDECIDED,
  ...SPECIFICATION,
  ...PROFILE_RULES,
  ...VALUE_SETS,
  ...SNAPSHOTS,
  ...QUESTIONNAIRES,
  ...CONSEQUENCES,
];
