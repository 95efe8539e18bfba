// Holds a QuestionnaireResponse to a form: which items stand where, and how often.
import { compareTemporal } from "../../fhirpath/measures/temporal.js";
import { eachObject } from "../../guards/each.js";
import { typeOfTarget } from "../../guards/references/target-type.js";
import type { Run } from "../../guards/run.js";
import { isObject, itemsOf, type JsonObject } from "../../json.js";
import {
  ANSWER_KEYS,
  choiceKey,
  labelOf,
  outlineOf,
  type Entry,
  type Form,
  type FormItem,
  type Outline,
} from "../form.js";
import { Enablement, type Enabled, type Occurrence } from "./enablement.js";
import { checkLimits, hasLimits } from "./limits.js";
import { checkOption, choicesOf } from "./options.js";

interface Walk {
  readonly run: Run;
  readonly form: Form;
  readonly outline: Outline;
  readonly enablement: Enablement;
  /** Whether the response must have all that is required. */
  readonly isFinished: boolean;
}

export function checkResponse(run: Run, response: JsonObject, form: Form): void {
  const outline = outlineOf(form);
  const enablement = new Enablement(run, outline, response);
  const isFinished = response.status === "completed" || response.status === "amended";
  for (const rule of form.unchecked ?? []) run.notChecked(`Of the Questionnaire, ${rule} is not checked.`);
  checkCircumstances(run, response, form);
  checkItems({ run, form, outline, enablement, isFinished }, { entry: outline.root, holder: response });
}

function checkCircumstances(run: Run, { subject, authored }: JsonObject, form: Form): void {
  const { subjectTypes, effectivePeriod: { start, end } = {} } = form;
  const type = subjectTypes && isObject(subject) ? typeOfTarget(run, subject) : undefined;
  if (typeof type === "string" && !subjectTypes?.some((other) => other === type || other === "Resource")) {
    const message = `The Questionnaire is about a ${subjectTypes?.join(" or ")}.`;
    run.warn("business-rule", "questionnaire-subject", message, "subject");
  }
  const order = (limit: unknown): number =>
    (typeof authored === "string" && typeof limit === "string" && compareTemporal(authored, limit)) || 0;
  if (order(start) < 0 || order(end) > 0) {
    const message = "The response was written outside the period in which the Questionnaire is in effect.";
    run.warn("business-rule", "questionnaire-period", message, "authored");
  }
}

function checkItems(walk: Walk, within: Occurrence): void {
  const { run, outline, enablement } = walk;
  if (within.holder.item === undefined && within.entry.required.length === 0) return;
  /** How often each group occurs, and how many answers each question has. */
  const counts = new Map<Entry, number>();
  let previous: Entry | undefined;
  eachObject(run, "item", within.holder.item, (node) => {
    if (node.linkId === undefined && node._linkId !== undefined)
      run.error(
        "required",
        "value-required",
        "A link id is required: no extension can stand in for it.",
        "linkId",
      );
    if (typeof node.linkId !== "string") return;
    const entry = outline.entries.get(node.linkId);
    if (entry?.parent !== within.entry) return reportStray(run, entry, within.entry);
    const { item } = entry;
    if (previous && entry.order < previous.order) {
      const message = `The ${labelOf(item)} must come before the ${labelOf(previous.item)}.`;
      run.error("structure", "item-order", message);
    }
    previous = entry;
    if (counts.has(entry) && !item.repeats)
      run.error("structure", "item-repeats", `The ${labelOf(item)} does not repeat.`);
    const size = item.type === "group" ? Number(node.item !== undefined) : itemsOf(node.answer).length;
    counts.set(entry, (counts.get(entry) ?? 0) + size);
    if (node.text !== undefined && node.text !== item.text) {
      const message = `Expected the text that the Questionnaire has for the ${labelOf(item)}, or none.`;
      // The HL7 validator makes this an error, but then a reworded or translated question voids its answers.
      run.warn("value", "item-text", message, "text");
    }
    const isEmpty = node.answer === undefined && node.item === undefined;
    // A group that is there must have its required items, even if it has no others.
    if (isEmpty && (item.type !== "group" || entry.required.length === 0)) return;
    const enabled = enablement.of(entry, within);
    if (isEmpty && enabled !== true) return enabled === false ? undefined : reportDoubt(run, item, enabled);
    if (enabled === false)
      return run.error("business-rule", "item-disabled", `The ${labelOf(item)} is not enabled. Remove it.`);
    if (enabled !== true) reportDoubt(run, item, enabled);
    checkItem(walk, entry, node, within);
  });

  for (const entry of within.entry.required) if (!counts.has(entry)) counts.set(entry, 0);
  for (const [entry, count] of counts) checkCount(walk, entry, count, within);
}

