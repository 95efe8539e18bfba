// What invariants talk about, read from their words alone. It only suggests what to try: the guard decides.
import { memoize } from "../common/lazy.js";
import type { Invariant, Value } from "../model/types.js";

/** What a literal is to its element: a whole value, or the argument or result of one of these functions. */
export type Role =
  "value" | "date" | "matches" | "startsWith" | "endsWith" | "contains" | "length" | "conformsTo";

/** A literal, with the element that was named last before it: `$this` if there was none. */
export type Literal = readonly [element: string, literal: string | number, role: Role];

export interface Mentions {
  /** Elements, types, operators and the functions in `TELLING`. */
  readonly names: ReadonlySet<string>;
  readonly literals: readonly Literal[];
}

export const NO_MENTIONS: Mentions = { names: new Set(), literals: [] };

const TOKEN =
  /'((?:\\.|[^'\\])*)'|@T?(\d[\d:.TZ+-]*)|([A-Za-z_$][\w]*)`?(\s*\()?|((?<=[<>=(]\s*)-)?(\d+(?:\.\d+)?)|([<>]|!=)/gs;
const KEYWORD = /^(and|or|xor|implies|in|contains|is|as|mod|div|true|false)$/;
const TELLING = /^(extension|count|today|now|isDistinct|distinct)$/;

/** Stands among the names for any of `<`, `>` and `!=`, which two equal placeholders do not meet. */
export const UNEQUAL = "!=";

const mentionsIn = memoize(({ expression = "" }: Invariant): Mentions => {
  const names = new Set<string>();
  const literals: Literal[] = [];
  let element = "$this";
  let called = "";
  for (const [, quoted, date, name, isCall, sign = "", number, unequal] of expression.matchAll(TOKEN)) {
    if (unequal) names.add(UNEQUAL);
    else if (name !== undefined) {
      called = isCall ? name : "";
      if (!isCall && !KEYWORD.test(name) && !/^[A-Z$]/.test(name)) element = name;
      if (!isCall || TELLING.test(name) || KEYWORD.test(name)) names.add(name);
    } else {
      if (date !== undefined) literals.push([element, date, "date"]);
      else if (quoted === undefined)
        literals.push([element, Number(sign + number), called === "length" ? "length" : "value"]);
      else literals.push([element, quoted.replace(/\\(['"`\\/])/g, "$1"), roleOfArgument(called)]);
      called = "";
    }
  }
  return { names, literals };
});

function roleOfArgument(called: string): Role {
  if (called.startsWith("matches")) return "matches";
  return /^(startsWith|endsWith|contains|conformsTo)$/.test(called) ? (called as Role) : "value";
}

/** The literals in one role that are about the value itself. */
export function ownLiterals({ literals }: Mentions, role: Role): (string | number)[] {
  return [
    ...new Set(
      literals.flatMap(([element, literal, own]) => (element === "$this" && own === role ? literal : [])),
    ),
  ];
}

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
    literals: [...literals, ...own.map(([, literal, role]): Literal => ["$this", literal, role])],
  };
}
