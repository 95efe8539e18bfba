// A form is what a Questionnaire asks of its responses, as a table. Generated code holds one for each
// Questionnaire, and `readForm` makes the same table at run time, so both answer to the same rules.
import type { Test } from "../fhirpath/context.js";
import type { CodeSet } from "../guards/codes.js";
import type { Conformance } from "../guards/definition.js";
import { isObject, itemsOf, type JsonObject } from "../json.js";

export interface Form {
  readonly url: string;
  readonly version?: string | undefined;
  readonly subjectTypes?: readonly string[] | undefined;
  readonly effectivePeriod?: JsonObject | undefined;
  /** What the Questionnaire demands and no guard checks, each as the subject of a sentence. */
  readonly unchecked?: readonly string[] | undefined;
  /** Whether it came within the data that is being checked. */
  readonly isEmbedded?: boolean | undefined;
  readonly items: readonly FormItem[];
}

/** One `enableWhen`. */
export interface Condition {
  readonly question: string;
  readonly operator: string;
  readonly answer: unknown;
}

export interface EnablingExpression {
  readonly expression: string;
  /** The compiled expression, or why there can be none. Only the generator compiles. */
  readonly holds?: Test<CodeSet, Conformance> | string;
}

export interface FormItem {
  readonly linkId: string;
  readonly text?: string | undefined;
  /** The Questionnaire's code, such as `group` or `date`. */
  readonly type: string;
  readonly required?: true | undefined;
  readonly repeats?: true | undefined;
  readonly enableWhen?: readonly Condition[] | undefined;
  readonly enableBehavior?: "all" | "any" | undefined;
  readonly enableWhenExpression?: EnablingExpression | undefined;
  /** Each is an answer, such as `{ valueString: "a" }`, and may be marked `exclusive`. */
  readonly options?: readonly JsonObject[] | undefined;
  readonly valueSet?: CodeSet | undefined;
  /** What is allowed besides the options: free text, or any value of the item's type. */
  readonly open?: "string" | "type" | undefined;
  readonly minOccurs?: number | undefined;
  readonly maxOccurs?: number | undefined;
  readonly minLength?: number | undefined;
  readonly maxLength?: number | undefined;
  /** A number, a date or time, or a Quantity. */
  readonly minValue?: unknown;
  readonly maxValue?: unknown;
  readonly regex?: string | undefined;
  /** Texts that are likely to match `regex`, for `example()`. */
  readonly samples?: readonly string[] | undefined;
  readonly maxDecimalPlaces?: number | undefined;
  readonly units?: readonly JsonObject[] | undefined;
  readonly unitValueSet?: CodeSet | undefined;
  /** Whether some units besides those are allowed. */
  readonly openUnits?: true | undefined;
  readonly maxSize?: number | undefined;
  readonly mimeTypes?: readonly string[] | undefined;
  readonly referenceTypes?: readonly string[] | undefined;
  /** Whether it stands for the items of another Questionnaire. */
  readonly isPlaceholder?: true | undefined;
  readonly unchecked?: readonly string[] | undefined;
  readonly items?: readonly FormItem[] | undefined;
}

/** For each type of item in any FHIR version, the property that holds an answer. Some take no answer. */
export const ANSWER_KEYS: Readonly<Record<string, string | undefined>> = {
  group: undefined,
  display: undefined,
  question: undefined,
  boolean: "valueBoolean",
  decimal: "valueDecimal",
  integer: "valueInteger",
  date: "valueDate",
  dateTime: "valueDateTime",
  time: "valueTime",
  string: "valueString",
  text: "valueString",
  url: "valueUri",
  choice: "valueCoding",
  "open-choice": "valueCoding",
  coding: "valueCoding",
  attachment: "valueAttachment",
  reference: "valueReference",
  quantity: "valueQuantity",
};

/** The property of a choice, such as `valueDate`, that an object has. */
export function choiceKey(holder: JsonObject, prefix: string = "value"): string | undefined {
  for (const key in holder) if (key.startsWith(prefix) && holder[key] !== undefined) return key;
  return undefined;
}

export function choiceValue(holder: JsonObject, prefix: string = "value"): unknown {
  const key = choiceKey(holder, prefix);
  return key && holder[key];
}

export function objectsIn(value: unknown): JsonObject[] {
  return itemsOf(value).filter(isObject);
}

/** An item with its place in the form. The form itself is the entry that has no parent. */
export interface Entry {
  readonly item: FormItem;
  readonly parent: Entry | undefined;
  /** Its position among all items, in the order of the Questionnaire. */
  readonly order: number;
  readonly children: Entry[];
  /** Those of the children that are required. */
  readonly required: Entry[];
}

export interface Outline {
  readonly root: Entry;
  /** By link id, in the order of the Questionnaire. */
  readonly entries: ReadonlyMap<string, Entry>;
}

const outlines = /* @__PURE__ */ new WeakMap<Form, Outline>();

export function outlineOf(form: Form): Outline {
  const known = outlines.get(form);
  if (known) return known;
  const entries = new Map<string, Entry>();
  const add = (item: FormItem, parent: Entry | undefined): Entry => {
    const entry: Entry = { item, parent, order: entries.size, children: [], required: [] };
    if (parent) entries.set(item.linkId, entry);
    parent?.children.push(entry);
    if (item.required && item.type !== "display") parent?.required.push(entry);
    for (const child of item.items ?? []) add(child, entry);
    return entry;
  };
  const outline = { root: add({ linkId: "", type: "group", items: form.items }, undefined), entries };
  outlines.set(form, outline);
  return outline;
}

/** Whether `entry` lies anywhere below `ancestor`. */
export function isBelow(entry: Entry, ancestor: Entry): boolean {
  return entry.parent !== undefined && (entry.parent === ancestor || isBelow(entry.parent, ancestor));
}

/** How messages name an item. */
export function labelOf({ linkId, type }: FormItem): string {
  return `${type === "group" ? "group" : "item"} ${JSON.stringify(linkId)}`;
}