/** An unknown link id is the response's own text, so it is quoted only where it has the look of an id. */
function reportStray(run: Run, entry: Entry | undefined, parent: Entry): void {
  const linkId = run.frame.node?.linkId as string;
  const named = /^[\w./:[\]-]{1,80}$/.test(linkId) ? `the link id "${linkId}"` : "this link id";
  if (entry) {
    const home = entry.parent?.parent ? `in the ${labelOf(entry.parent.item)}` : "at the top of the response";
    run.error("structure", "item-place", `The ${labelOf(entry.item)} belongs ${home}.`);
  } else if (parent.children.some(({ item }) => item.isPlaceholder))
    run.notChecked(`The item with ${named} may be one of a sub-questionnaire, which is not checked.`);
  else run.error("not-found", "item-unknown", `The Questionnaire has no item with ${named}.`);
}

function reportDoubt(run: Run, item: FormItem, reason: Enabled): void {
  run.notChecked(`Whether the ${labelOf(item)} is enabled is not checked: ${reason}.`);
}

function checkCount(
  { run, enablement, isFinished }: Walk,
  entry: Entry,
  count: number,
  within: Occurrence,
): void {
  const { item } = entry;
  const { type, required, minOccurs = 0, maxOccurs = Infinity } = item;
  const min = Math.max(minOccurs, required && type !== "display" ? 1 : 0);
  if (count >= min && count <= maxOccurs) return;
  const amount = (limit: number): string =>
    `${limit} ${type === "group" ? "occurrence" : "answer"}${limit === 1 ? "" : "s"}`;
  if (count > maxOccurs)
    return run.error("structure", "item-occurs", `The ${labelOf(item)} takes at most ${amount(maxOccurs)}.`);
  const enabled = enablement.of(entry, within);
  if (enabled === false) return;
  if (enabled !== true) return reportDoubt(run, item, enabled);
  const isMissing = required && count === 0;
  const message = isMissing
    ? `The ${labelOf(item)} is required, and has no ${type === "group" ? "items" : "answer"}.`
    : `The ${labelOf(item)} needs at least ${amount(min)}.`;
  run[isFinished ? "error" : "warn"]("required", isMissing ? "item-required" : "item-occurs", message);
}

function checkItem(walk: Walk, entry: Entry, node: JsonObject, parent: Occurrence): void {
  const { run } = walk;
  const { item } = entry;
  for (const rule of item.unchecked ?? []) run.notChecked(`Of the ${labelOf(item)}, ${rule} is not checked.`);
  const isQuestion = ANSWER_KEYS[item.type] !== undefined;
  if (!isQuestion && node.answer !== undefined) {
    const message = `The ${labelOf(item)} has the type ${item.type}, which takes no answer.`;
    run.error("structure", "answer-type", message, "answer");
  }
  if (item.type === "group") return checkItems(walk, { entry, holder: node, parent });
  if (node.item !== undefined) {
    const message = `The ${labelOf(item)} is no group. Items below a question belong in its answer.`;
    run.error("structure", "item-place", message, "item");
  }
  if (!isQuestion) return;
  const others = itemsOf(node.answer).length - 1;
  if (others > 0 && !item.repeats)
    run.error("structure", "item-repeats", `The ${labelOf(item)} takes one answer.`, "answer");
  eachObject(run, "answer", node.answer, (answer) => {
    checkAnswer(run, walk.form, item, answer, others);
    checkItems(walk, { entry, holder: answer, question: node, parent });
  });
}

/** Runs where the answer stands. `siblings` is how many other answers its item has. */
export function checkAnswer(
  run: Run,
  form: Form,
  item: FormItem,
  answer: JsonObject,
  siblings: number,
): void {
  const key = choiceKey(answer);
  if (!key) return;
  const value = answer[key];
  const { keys } = choicesOf(item);
  const outer = run.frame;
  if (!keys.includes(key))
    return run.error("structure", "answer-type", `Expected ${keys.join(" or ")} for the ${labelOf(item)}.`);
  run.enter(outer, key, -1, isObject(value) ? value : undefined);
  checkOption(run, item, answer, key, siblings);
  if (hasLimits(item)) checkLimits(run, form, item, key, value);
  if (item.type === "string" && typeof value === "string" && /[\r\n]/.test(value))
    run.warn("value", "answer-lines", `The ${labelOf(item)} takes a single line of text.`);
  run.frame = outer;
}
