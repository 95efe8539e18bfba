// Kinds that are confirmed by experiment: the disagreement must go when its cause is taken out of the instance.
import { isSameElement, stepsOf, type Disagreement } from "../compare.js";
import { flatFormOf } from "../fitted/index.js";
import { isObject, prune, slotsOf, type Slot } from "../tree.js";
import { allElementsOf, hasError, isInvariant, MALFORMED, type Case, type Cause } from "./kind.js";

/** Takes out every slot that passes the test, and what that leaves empty. */
const removing =
  (isCause: (slot: Slot, facts: Case) => boolean): Cause["remove"] =>
  (resource, facts) => {
    const found = slotsOf(resource).filter((slot) => isCause(slot, facts));
    for (const slot of found.toReversed()) prune(resource, slot);
    return found.length > 0;
  };

const isCoding = ({ path }: Slot, facts: Case): boolean => facts.itemAt(path)?.type === "Coding";

/** Whether the other side has an error at the element of one of ours. */
const isRefused = ({ path }: Slot, { ours, theirs }: Case, rule = /./): boolean =>
  ours.some(
    (issue) =>
      issue.severity === "error" &&
      (issue.code !== "invariant" || issue.rule === "ele-1") &&
      rule.test(issue.rule) &&
      stepsOf(issue.path).join() === stepsOf(path).join(),
  ) && theirs.some((error) => isSameElement(error.path, path));

const hasNoValue = ({ key, holder }: Slot): boolean =>
  /^_/.test(String(key)) && holder[String(key).slice(1)] === undefined;

/** Whether it is about the slice that a value is in, or the profile that it meets. */
const isOfWhole = ({ rule }: Disagreement): boolean =>
  /^(slice-|(profile-choice|Reference_REF_CantMatchChoice|Validation_VAL_Profile_(Minimum_SLICE|NotSlice|Maximum|MatchMultiple))$)/.test(
    rule,
  );

export const DERIVATION: Cause = {
  name: "a derived profile that the validator's snapshot gets wrong",
  reason: "specification",
  why: "It drops, moves or repeats rules, mostly below a sliced element. With the same rules in one differential, it agrees.",
  covers: () => true,
  isRestatement: true,
  remove({ meta }) {
    const flat = flatFormOf(meta?.profile?.[0]);
    if (flat) meta.profile = [flat];
    return flat !== undefined;
  },
};

export const CAUSES: Cause[] = [
  DERIVATION,
  {
    name: "what else follows from a Coding with no system or no code",
    reason: "specification",
    why: "Such a Coding is in no value set. The validator guesses its system, or passes over its binding, and so sorts it into a slice, lets it meet a profile or fails a concept that another coding satisfies.",
    covers: (found) =>
      isOfWhole(found) ||
      found.rule === "Terminology_TX_NoValid_1_CC" ||
      /\.(system|code): minimum required|^Missing element '(system|code)'/.test(found.message),
    remove: removing(
      (slot, facts) =>
        isObject(slot.value) && !(slot.value.system && slot.value.code) && isCoding(slot, facts),
    ),
  },
  {
    name: "an invariant that computes with a primitive that has no value",
    reason: "specification",
    why: "FHIRPath has no value to work with there. The validator goes on with the text null, the number 0 or an exception.",
    covers: isInvariant,
    remove: removing(hasNoValue),
  },
  {
    name: "what else follows from an extension in the place of a fixed or pattern primitive",
    reason: "specification",
    why: "The element does not have the value. The validator passes over the rule, and so lets what holds it meet a profile.",
    covers: (found, facts) =>
      isOfWhole(found) && /"(fixed|pattern)[A-Z]/.test(JSON.stringify(allElementsOf(facts))),
    remove: removing(hasNoValue),
  },
  {
    name: "what else follows from an id in a fixed value",
    reason: "specification",
    why: "What a fixed value lacks must be missing. The validator passes over ids, and so lets what holds one meet a profile.",
    covers: (found, facts) =>
      isOfWhole(found) && /"fixed[A-Z]\w+":\{/.test(JSON.stringify(allElementsOf(facts))),
    remove: removing(({ key, holder }) => key === "id" && holder.resourceType === undefined),
  },
  {
    name: "the text true or false as a number in an invariant",
    reason: "specification",
    why: "Only digits convert to an integer. The validator reads these two as 1 and 0.",
    covers: isInvariant,
    remove(resource) {
      const found = slotsOf(resource).filter(({ value }) => value === "true" || value === "false");
      for (const { holder, key } of found) holder[key] = "text";
      return found.length > 0;
    },
  },
  {
    name: "what else follows from a value that is only white space",
    reason: "specification",
    why: "The validator only warns of it, and then applies no other rule to it.",
    covers: () => true,
    remove: removing(({ value }) => value === " "),
  },
  {
    name: "what else follows from malformed JSON",
    reason: "consequence",
    why: "The validator leaves out or mends what it cannot read before it goes on, and igsmith does not.",
    covers: (_, facts) => hasError(facts, MALFORMED, ""),
    remove: removing((slot, facts) => isRefused(slot, facts, MALFORMED)),
  },
  {
    name: "what else follows from a value that both refuse",
    reason: "consequence",
    why: "Such a value has no meaning, and they differ in which other rules it then breaks.",
    covers: () => true,
    remove: removing((slot, facts) => typeof slot.value !== "object" && isRefused(slot, facts)),
  },
];
