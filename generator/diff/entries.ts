// Changes as a reader gets them: each with a subject, and those that say the same folded into one entry.
import { statementOf, type Change, type Finding } from "./changes.js";
import type { Comparison } from "./compare-releases.js";

/** One thing that changed, in however many places. */
export interface Entry extends Pick<Finding, "bump" | "breaks" | "advice" | "expressions"> {
  /** The element or definition that the sentence starts with, if it starts with one. */
  readonly subject: string | undefined;
  /** The rest of the sentence, and any that follow it. */
  readonly text: string;
  readonly changes: readonly Change[];
}

/** Every change, with a message that can be read by itself. */
export function changesOf({ sections }: Comparison): Change[] {
  return sections
    .flatMap(({ changes }) => changes)
    .map((change) => ({ ...change, message: sentenceOf(entryOf([change])) }));
}

export function sentenceOf({ subject, text }: Entry): string {
  return subject === undefined ? text : `\`${subject}\` ${text}`;
}

/** Entries are in the order of their first change. */
export function fold(changes: readonly Change[]): Entry[] {
  const groups = new Map<string, [Change, ...Change[]]>();
  for (const change of changes) {
    const { bump, breaks, advice, lockedName } = change;
    const key = JSON.stringify([bump, breaks, advice, lockedName ? "" : statementOf(change)]);
    const group = groups.get(key);
    if (group) group.push(change);
    else groups.set(key, [change]);
  }
  return [...groups.values()].map(entryOf);
}

/** The steps of an element's id below its root. A definition as a whole has none. */
export function stepsOf({ path }: Change): string[] {
  // The root of a logical model may be a URL.
  return path
    .replace(/^https?:\/\/[^/]*(\/[^/:]*(?=\/))*\//, "")
    .split(".")
    .slice(1);
}

function entryOf(changes: readonly [Change, ...Change[]]): Entry {
  const [{ message, lockedName, bump, breaks, advice, expressions }] = changes;
  const entry = { bump, breaks, ...(advice && { advice }), ...(expressions && { expressions }), changes };
  if (lockedName && changes.length > 1)
    return { ...entry, subject: undefined, text: `The guide renames ${changes.length} exports.` };
  if (!message.startsWith("It ")) return { ...entry, subject: undefined, text: message };
  const subject = subjectOf(changes);
  const rest = message.slice("It ".length);
  return { ...entry, subject, text: subject === undefined ? `Each of the following ${rest}` : rest };
}

/** The end that the ids of all the elements share, or the name of the one definition. */
function subjectOf(changes: readonly [Change, ...Change[]]): string | undefined {
  const [first] = changes;
  const steps = stepsOf(first);
  if (steps.length === 0) return changes.length === 1 ? first.name : undefined;
  const ids = changes.map((change) => `.${stepsOf(change).join(".")}`);
  return steps
    .map((_, start) => steps.slice(start).join("."))
    .find((end) => ids.every((id) => id.endsWith(`.${end}`)));
}
