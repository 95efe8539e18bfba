// The values to try for a primitive, from its limits and from what invariants say of its form and range.
import type { Value } from "../model/types.js";
import { readRegex } from "../runtime/values.js";
import { ownLiterals, UNEQUAL, type Mentions } from "./invariant-hints.js";
import { sampleOf } from "./regex-sample.js";

/** How many of the texts that combine several hints are worth a try. */
const MAX_COMBINED = 4;
const MAX_LENGTH = 1000;

/** Undefined where the type's own placeholder will do. */
export function primitiveValues(value: Value, mentions: Mentions): unknown[] | undefined {
  const { type, minValue, maxValue } = value;
  const bounds = [minValue?.value, maxValue?.value].filter((bound) => /string|number/.test(typeof bound));
  let tried: unknown[] = [];
  if (/^(integer|decimal|\w+Int)$/.test(type)) tried = numbersFor(value, bounds as number[], mentions);
  else if (type === "integer64") tried = numbersFor(value, bounds.map(Number), mentions).map(String);
  else if (/^(date|dateTime|instant|time)$/.test(type)) tried = momentsFor(value, mentions);
  else if (/^(string|code|id|markdown|uri|url|canonical)$/.test(type)) tried = textsFor(value, mentions);
  const all = [...new Set([...bounds, ...tried])];
  return all.length > 0 ? all : undefined;
}

function patternsOf({ regex }: Value, mentions: Mentions): string[] {
  return [...(regex ? [regex] : []), ...ownLiterals(mentions, "matches").map(String)];
}

function samplesOf(pattern: string, length?: number): string[] {
  return [sampleOf(pattern, length), sampleOf(pattern, length, "last")];
}

function lengthsOf({ minLength }: Value, mentions: Mentions): number[] {
  return [...(minLength ? [minLength] : []), ...ownLiterals(mentions, "length")]
    .map(Number)
    .filter((length) => length <= MAX_LENGTH);
}

function numbersFor(value: Value, bounds: readonly number[], mentions: Mentions): number[] {
  const named = ownLiterals(mentions, "value").filter((literal) => typeof literal === "number");
  const ordered = [...named, ...bounds].sort((a, b) => a - b);
  const between = ordered.slice(1).map((number, index) => (number + (ordered[index] as number)) / 2);
  const written = [
    ...patternsOf(value, mentions).flatMap((pattern) => samplesOf(pattern)),
    ...lengthsOf(value, mentions).map((length) => "1".repeat(length)),
  ].map(Number);
  const numbers = [
    ...named.flatMap((number) => [number, number + 1, number - 1]),
    ...(named.length > 0 ? between : []),
    ...written,
    ...(mentions.names.has(UNEQUAL) ? [2] : []),
  ].filter(value.type === "decimal" ? Number.isFinite : Number.isInteger);
  return numbers.length > 0 ? [1, ...numbers] : [];
}

function momentsFor(value: Value, mentions: Mentions): string[] {
  const { type } = value;
  const { names } = mentions;
  const named = ownLiterals(mentions, "date").map(String);
  if (type === "time")
    return named.length > 0 || names.has(UNEQUAL) ? ["12:00:00", ...named, "00:00:00", "23:59:59"] : [];
  const on = (day: string): string => (type === "date" ? day : `${day}T12:00:00Z`);
  const days = [
    ...named.flatMap((date) => [0, 1, -1].map((offset) => dayAfter(date, offset))),
    ...(names.has(UNEQUAL) ? ["2020-01-02"] : []),
    // An example is the same on every day, so it keeps far from today on either side.
    ...(names.has("today") || names.has("now") ? ["1970-01-01", "2999-01-01"] : []),
  ].filter((day) => day !== undefined);
  const isOnForm =
    value.maxLength !== undefined ||
    [...patternsOf(value, mentions), ...lengthsOf(value, mentions), ...ownLiterals(mentions, "contains")]
      .length > 0;
  const zoned =
    type === "date"
      ? []
      : ["2020-01-01T12:00:00+00:00", "2020-01-01T12:00:00.000Z", "2020-01-01T12:00:00.000+00:00"];
  const partial = type === "instant" ? [] : ["2020-01-01", "2020-01", "2020"];
  const moments = [
    ...days.map(on),
    ...(isOnForm ? [...partial, ...zoned] : []),
    ...(isOnForm && type === "dateTime" ? days : []),
  ];
  return moments.length > 0 ? [on("2020-01-01"), ...moments] : [];
}

