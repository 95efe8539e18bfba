// How readers record the text of the numbers that they read.
import { type Digits, digitsOf, setDigits } from "../digits.js";
import { isObject, itemsOf, type JsonObject } from "../json.js";

function ownDigits(holder: object): Digits {
  let digits = digitsOf(holder);
  if (!digits) setDigits(holder, (digits = {}));
  return digits;
}

function listIn<Item>(lists: Record<string, Item[]>, key: string): Item[] {
  return (lists[key] ??= []);
}

/** Records a number's text. Returns whether `JSON.stringify` would write it in another way. */
export function recordText(holder: object, key: string, index: number, text: string): boolean {
  const shortest = String(Number(text));
  // A slice would keep the whole document's text in memory.
  listIn((ownDigits(holder).texts ??= Object.create(null)), key)[index] = shortest === text ? shortest : text;
  return shortest !== text;
}

/**
 * Links an object that has digits to lose, at any depth, with its children. A spread of the object drops its
 * own digits but keeps its children, through which `toJson` finds them again.
 */
export function linkChildren(holder: JsonObject): void {
  const digits = ownDigits(holder);
  const children = (digits.children ??= Object.create(null) as Record<string, Digits[]>);
  for (const [key, value] of Object.entries(holder)) {
    itemsOf(value).forEach((item, index) => {
      if (!isObject(item)) return;
      const child = Object.assign(ownDigits(item), { parent: digits, key });
      if (child.children) listIn(children, key)[index] = child;
    });
  }
}

/** An object or array of the text that is still open. */
interface Level {
  /** What `JSON.parse` made of it. Under a key that is written twice, it may be anything. */
  readonly value: unknown;
  readonly isList: boolean;
  readonly outer: Level | undefined;
  /** In a list, the item's index. In an object, the offset of the quote that opens the key. */
  at: number;
  hasLoss: boolean;
}

function closingQuote(text: string, opening: number): number {
  for (let at = text.indexOf('"', opening + 1); ; at = text.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (text[at - backslashes - 1] === "\\") backslashes++;
    if (backslashes % 2 === 0) return at;
  }
}

/** Records the text of every number in `value`, which `JSON.parse` has made of `text`. */
export function recordDigits(text: string, value: unknown): void {
  const number = /[-+.\deE]+/y;
  const keyOf = ({ at }: Level): string => {
    const key = text.slice(at + 1, closingQuote(text, at));
    return key.includes("\\") ? (JSON.parse(`"${key}"`) as string) : key;
  };
  const currentIn = (level: Level): unknown => {
    const key = level.isList ? level.at : keyOf(level);
    const holder = level.value as JsonObject | undefined;
    return holder && Object.hasOwn(holder, key) ? holder[key] : undefined;
  };
  let level: Level = { value: [value], isList: true, outer: undefined, at: 0, hasLoss: false };
  let lastString = 0;
  for (let at = 0; at < text.length; at++) {
    const character = text[at] as string;
    if (character === '"') at = closingQuote(text, (lastString = at));
    else if (character === ":") level.at = lastString;
    else if (character === ",") level.at++;
    else if (character === "{" || character === "[") {
      level = { value: currentIn(level), isList: character === "[", outer: level, at: 0, hasLoss: false };
    } else if (character === "}" || character === "]") {
      const outer = level.outer as Level;
      if (level.hasLoss && isObject(level.value)) linkChildren(level.value);
      outer.hasLoss ||= level.hasLoss;
      level = outer;
    } else if (character === "-" || (character >= "0" && character <= "9")) {
      number.lastIndex = at;
      number.test(text);
      const written = text.slice(at, number.lastIndex);
      at = number.lastIndex - 1;
      const owner = level.isList ? level.outer : level;
      if (!owner || owner.isList || !isObject(owner.value)) continue;
      if (recordText(owner.value, keyOf(owner), level.isList ? level.at : 0, written)) level.hasLoss = true;
    }
  }
}

/** The keys, as they are written, of the numbers that may be whole although they are written as decimals. */
function keysOfWholeDecimals(text: string): Set<string> {
  const ending = /\d(?:\.(?:0+|0{6}\d+|9{6}\d+)|[eE][+-]?\d+)\s*[,}\]][^"]*/g;
  const keys = new Set<string>();
  for (const { index } of text.matchAll(ending)) {
    const end = text.lastIndexOf('"', index);
    const key = text.slice(text.lastIndexOf('"', end - 1) + 1, end);
    keys.add(key.includes("\\") ? ESCAPED : key);
  }
  return keys;
}

/** Stands for a key with an escape in it, which may be any key. */
const ESCAPED = "\\";

/** As `recordDigits`, but only if a guard comes to ask for a number's text. */
export function deferDigits(text: string, value: object): void {
  let keys: Set<string> | undefined;
  let lacked: RegExp | undefined;
  const digits: Digits = {
    load(wanted) {
      if (typeof wanted === "string") {
        if (!(keys ??= keysOfWholeDecimals(text)).has(wanted) && !keys.has(ESCAPED)) return;
      } else if (wanted && (wanted === lacked || !wanted.test(text))) return void (lacked = wanted);
      delete digits.load;
      recordDigits(text, value);
    },
  };
  setDigits(value, digits);
}
