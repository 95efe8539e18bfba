// What invariants talk about, read from their words alone. It only suggests what to try: the guard decides.
import { memoize } from "../common/lazy.js";
import type { Invariant, Value } from "../model/types.js";
import { sampleOf } from "./regex-sample.js";

export interface Mentions {
  /** Elements, types, operators and `count`. */
  readonly names: ReadonlySet<string>;
  /** Literals, each with the element that was named last before it: `$this` if there was none. */
  readonly literals: readonly (readonly [element: string, literal: string | number])[];
}

export const NO_MENTIONS: Mentions = { names: new Set(), literals: [] };

const TOKEN = /'((?:\\.|[^'\\])*)'|([A-Za-z_$][\w]*)`?(\s*\()?|(\d+(?:\.\d+)?)/gs;
const KEYWORD = /^(and|or|xor|implies|in|contains|is|as|mod|div|true|false)$/;

const mentionsIn = memoize(({ expression = "" }: Invariant): Mentions => {
  const names = new Set<string>();
  const literals: [string, string | number][] = [];
  let element = "$this";
  let called = "";
  for (const [, quoted, name, isCall, number] of expression.matchAll(TOKEN)) {
    if (name !== undefined) {
      if (isCall) called = name;
      else if (!KEYWORD.test(name) && !/^[A-Z]/.test(name)) element = name;
      if (!isCall || name === "extension" || name === "count") names.add(name);
    } else if (quoted === undefined) literals.push([element, Number(number)]);
    else {
      const text = quoted.replace(/\\(['"`\\/])/g, "$1");
      literals.push([element, called.startsWith("matches") ? sampleOf(text) : text]);
      called = "";
    }
  }
  return { names, literals };
});

export function joinMentions(all: readonly Mentions[]): Mentions {
  const some = all.filter((mentions) => mentions !== NO_MENTIONS);
  if (some.length <= 1) return some[0] ?? NO_MENTIONS;
  return {
    names: new Set(some.flatMap(({ names }) => [...names])),
    literals: some.flatMap(({ literals }) => literals),
  };
}

/** What the error-level invariants of a value mention, but for those that any minimal value meets. */
export function mentionsOf(value: Value): Mentions {
  const profiles = value.profiles.flatMap(({ structure }) => structure?.root ?? []);
  const stated = [value, ...value.inherits, ...profiles].flatMap(({ invariants }) => invariants);
  const invariants = new Set([...stated, ...(value.shape?.base.invariants ?? [])]);
  return joinMentions(
    [...invariants]
      .filter(({ severity, key }) => severity === "error" && !/^(ele|ext|dom|ref)-\d$/.test(key))
      .map(mentionsIn),
  );
}

/** What is left to follow within an element. Its own name is used up, so recursive elements come to an end. */
export function mentionsWithin(mentions: Mentions, ...spellings: string[]): Mentions {
  if (!spellings.some((name) => mentions.names.has(name))) return NO_MENTIONS;
  const literals = mentions.literals.filter(([element]) => element !== "$this");
  const own = literals.filter(([element]) => spellings.includes(element));
  return {
    names: new Set([...mentions.names].filter((name) => !spellings.includes(name))),
    literals: [...literals, ...own.map(([, literal]) => ["$this", literal] as const)],
  };
}
