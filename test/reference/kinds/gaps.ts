// What the validator refuses and igsmith passes in silence.
import { slotsOf } from "../tree.js";
import { says, theirs, type Kind } from "./kind.js";

export const GAPS: Kind[] = [
  {
    name: "a fixed decimal written with more digits",
    reason: "gap",
    why: "Guards compare the numbers, so 1.0 passes for a fixed 1.",
    covers: theirs(/^_DT_Fixed_Wrong$/, says(/^Value is '(\d+)\.0+' but is fixed to '\1'/)),
  },
  {
    name: "a #id in a string that is no link",
    reason: "gap",
    why: "igsmith takes it for a link to the contained resource.",
    covers: theirs(/^CONTAINED_ORPHAN_DOM3$/, ({ message }, { resource }) =>
      slotsOf(resource).some(
        ({ name, value }) => name !== "reference" && value === `#${/'(.*?)'/.exec(message)?.[1]}`,
      ),
    ),
  },
];
