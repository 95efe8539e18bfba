import type { Rules } from "../../constraints/records.js";
import { finding } from "../changes.js";
import type { Rule, Side } from "./pair.js";

export function maxOf({ max = "*" }: Rules): number {
  return max === "*" ? Infinity : max;
}

export function cardinalityOf({ min = 0, max = "*" }: Rules): string {
  return `${min}..${max}`;
}

interface Bounds {
  readonly min: number;
  readonly max: number;
}

/** How often an element can occur, once its slices and its parent's pattern have had their say. */
export function boundsOf({ element, given }: Side): Bounds {
  const { rules } = element;
  const slices = rules.slices
    ? [...element.parts().values()].map((slice) => boundsOf({ element: slice }))
    : [];
  const total = (side: "min" | "max"): number => slices.reduce((sum, slice) => sum + slice[side], 0);
  return {
    min: Math.max(rules.min ?? 0, total("min"), given === undefined ? 0 : 1),
    max: Math.min(maxOf(rules), rules.slicing === "closed" ? total("max") : Infinity),
  };
}

export const cardinalityRule: Rule = (before, after) => {
  const [old, now] = [before.element.rules, after.element.rules];
  if (old.isList !== now.isList) {
    const message = `It is ${now.isList ? "now" : "no longer"} a list (${cardinalityOf(old)} → ${cardinalityOf(now)}).`;
    const advice = "Change the code that sets it or reads it.";
    return [finding("cardinality", message, { writers: advice, readers: advice, api: advice })];
  }
  if (cardinalityOf(old) === cardinalityOf(now)) return [];
  const [was, is] = [boundsOf(before), boundsOf(after)];
  if (was.min === is.min && was.max === is.max) return [];
  // A prohibited element has no method, and a slice's is `set` or `add` by its maximum.
  const isSingle = maxOf(now) === 1;
  const swapsMethod = now.match !== undefined && maxOf(old) > 0 && (maxOf(old) === 1) !== isSingle;
  const message = `It ${describeBounds(was, is)} (${cardinalityOf(old)} → ${cardinalityOf(now)}).`;
  return [
    finding("cardinality", message, {
      writers: adviceForWriters(was, is),
      readers: adviceForReaders(was, is),
      api:
        maxOf(now) === 0
          ? "Its builder method is gone, so code that calls it stops compiling."
          : swapsMethod &&
            `Its builder method now starts with ${isSingle ? "set, not add" : "add, not set"}.`,
    }),
  ];
};

const times = (count: number): string => (count === 1 ? "once" : `${count} times`);

function describeBounds(was: Bounds, is: Bounds): string {
  if (is.max === 0) return "is no longer allowed";
  if (was.max === 0) return "is no longer prohibited";
  const parts: string[] = [];
  if (is.min > was.min)
    parts.push(is.min === 1 ? "is now required" : `must now occur at least ${times(is.min)}`);
  if (is.min < was.min) parts.push(is.min === 0 ? "is now optional" : `need now occur only ${times(is.min)}`);
  if (is.max < was.max) parts.push(`may now occur at most ${times(is.max)}`);
  if (is.max > was.max)
    parts.push(`may now occur ${is.max === Infinity ? "any number of times" : `up to ${times(is.max)}`}`);
  return parts.join(", and ");
}

function adviceForWriters(was: Bounds, is: Bounds): string | false {
  if (is.max === 0) return "Stop sending it.";
  if (is.max < was.max) return "Check how many you send.";
  return is.min > was.min && `Make sure that your data always has ${is.min === 1 ? "it" : "that many"}.`;
}

function adviceForReaders(was: Bounds, is: Bounds): string | false {
  if (is.min < was.min)
    return `Be ready for ${is.min === 0 ? "it to be missing" : "fewer"} when you read it.`;
  return (
    is.max > was.max && (was.max === 0 ? "Be ready to receive it." : "Be ready for more when you read it.")
  );
}
