// What a Questionnaire asks, as the plain data of a constraint lock.
import type { Questionnaire } from "../questionnaires/questionnaires.js";
import type { CodeSet } from "../runtime/guards.js";
import { answerKeysOf, membersOf, optionText, outlineOf, type Entry } from "../runtime/questionnaires.js";
import { unlessEmpty, type QuestionnaireRecord, type QuestionRecord } from "./records.js";

export function questionnaireRecord({ name, form }: Questionnaire): QuestionnaireRecord {
  const items = [...outlineOf(form).entries.values()].map(itemRecord);
  // An object would put link ids that are numbers first, so each item has its position.
  return { name, items: Object.fromEntries(items.map(([linkId, item], at) => [linkId, { at, ...item }])) };
}

function codesIn(set: CodeSet | undefined): string[] {
  return membersOf(set).map((valueCoding) => optionText({ valueCoding }));
}

function itemRecord({ item, parent }: Entry): [string, Omit<QuestionRecord, "at">] {
  const { options = [], valueSet, units = [], unitValueSet, enableWhen, enableWhenExpression } = item;
  const { text, type, required, repeats, open, regex, mimeTypes, referenceTypes } = item;
  const { minOccurs, maxOccurs, minLength, maxLength, minValue, maxValue, maxDecimalPlaces, maxSize } = item;
  const conditions = enableWhen
    ?.map(({ question, operator, answer }) => `${question} ${operator} ${conditionText(answer)}`)
    .sort();
  return [
    item.linkId,
    {
      ...{ parent: parent?.parent && parent.item.linkId, text, type, required, repeats, open },
      takes: unlessEmpty(answerKeysOf(item).sort()),
      enabledWhen:
        enableWhenExpression?.expression ??
        conditions?.join(item.enableBehavior === "any" ? " or " : " and "),
      options: unlessEmpty([...options.map(optionText), ...codesIn(valueSet)]),
      openValueSet: valueSet?.open && valueSet.url,
      exclusive: unlessEmpty(options.filter(({ exclusive }) => exclusive).map(optionText)),
      units: unlessEmpty([
        ...units.map((valueCoding) => optionText({ valueCoding })),
        ...codesIn(unitValueSet),
        ...(unitValueSet?.open ? [unitValueSet.url] : []),
      ]),
      ...{ minOccurs, maxOccurs, minLength, maxLength, minValue, maxValue, maxDecimalPlaces, maxSize },
      ...{ regex, mimeTypes, referenceTypes },
    },
  ];
}

function conditionText(answer: unknown): string {
  const isQuantity = typeof answer === "object" && answer !== null && "value" in answer;
  return isQuantity ? JSON.stringify(answer) : optionText({ value: answer });
}
