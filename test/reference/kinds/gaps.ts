// What the validator refuses and igsmith passes in silence.
import { slotsOf } from "../tree.js";
import { either, says, theirs, valueIs, type Kind } from "./kind.js";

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
    name: "an identifier whose system is the page of RFC 4122",
    reason: "gap",
    why: "The validator has a rule of its own for that one system.",
    covers: theirs(/^TYPE_SPECIFIC_CHECKS_DT_IDENTIFIER_IETF_SYSTEM_WRONG/),
  },
  {
    name: "a URL in the place of a reference's id",
    reason: "gap",
    why: "Guards read no type from Organization/https://…, and so leave its target alone.",
    covers: theirs(
      /^Reference_REF_BadTargetType2$/,
      valueIs((value) => /^\w+\/https?:/.test(value?.reference)),
    ),
  },
  {
    name: "an integer written with a fraction or an exponent",
    reason: "gap",
    why: "1.0 and 1e2 are whole numbers once they are parsed.",
    covers: either(
      theirs(
        /^(Type_Specific_Checks_DT_Integer_Valid|TYPE_SPECIFIC_CHECKS_DT_ATT_SIZE_INVALID)$/,
        says(/[' ]\d+(\.0+|e\d+)[' ]/),
      ),
      theirs(
        /#msq-3$/,
        valueIs((sequence) => sequence?.coordinateSystem === 1),
      ),
    ),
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
  {
    name: "a relative reference that misses an entry of that type and id",
    reason: "gap",
    why: "The validator takes it for a mistake in a message, and igsmith for a reference to something outside.",
    covers: theirs(
      /^BUNDLE_BUNDLE_ENTRY_NOTFOUND_(APPARENT|CANNOT)$/,
      (_, { resource }) => resource.type === "message",
    ),
  },
];
