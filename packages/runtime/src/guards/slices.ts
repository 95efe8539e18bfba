// https://hl7.org/fhir/R4/profiling.html#slicing
import { isObject, itemsOf, type JsonObject } from "../json.js";
import type { Verdict } from "./discriminators.js";
import { nearest } from "./profiles.js";
import type { Run } from "./run.js";

/** `Item` is `JsonObject`, or `unknown` where primitives are sliced. */
export interface Slice<Item = JsonObject> {
  readonly name: string;
  readonly min: number;
  readonly max: number;
  /** Most slices go by one property that has one value, such as an extension's `url`. The others have `matches`. */
  readonly where?: readonly [key: string, value: unknown];
  matches?(item: Item, run: Run, element: unknown): Verdict;
  /** What `matches` looks for, in words. */
  readonly expects?: string;
  /** What the slice adds to the rules for all items. */
  check?(item: Item, run: Run, element: unknown): void;
  readonly reslices?: Slicing<Item>;
}

export interface Slicing<Item = JsonObject> {
  readonly rules: "open" | "closed" | "openAtEnd";
  readonly ordered?: boolean;
  readonly slices: readonly Slice<Item>[];
  /** The index of the default slice, or -1. Found at first use. */
  fallback?: number;
}

export function inSlice<Item>(run: Run, slice: Slice<Item>, item: Item, element?: unknown): Verdict {
  const { where } = slice;
  return where ? (item as JsonObject)[where[0]] === where[1] : slice.matches?.(item, run, element);
}

/** A slice's name, and what puts an item in it. */
export function describeSlice({ name, where, expects }: Slice<never>): string {
  return `${name} (${where ? `${where[0]} is ${JSON.stringify(where[1])}` : expects})`;
}

interface Entry<Item> {
  readonly item: Item;
  readonly element: unknown;
  readonly index: number;
}

/** How many stray items are tried against a slice that is missing, to name the nearest. */
const MAX_TRIED = 20;

export function checkSlices(run: Run, key: string, value: unknown, slicing: Slicing): void {
  const entries: Entry<JsonObject>[] = [];
  if (isObject(value)) entries.push({ item: value, element: undefined, index: -1 });
  else if (Array.isArray(value)) {
    for (let index = 0; index < value.length; index++) {
      const item: unknown = value[index];
      if (isObject(item)) entries.push({ item, element: undefined, index });
    }
  }
  checkEntries(run, key, entries, slicing, 0);
}

export function checkPrimitiveSlices(
  run: Run,
  key: string,
  value: unknown,
  element: unknown,
  slicing: Slicing<unknown>,
): void {
  const [values, elements] = [itemsOf(value), itemsOf(element)];
  const entries = Array.from({ length: Math.max(values.length, elements.length) }, (_, index) => ({
    item: values[index] ?? undefined,
    element: elements[index] ?? undefined,
    index: Array.isArray(value ?? element) ? index : -1,
  }));
  checkEntries(run, key, entries, slicing, 0);
}

/** `maybeMore` counts the items that may belong to the slice which these are the items of. */
function checkEntries<Item>(
  run: Run,
  key: string,
  entries: readonly Entry<Item>[],
  slicing: Slicing<Item>,
  maybeMore: number,
): void {
  const { slices, rules, ordered } = slicing;
  const parent = run.frame;
  // The default slice takes what is in no other.
  const fallback = (slicing.fallback ??= slices.findIndex(({ name }) => name === "@default"));
  /** For each entry, the index of its slice, or -1. */
  const owners: number[] = [];
  let doubts: number[] | undefined;
  let latest = 0;
  let afterStray = false;

  for (const { item, element, index } of entries) {
    if (run.stopped) break;
    run.enter(parent, key, index, isObject(item) ? item : undefined);
    let owner = -1;
    let doubted: number[] | undefined;
    for (let at = 0; at < slices.length; at++) {
      const verdict = at !== fallback && inSlice(run, slices[at] as Slice<Item>, item, element);
      if (verdict === undefined) (doubted ??= []).push(at);
      else if (verdict && owner < 0) owner = at;
      else if (verdict) {
        run.error(
          "multiple-matches",
          "slice-ambiguous",
          `This matches both the slices ${slices[owner]?.name} and ${slices[at]?.name}, but can belong to one only.`,
        );
      }
    }
    if (owner < 0 && !doubted) owner = fallback;
    owners.push(owner);
    const slice = owner < 0 ? undefined : slices[owner];
    if (slice) {
      if (ordered && owner < latest) {
        run.error(
          "structure",
          "slice-order",
          `The slice ${slice.name} must come before ${slices[latest]?.name}.`,
        );
      }
      if (afterStray && rules === "openAtEnd") {
        run.error(
          "structure",
          "slice-order",
          `The slice ${slice.name} must come before the items that are in no slice.`,
        );
      }
      latest = Math.max(latest, owner);
      slice.check?.(item, run, element);
    } else if (doubted) {
      for (const at of doubted) (doubts ??= []).push(at);
      run.notChecked(`It cannot be decided offline whether this is the slice ${namesOf(doubted, slices)}.`);
    } else {
      afterStray = true;
      if (rules === "closed") reportStray(run, slices, item, element);
    }
  }
  run.frame = parent;

  for (let at = 0; at < slices.length && !run.stopped; at++) {
    const slice = slices[at] as Slice<Item>;
    let count = 0;
    for (const owner of owners) if (owner === at) count++;
    let maybe = maybeMore;
    if (doubts) for (const doubted of doubts) if (doubted === at) maybe++;
    if (count > slice.max) {
      run.error(
        "structure",
        "slice-max",
        `Expected at most ${slice.max} of the slice ${slice.name}, but found ${count}.`,
        key,
      );
    } else if (count + maybe < slice.min) {
      reportMissing(run, key, slice, count, ownedBy(-1, entries, owners));
    }
    if (slice.reslices) checkEntries(run, key, ownedBy(at, entries, owners), slice.reslices, maybe);
  }
}

// These two stand apart because a closure in `checkEntries` would move its variables to the heap.
function ownedBy<Entry>(owner: number, entries: readonly Entry[], owners: readonly number[]): Entry[] {
  return entries.filter((_, index) => owners[index] === owner);
}

function namesOf(indexes: readonly number[], slices: readonly { name: string }[]): string {
  return indexes.map((index) => slices[index]?.name).join(" or ");
}

function reportStray<Item>(run: Run, slices: readonly Slice<Item>[], item: Item, element: unknown): void {
  const near = nearest(run, slices, (slice) => slice.check?.(item, run, element));
  const choices = slices.map(describeSlice).join(", ");
  const hint = near ? ` The nearest is ${near.candidate.name}: ${near.reason}` : "";
  run.error("structure", "slice-closed", `Expected one of the slices ${choices}.${hint}`);
}

function reportMissing<Item>(
  run: Run,
  key: string,
  slice: Slice<Item>,
  count: number,
  strays: readonly Entry<Item>[],
): void {
  const parent = run.frame;
  const near = nearest(run, strays.slice(0, MAX_TRIED), ({ item, element, index }) => {
    run.enter(parent, key, index, isObject(item) ? item : undefined);
    slice.check?.(item, run, element);
    run.frame = parent;
  });
  const hint = near ? ` The nearest item fails at ${near.reason}` : "";
  run.error(
    "required",
    "slice-min",
    `Expected at least ${slice.min} of the slice ${describeSlice(slice)}, but found ${count}.${hint}`,
    key,
  );
}
