// A response while it is being written. Each answer finds its own place in it.
import { copy } from "../builder/copy.js";
import type { CodeSet } from "../guards/codes.js";
import { isObject, type JsonObject } from "../json.js";
import { ANSWER_KEYS, choiceKey, objectsIn, type Entry, type FormItem, type Outline } from "./form.js";
import { choicesOf, identityOf } from "./rules/options.js";

export type Node = Record<string, unknown>;

/** The answer that a value stands for. A code becomes its Coding, and an option's Coding gets its display. */
export function answerFor(item: FormItem, value: unknown): JsonObject {
  const { keys, options } = choicesOf(item);
  const option = options.get(identityOf({ value }));
  const keyAmong = (...wanted: (string | undefined)[]): string =>
    wanted.find((key) => keys.includes(key ?? "")) ?? keys[0] ?? "value";
  // `decimal()` gives a Number object.
  if (isObject(value) && !(value instanceof Number)) {
    const key = keyAmong(option && choiceKey(option), "valueCoding", "valueReference");
    const listed = option?.[key];
    return { [key]: isObject(listed) ? { ...listed, ...value } : value };
  }
  const [coding, other] = option
    ? []
    : codingsOf(item).filter(({ code }) => code !== undefined && code === value);
  if (coding && !other) return { valueCoding: coding };
  return {
    [keyAmong(option && choiceKey(option), typeof value === "string" ? "valueString" : "valueInteger")]:
      value,
  };
}

/** The Codings that a question is known to take. */
export function codingsOf({ type, options, valueSet }: FormItem): JsonObject[] {
  if (ANSWER_KEYS[type] !== "valueCoding") return [];
  return options ? objectsIn(options.map(({ valueCoding }) => valueCoding)) : membersOf(valueSet);
}

export function membersOf(valueSet: CodeSet | undefined): { system: string; code: string }[] {
  return Object.entries(valueSet?.codes ?? {}).flatMap(([system, codes]) =>
    codes.map((code) => ({ system, code })),
  );
}

function listIn(holder: Node, key: string): Node[] {
  const list = holder[key];
  return (Array.isArray(list) && isObject(list.at(-1)) ? list : (holder[key] = objectsIn(list))) as Node[];
}

export class Draft {
  readonly response: Node;
  private readonly outline: Outline;
  private readonly added: [node: Node, holder: Node][] = [];

  constructor(outline: Outline, response: Node) {
    this.outline = outline;
    this.response = response;
  }

  /** Adds an answer to a question that repeats, and otherwise sets it. In a group that repeats, a second answer starts a new occurrence. */
  answer(entry: Entry, answer: JsonObject): void {
    const isAnswered = (): boolean =>
      objectsIn(this.latest(entry, false)?.answer).some((old) => choiceKey(old));
    let repeating = entry.parent;
    while (repeating && !repeating.item.repeats) repeating = repeating.parent;
    if (repeating?.item.type === "group" && !entry.item.repeats && isAnswered()) this.next(repeating);

    const answers = listIn(this.latest(entry, true) as Node, "answer");
    const last = answers.at(-1);
    const given = copy(answer) as Node;
    if (!last || (entry.item.repeats && choiceKey(last))) return void answers.push(given ?? {});
    // The items below an answer stay when its value changes.
    const kept = Object.entries(last).filter(([key]) => !/^_?value/.test(key));
    answers[answers.length - 1] = Object.assign(given ?? {}, Object.fromEntries(kept));
  }

  /** Starts another occurrence of a group. */
  next(entry: Entry): void {
    this.insert(this.holderOf(entry.parent as Entry, true) as Node, entry);
  }

  /** Takes out every occurrence of an item, with all that is below it. */
  remove({ item, parent }: Entry): void {
    const holdersOf = (entry: Entry): Node[] =>
      entry.parent
        ? holdersOf(entry.parent)
            .flatMap((holder) => objectsIn(holder.item))
            .filter(({ linkId }) => linkId === entry.item.linkId)
            .flatMap((node) => (entry.item.type === "group" ? [node] : objectsIn(node.answer)))
        : [this.response];
    const drop = (entry: Entry, test: (node: JsonObject) => boolean): void => {
      for (const holder of holdersOf(entry))
        holder.item = objectsIn(holder.item).filter((node) => !test(node));
    };
    drop(parent as Entry, ({ linkId }) => linkId === item.linkId);
    for (let above = parent; above?.parent; above = above.parent) {
      const { linkId } = above.item;
      drop(above.parent, (node) => node.linkId === linkId && isEmpty(node));
    }
  }

  /** The response, without the occurrences that were started and never filled. A display item is whole as it is. */
  finish(): JsonObject {
    for (const [node, holder] of this.added.toReversed())
      if (isEmpty(node)) holder.item = objectsIn(holder.item).filter((other) => other !== node);
    return copy(this.response) as JsonObject;
  }

  /** What the items below an entry go into: its latest occurrence, or that one's latest answer. */
  private holderOf(entry: Entry, creates: boolean): Node | undefined {
    if (!entry.parent) return this.response;
    const node = this.latest(entry, creates);
    if (!node || entry.item.type === "group") return node;
    const answers = listIn(node, "answer");
    if (creates && answers.length === 0) answers.push({});
    return answers.at(-1);
  }

  private latest(entry: Entry, creates: boolean): Node | undefined {
    const holder = this.holderOf(entry.parent as Entry, creates);
    const found = holder && listIn(holder, "item").findLast((node) => node?.linkId === entry.item.linkId);
    return found ?? (holder && creates ? this.insert(holder, entry) : undefined);
  }

  /** Puts a new item where the order of the Questionnaire has it. */
  insert(holder: Node, { item: { linkId, text, type }, order }: Entry): Node {
    const items = listIn(holder, "item");
    const node = { linkId, text };
    const orderOf = (other: Node): number => this.outline.entries.get(other?.linkId as string)?.order ?? 0;
    items.splice(items.findLastIndex((other) => orderOf(other) <= order) + 1, 0, node);
    if (type !== "display") this.added.push([node, holder]);
    return node;
  }
}

function isEmpty({ item, answer }: JsonObject): boolean {
  return objectsIn(item).length === 0 && objectsIn(answer).every((each) => copy(each) === undefined);
}
