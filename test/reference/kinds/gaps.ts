// What the validator refuses and igsmith passes in silence.
import { slotsOf } from "../tree.js";
import { says, theirs, type Kind } from "./kind.js";

export const GAPS: Kind[] = [
  {
    name: "a system that is the URL of a profile or extension",
    reason: "gap",
    why: "The validator looks for the code among its elements, and igsmith takes it for a system that it does not know.",
    covers: theirs(/^Unknown_Code_in_Version$/, says(/in the CodeSystem '\S*\/StructureDefinition\//)),
  },
  {
    name: "a fixed decimal written with more digits",
    reason: "gap",
    why: "Guards compare the numbers, so 1.0 passes for a fixed 1.",
    covers: theirs(/^_DT_Fixed_Wrong$/, says(/^Value is '(\d+)\.0+' but is fixed to '\1'/)),
  },
  {
    name: "a LOINC value set as a system",
    reason: "gap",
    why: "The validator knows the form of their URLs.",
    covers: theirs(/^Terminology_TX_System_Invalid$/, says(/loinc\.org\/vs\//)),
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
  {
    name: "several items where an invariant expects a boolean",
    reason: "gap",
    why: "FHIRPath makes that an error. igsmith is looser, and counts them as true.",
    covers: theirs(/#/, says(/Unable to evaluate as a boolean/)),
  },
];
