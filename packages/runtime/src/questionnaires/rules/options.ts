// Whether an answer has its item's type, and is among its options.
import { isPrimitive } from "../../fhirpath/nodes.js";
import { memberOf } from "../../guards/codes.js";
import type { Run } from "../../guards/run.js";
import { isObject, own, type JsonObject } from "../../json.js";
import { ANSWER_KEYS, choiceKey, labelOf, type FormItem } from "../form.js";

/** What a choice may be answered with where nothing says what the options are. */
const CHOICE_KEYS = ["valueCoding", "valueString", "valueInteger", "valueDate", "valueTime"];

/** The properties that an answer to an item can have. */
export function answerKeysOf({ type, options, valueSet, open }: FormItem): string[] {
  const usual = ANSWER_KEYS[type];
  if (!usual) return [];
  const keys =
    usual !== "valueCoding" || (valueSet && !options)
      ? [usual]
      : (options?.flatMap((option) => choiceKey(option) ?? []) ?? CHOICE_KEYS);
  return [...new Set([...keys, ...(open ? [open === "string" ? "valueString" : usual] : [])])];
}

/** Two answers are the same option if this is the same. A display does not count where there is a code. */
export function identityOf(answer: JsonObject): string {
  const key = choiceKey(answer) ?? "";
  const value = answer[key];
  const parts = isObject(value)
    ? [value.system, value.code ?? value.reference ?? own(value.identifier, "value") ?? value.display]
    : [value];
  return JSON.stringify(parts.map((part) => (isPrimitive(part) ? part : null)));
}

interface Choices {
  readonly keys: readonly string[];
  readonly options: ReadonlyMap<string, JsonObject>;
}

const known = /* @__PURE__ */ new WeakMap<FormItem, Choices>();

export function choicesOf(item: FormItem): Choices {
  let choices = known.get(item);
  if (!choices) {
    const options = new Map(item.options?.map((option) => [identityOf(option), option]));
    known.set(item, (choices = { keys: answerKeysOf(item), options }));
  }
  return choices;
}

const SHOWN = 12;

/** Runs where the answer's value stands. `siblings` is how many other answers its item has. */
export function checkOption(
  run: Run,
  item: FormItem,
  answer: JsonObject,
  key: string,
  siblings: number,
): void {
  const { options, valueSet, open } = item;
  if (!options && !valueSet) return;
  const option = options && choicesOf(item).options.get(identityOf(answer));
  if (option?.exclusive && siblings > 0) {
    const message = `This option of the ${labelOf(item)} is exclusive. Remove it, or the other answers.`;
    run.error("business-rule", "answer-exclusive", message);
  }
  if (option || open === "type" || (open === "string" && key === "valueString")) return;
  if (valueSet) {
    const isMember = memberOf(run, answer[key], valueSet);
    if (isMember === undefined)
      run.notChecked(`The value set ${valueSet.url} of the ${labelOf(item)} cannot be expanded offline.`);
    else if (!isMember)
      run.error(
        "code-invalid",
        "answer-option",
        `Expected a code from ${valueSet.url} for the ${labelOf(item)}.`,
      );
  } else if (options) {
    const listed = options.length > SHOWN ? "" : `: ${options.map(optionText).join(", ")}`;
    run.error(
      "code-invalid",
      "answer-option",
      `Expected one of the options of the ${labelOf(item)}${listed}.`,
    );
  }
}

/** An option as messages show it, with a Coding as `system#code`. */
export function optionText(option: JsonObject): string {
  return (JSON.parse(identityOf(option)) as unknown[]).filter((part) => part !== null).join("#");
}