function dayAfter(date: string, days: number): string | undefined {
  const time = Date.parse(date.slice(0, 10)) + days * 86_400_000;
  return Number.isNaN(time) ? undefined : new Date(time).toISOString().slice(0, 10);
}

function textsFor(value: Value, mentions: Mentions): string[] {
  const { type, maxLength } = value;
  const plain = (/^(uri|url|canonical)$/.test(type) ? "http://example.org/example" : "example").slice(
    0,
    maxLength,
  );
  const literals = (["value", "startsWith", "endsWith", "contains"] as const).flatMap((role) =>
    ownLiterals(mentions, role),
  );
  // A number that a text is compared with is what it converts to.
  const whole = literals.flatMap((literal) =>
    typeof literal === "number" ? [literal, literal + 1].map(String) : literal,
  );
  const samples = patternsOf(value, mentions).flatMap((pattern) => samplesOf(pattern));
  const isDistinct = mentions.names.has("isDistinct") || mentions.names.has("distinct");
  const texts = [
    ...combinedTexts(value, mentions, plain),
    ...samples,
    ...whole,
    ...(isDistinct ? [`${plain.slice(0, -1)}2`] : []),
  ]
    .filter((text) => text !== "")
    // A check digit is one of ten, whatever the sum is.
    .flatMap((text) =>
      mentions.names.has("mod") && /\d$/.test(text)
        ? [..."0123456789"].map((digit) => text.slice(0, -1) + digit)
        : text,
    );
  return texts.length === 0 && plain.endsWith("example") ? [] : [plain, ...texts];
}

/** Texts that have a prefix, a suffix, a length and a pattern all at once. Those that meet the most hints come first. */
function combinedTexts(value: Value, mentions: Mentions, plain: string): string[] {
  const [prefixes, suffixes, parts] = (["startsWith", "endsWith", "contains"] as const).map((role) =>
    ownLiterals(mentions, role).map(String).slice(0, MAX_COMBINED),
  ) as [string[], string[], string[]];
  const patterns = patternsOf(value, mentions).slice(0, MAX_COMBINED);
  const named = lengthsOf(value, mentions).slice(0, MAX_COMBINED);
  const lengths = [...new Set(named.flatMap((length) => [length, length + 1, length - 1]))].filter(
    (length) => length > 0,
  );
  if (prefixes.length + suffixes.length + parts.length + lengths.length === 0) return [];

  const samples = [undefined, ...lengths].flatMap((length) => [
    ...patterns.flatMap((pattern) => samplesOf(pattern, length)),
    length === undefined ? plain : plain.padEnd(length, "e").slice(0, length),
  ]);
  const candidates = samples
    .flatMap((text) => [
      text,
      ...prefixes.flatMap((prefix) => [prefix + text.slice(prefix.length), prefix + text]),
    ])
    .flatMap((text) => [
      text,
      ...suffixes.flatMap((suffix) => [text.slice(0, -suffix.length) + suffix, text + suffix]),
    ])
    .flatMap((text) => [text, ...parts.flatMap((part) => [overlaid(text, part), text + part])])
    .filter((text) => text.length <= (value.maxLength ?? Infinity));
  const tests = patterns.flatMap(regexOf);
  const scoreOf = (text: string): number =>
    [
      prefixes.some((prefix) => text.startsWith(prefix)),
      suffixes.some((suffix) => text.endsWith(suffix)),
      ...parts.map((part) => text.includes(part)),
      ...tests.map((test) => test.test(text)),
    ].filter(Boolean).length;
  const ranked = [...new Set(candidates)]
    .map((text) => ({ text, score: scoreOf(text) }))
    .sort((a, b) => b.score - a.score);
  // The operator beside a length is not known, so the best text of each length is tried.
  return [
    ...ranked.slice(0, MAX_COMBINED),
    ...lengths.flatMap((length) => ranked.find(({ text }) => text.length === length) ?? []),
  ].map(({ text }) => text);
}

/** A text of the same length, if it can be, with `part` in its middle. */
function overlaid(text: string, part: string): string {
  const at = Math.max(Math.ceil((text.length - part.length) / 2), 0);
  return text.slice(0, at) + part + text.slice(at + part.length);
}

function regexOf(pattern: string): RegExp[] {
  const read = readRegex(pattern, "find");
  // It only ranks the texts to try.
  return typeof read === "string" ? [] : [read];
}
