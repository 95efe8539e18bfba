// Disagreements about a response and its Questionnaire.
import { isWithin, withoutAnswers } from "../compare.js";
import { slotsOf } from "../tree.js";
import { at, noted, ours, says, theirs, valueIs, type Case, type Kind } from "./kind.js";

/** The items of the Questionnaires that a case's responses name or hold. */
function itemsOf({ resource, questionnaire }: Case): any[] {
  const named = slotsOf(resource).flatMap(
    ({ key, value }) => (key === "questionnaire" && questionnaire(String(value))) || [],
  );
  return slotsOf([resource, ...named]).flatMap(({ value }) => (value?.linkId && value.type ? value : []));
}

/** The item that the message names passes the test. */
const itemIs =
  (test: (item: any, facts: Case) => unknown): Kind["covers"] =>
  ({ message }, facts) =>
    itemsOf(facts).some(
      (item) =>
        new RegExp(`(item|group|=) ["']${String(item.linkId).replace(/\W/g, ".")}["']`).test(message) &&
        test(item, facts),
    );

/** Whether it is about an item with a condition, which one side takes for met and the other does not. */
const isOfCondition: Kind["covers"] = (found, facts) =>
  /^item-(disabled|required|occurs)$|NotEnabled2$|_Missing$|^No response answer/.test(found.rule) &&
  itemIs(({ enableWhen }) => enableWhen)(found, facts);

