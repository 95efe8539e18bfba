// Makes a response that has what its Questionnaire requires, and no more.
import { scopeOf } from "../guards/definition.js";
import { placeOf } from "../guards/place.js";
import { Run } from "../guards/run.js";
import { isObject, type JsonObject } from "../json.js";
import { answerFor, Draft, membersOf, type Node } from "./draft.js";
import {
  ANSWER_KEYS,
  choiceValue,
  objectsIn,
  outlineOf,
  type Entry,
  type Form,
  type FormItem,
} from "./form.js";
import { Enablement, type Occurrence } from "./rules/enablement.js";
import { choicesOf } from "./rules/options.js";
import { checkAnswer } from "./rules/response.js";

const TYPE = "QuestionnaireResponse";
const MAX_LENGTH = 100_000;

function runFor(response: JsonObject): Run {
  const run = new Run(scopeOf([], false), "", TYPE, false, {});
  run.place = placeOf(response, TYPE);
  return run;
}

export function exampleResponse(form: Form, canonical: string): JsonObject {
  const outline = outlineOf(form);
  const response: Node = { resourceType: TYPE, questionnaire: canonical, status: "completed" };
  const draft = new Draft(outline, response);
  let enablement: Enablement;
  let hasChanged = true;

  /** A required group needs some item, even if none of its own is required. */
  const fill = (within: Occurrence, needsAny: boolean): void => {
    const holder = within.holder as Node;
    const enabled = new Set(within.entry.children.filter((entry) => enablement.of(entry, within) !== false));
    const wanted = new Set(within.entry.required.filter((entry) => enabled.has(entry)));
    const spare = [...enabled].find(canBeAnswered) ?? [...enabled][0];
    if (needsAny && wanted.size === 0 && spare) wanted.add(spare);
    const entryOf = ({ linkId }: JsonObject): Entry => outline.entries.get(linkId as string) as Entry;
    const before = objectsIn(holder.item);
    const kept = before.filter((node) => enabled.has(entryOf(node)));
    holder.item = kept;
    for (const node of kept) wanted.delete(entryOf(node));
    hasChanged ||= wanted.size > 0 || kept.length < before.length;

    for (const entry of wanted) {
      const count = Math.max(entry.item.minOccurs ?? 1, 1);
      if (ANSWER_KEYS[entry.item.type])
        draft.insert(holder, entry).answer = answersTo(form, entry.item, count);
      else for (let made = 0; made < count; made++) draft.insert(holder, entry);
    }
    for (const node of objectsIn(holder.item)) {
      const entry = entryOf(node);
      if (entry.item.type === "group") fill({ entry, holder: node, parent: within }, true);
      for (const answer of objectsIn(node.answer))
        fill({ entry, holder: answer, question: node, parent: within }, false);
    }
  };

  // An answer can enable or disable other items. Conditions that form a circle never settle.
  for (let round = 0; hasChanged && round <= 2 * outline.entries.size; round++) {
    hasChanged = false;
    enablement = new Enablement(runFor(response), outline, response);
    fill({ entry: outline.root, holder: response }, false);
  }
  return draft.finish();
}

function canBeAnswered({ item, children }: Entry): boolean {
  return item.type === "group" ? children.some(canBeAnswered) : ANSWER_KEYS[item.type] !== undefined;
}

/** Answers that the guard accepts, or else the first that come to mind. */
function answersTo(form: Form, item: FormItem, count: number): Node[] {
  const candidates = candidatesFor(item);
  const accepted: JsonObject[] = [];
  for (const candidate of candidates) {
    const run = runFor({});
    checkAnswer(run, form, item, candidate, count - 1);
    if (run.findings.errors === 0 && accepted.push(candidate) === count) break;
  }
  return Array.from({ length: count }, (_, index) => ({
    ...(accepted[index] ?? accepted[0] ?? candidates[0]),
  }));
}

function candidatesFor(item: FormItem): JsonObject[] {
  if (item.options) return item.options.map((option) => answerFor(item, choiceValue(option)));
  const { keys } = choicesOf(item);
  return keys.flatMap((key) => valuesFor(item, key).map((value) => ({ [key]: value })));
}

function valuesFor(item: FormItem, key: string): unknown[] {
  const { minValue, maxValue, minLength = 0, maxLength = Infinity, samples = [], valueSet } = item;
  const limits = [minValue, maxValue];
  const texts = limits.filter((limit) => typeof limit === "string");
  const numbers = [1, ...limits, ...samples.map(Number), Number("1".repeat(minLength))].filter(
    (value): value is number => Number.isFinite(value),
  );
  const rounded = numbers.flatMap((value) => [Math.ceil(value), Math.floor(value)]);
  const fitted = (text: string): string =>
    text.padEnd(Math.min(minLength, MAX_LENGTH), "x").slice(0, maxLength);
  switch (key) {
    case "valueBoolean":
      return [false];
    case "valueDecimal":
      return [...numbers, ...rounded];
    case "valueInteger":
      return rounded;
    case "valueDate":
      return ["2024-01-15", ...texts.map((text) => text.slice(0, 10)), ...samples];
    case "valueDateTime":
      return ["2024-01-15T09:30:00Z", ...texts, ...samples];
    case "valueTime":
      return ["09:30:00", ...texts, ...samples];
    case "valueUri":
      return [fitted("https://example.org/"), ...samples];
    case "valueString":
      return [fitted("Example"), ...samples, ...Object.values(valueSet?.codes ?? {}).flat()];
    case "valueCoding":
      return [...membersOf(valueSet), anyCodeOf(valueSet)];
    case "valueReference":
      return [
        { reference: `${item.referenceTypes?.find((type) => type !== "Resource") ?? "Patient"}/example` },
      ];
    case "valueAttachment":
      return [{ contentType: item.mimeTypes?.[0]?.replace("*", "example") ?? "text/plain", data: "eA==" }];
    default: {
      const { unitValueSet } = item;
      const listed: JsonObject[] = unitValueSet ? [...membersOf(unitValueSet), anyCodeOf(unitValueSet)] : [];
      const units = [...(item.units ?? []), ...listed].map(({ system, code, display }) => ({
        unit: display,
        system,
        code,
      }));
      const bounds = limits.filter(isObject);
      const amounts = [...numbers, ...bounds.map(({ value }) => value), 10, 100, 1000];
      return [...bounds, ...[...units, {}].flatMap((unit) => amounts.map((value) => ({ value, ...unit })))];
    }
  }
}

/** A stand-in, for a value set of which no code is known offline. */
function anyCodeOf(valueSet: FormItem["valueSet"]): JsonObject {
  const [system = "http://example.org/codes"] = Array.isArray(valueSet?.open) ? valueSet.open : [];
  return { system, code: "example" };
}