export const QUESTIONNAIRES: Kind[] = [
  {
    name: "an item's text that is not the Questionnaire's",
    reason: "specification",
    why: "R5 says that the two should be the same, and that this cannot be enforced. R4 has no such rule. igsmith warns.",
    covers: theirs(/^Questionnaire_QR_Item_Text$/, noted(/Expected the text that the Questionnaire has/)),
  },
  {
    name: "a link id that is answered twice at the top of a response",
    reason: "specification",
    why: "The words and the expression of SDC's sdcqr-2 both forbid it.",
    covers: ours(/^sdcqr-2$/, (_, { resource }) => {
      const ids = [resource.item].flat().flatMap((item) => (item?.answer ? item.linkId : []));
      return new Set(ids).size < ids.length;
    }),
  },
  {
    name: "too few answers, in a response that is not finished or an item that is not enabled",
    reason: "specification",
    why: "Only a finished response must have all that its enabled items require. The validator asks for these two at any time.",
    covers: theirs(/_(MIN_OCCURS|GROUP_REQUIRED)$/, (found, facts) => {
      const isFinished = /^(completed|amended)$/.test(facts.resource.status);
      return !isFinished || itemsOf(facts).some(({ enableWhen, required }) => enableWhen && required);
    }),
  },
  {
    name: "an empty occurrence of a required group, beside one that has items",
    reason: "specification",
    why: "A required group must be there once with answers. The validator asks that of each occurrence.",
    covers: theirs(/_GROUP_REQUIRED$/, (_, facts) =>
      slotsOf(facts.resource).some(
        ({ key, value }) =>
          key === "item" &&
          value.some?.(
            (one: any) =>
              !one?.item && value.some((other: any) => other?.item && other.linkId === one?.linkId),
          ),
      ),
    ),
  },
  {
    name: "a condition on an answer that has no value",
    reason: "specification",
    why: "Such an answer is none. The validator takes the items or extensions in it for its value.",
    covers: (found, facts) =>
      isOfCondition(found, facts) &&
      slotsOf(facts.resource).some(
        ({ name, key, value }) =>
          name === "answer" && key !== name && !/"value/.test(JSON.stringify(Object.keys(value ?? {}))),
      ),
  },
  {
    name: "the required items of an empty group that is not enabled",
    reason: "specification",
    why: "Nothing is required in a group that is not enabled. The validator looks only at each item's own conditions.",
    covers: theirs(
      /^No response answer/,
      itemIs(({ linkId }, facts) =>
        itemsOf(facts).some(
          ({ enableWhen, item = [] }) =>
            enableWhen &&
            item.some((child: any) => child.linkId === linkId) &&
            slotsOf(facts.resource).some(
              ({ value }) => value?.linkId !== undefined && !value.item && !value.answer,
            ),
        ),
      ),
    ),
  },
  {
    name: "the length or form of the answer to a text item",
    reason: "specification",
    why: "maxLength and the extensions for strings hold for text too. The validator applies them to string items alone.",
    covers: ours(
      /^(m(in|ax)-length|regex)$/,
      itemIs(({ type }) => type === "text"),
    ),
  },
  {
    name: "an answer that is a Coding with no system or no code",
    reason: "specification",
    why: "Such a Coding is in no value set. The validator passes over it.",
    covers: ours(
      /^answer-option$/,
      says(/^Expected a code from/),
      valueIs((value) => !value?.system || !value.code),
    ),
  },
  {
    name: "an answer that is no Coding, to a choice from a value set",
    reason: "specification",
    why: "A value set holds codes. The validator takes a string, number, date or time too.",
    covers: ours(
      /^answer-type$/,
      says(/^Expected valueCoding/),
      itemIs(({ answerValueSet }) => answerValueSet),
    ),
  },
  {
    name: "an exclusive option that is no Coding",
    reason: "specification",
    why: "optionExclusive may stand on any option. The validator reads it only on a Coding.",
    covers: ours(/^answer-exclusive$/, at(/\.value(String|Integer|Date|Time)$/)),
  },
  {
    name: "a condition on a quantity in another unit",
    reason: "specification",
    why: "Quantities are compared with their units. The validator compares the numbers alone.",
    covers: (found, facts) =>
      isOfCondition(found, facts) &&
      itemIs(({ enableWhen }) => enableWhen?.some((when: any) => when.answerQuantity))(found, facts),
  },
  {
    name: "a condition that cannot be decided",
    reason: "not-checked",
    why: "The validator compares dates of different precision, and fails the condition or meets it.",
    covers: theirs(
      /NotEnabled2$|_Missing$|^No response answer/,
      itemIs(({ linkId }, facts) =>
        facts.ours.some(({ message }) => message.includes(`"${linkId}" is enabled is not checked`)),
      ),
    ),
  },
  {
    name: "a condition on an item below another answer of the same question",
    reason: "specification",
    why: "A condition is about the nearest occurrence, which is the same answer. The validator looks below all the answers.",
    covers: (found, facts) =>
      isOfCondition(found, facts) &&
      slotsOf(facts.resource).some(
        ({ key, value }) =>
          key === "answer" && value?.length > 1 && value.some?.((answer: any) => answer?.item),
      ),
  },
  {
    name: "the type in a versioned reference as an answer",
    reason: "specification",
    why: "Practitioner/1/_history/2 is a Practitioner. The validator takes _history for its type.",
    covers: theirs(/_REF_INVALID(_GENERAL)?$/, says(/type '?_history/)),
  },
  {
    name: "a limit on an answer that is only an extension",
    reason: "specification",
    why: "There is no value to compare. The validator finds null beyond the limit, or reports its own exception as an error.",
    covers: theirs(/_(VALUE_EXCEPTION|MIN|MAX)$/, says(/\bnull\b/)),
  },
  {
    name: "the display of a unit that an item allows",
    reason: "specification",
    why: "A unit is known by its code. The validator wants the text in unit to be the option's display too.",
    covers: theirs(/_INVALID_UNITS$/, says(/(\(\S+#\S+\)) has a unit .*\1/)),
  },
  {
    name: "what is inside an item that igsmith refuses as a whole",
    reason: "consequence",
    why: "The item is in the wrong place or not enabled. The validator goes on to check it, and igsmith does not.",
    covers: theirs(/^(Questionnaire_QR_|No response answer|Structural Error)/i, ({ path }, facts) =>
      facts.ours.some(
        (issue) =>
          /^item-(place|disabled)$/.test(issue.rule) &&
          isWithin(withoutAnswers(path), withoutAnswers(issue.path)),
      ),
    ),
  },
  {
    name: "the number of answers to a question that stands twice",
    reason: "specification",
    why: "minOccurs and maxOccurs count the answers to a question. The validator counts them in each item by itself.",
    covers: (found, facts) =>
      (found.side === "ours" ? found.rule === "item-occurs" : found.rule.endsWith("_MIN_OCCURS")) &&
      slotsOf(facts.resource).some(
        ({ key, value }) =>
          key === "item" &&
          value.some?.(
            (one: any, index: number) =>
              one?.answer && value.findIndex((other: any) => other?.linkId === one.linkId) < index,
          ),
      ),
  },
  {
    name: "an answer that is a reference with no type in it",
    reason: "not-checked",
    why: "The validator takes whatever stands before the id for a type, as in patient/1.",
    covers: theirs(/_REF_INVALID(_GENERAL)?$/, noted(/does not tell the type of its target/)),
  },
];
