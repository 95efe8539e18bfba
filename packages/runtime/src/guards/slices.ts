// https://hl7.org/fhir/R4/profiling.html#slicing
import { isObject, itemsOf, type JsonObject } from "../json.js";
import type { Verdict } from "./discriminators.js";
import { nearest } from "./profiles.js";
import type { Run } from "./run.js";

/** `Item` is `JsonObject`, or `unknown` where primitives are sliced. */
export interface Slice<Item = JsonObject> {
  readonly name: string;
  /** 0 if absent. */
  readonly min?: number;
  /** Absent where there is no limit. */
  readonly max?: number;
  /** Most slices go by one property that has one value, such as an extension's `url`. The others have `matches`. */
  readonly where?: readonly [key: string, value: unknown];
  matches?(item: Item, run: Run, element: unknown): Verdict;
  /** What `matches` looks for, in words. */
  readonly expects?: string;
  /** What the slice adds to the rules for all items. */
  check?(item: Item, run: Run, element: unknown): void;
  /** Whether `check` only says again what `matches` does, and so serves only to explain a mismatch. */
  readonly restates?: boolean;
  readonly reslices?: Slicing<Item>;
}

export interface Slicing<Item = JsonObject> {
  /** Absent where the slicing is open. */
  readonly rules?: "closed" | "openAtEnd";
  readonly ordered?: boolean;
  /** Enforces those two, where the slicing has either. */
  check?(run: Run, list: Sorted, slicing: Slicing<Item>): void;
  readonly slices: readonly Slice<Item>[];
}

/** A list whose items have been put in their slices. */
export interface Sorted {
  readonly key: string;
  readonly value: unknown;
  readonly element: unknown;
  /** For each item, the index of its slice. */
  readonly owners: readonly number[];
}

export function inSlice<Item>(run: Run, slice: Slice<Item>, item: Item, element?: unknown): Verdict {
  const { where } = slice;
  return where ? (item as JsonObject)[where[0]] === where[1] : slice.matches?.(item, run, element);
}

/** A slice's name, and what puts an item in it. */
export function describeSlice({ name, where, expects }: Slice<never>): string {
  return `${name} (${where ? `${where[0]} is ${JSON.stringify(where[1])}` : expects})`;
}

/** How many stray items are tried against a slice that is missing, to name the nearest. */
const MAX_TRIED = 20;

/** Stand in for the index of a slice: an item that is in none, one that may be in some, and one that the slicing is not about. */
export const STRAY = -1;
const UNSURE = -2;
const APART = -3;

export function checkSlices(run: Run, key: string, value: unknown, slicing: Slicing): void {
  checkItems(run, key, value, undefined, slicing, undefined, 0);
}

export function checkPrimitiveSlices(
  run: Run,
  key: string,
  value: unknown,
  element: unknown,
  slicing: Slicing<unknown>,
): void {
  checkItems(run, key, value, element, slicing, () => true, 0);
}

/**
 * Without `isMeant`, the slicing is about all objects.
 * `maybeMore` counts the items that may belong to the slice which this one slices again.
 */
function checkItems<Item>(
  run: Run,
  key: string,
  value: unknown,
  element: unknown,
  slicing: Slicing<Item>,
  isMeant: ((index: number) => boolean) | undefined,
  maybeMore: number,
): void {
  const { slices } = slicing;
  const parent = run.frame;
  const items = itemsOf(value);
  const elements = itemsOf(element);
  const isList = Array.isArray(value ?? element);
  const owners: number[] = new Array(Math.max(items.length, elements.length));
  let doubts: number[] | undefined;

  for (let index = 0; index < owners.length && !run.stopped; index++) {
    const item = (items[index] ?? undefined) as Item;
    const sibling = index < elements.length ? (elements[index] ?? undefined) : undefined;
    owners[index] = APART;
    if (!(isMeant ? isMeant(index) : isObject(item))) continue;
    run.enter(parent, key, isList ? index : -1, isObject(item) ? item : undefined);
    let owner = STRAY;
    let fallback = STRAY;
    let doubted: number[] | undefined;
    for (let at = 0; at < slices.length; at++) {
      const slice = slices[at] as Slice<Item>;
      // The default slice takes what is in no other.
      if (slice.name === "@default") fallback = at;
      const verdict = fallback !== at && inSlice(run, slice, item, sibling);
      if (verdict === undefined) (doubted ??= []).push(at);
      else if (verdict && owner < 0) owner = at;
      else if (verdict) {
        run.error(
          "multiple-matches",
          "slice-ambiguous",
          `This matches both the slices ${slices[owner]?.name} and ${slice.name}, but can belong to one only.`,
        );
      }
    }
    if (owner < 0) owner = doubted ? UNSURE : fallback;
    owners[index] = owner;
    if (owner >= 0) {
      const { check, restates } = slices[owner] as Slice<Item>;
      if (!restates) check?.(item, run, sibling);
    } else if (doubted) {
      for (const at of doubted) (doubts ??= []).push(at);
      run.notChecked(`It cannot be decided offline whether this is the slice ${namesOf(doubted, slices)}.`);
    }
  }
  run.frame = parent;
  slicing.check?.(run, { key, value, element, owners }, slicing);

  for (let at = 0; at < slices.length && !run.stopped; at++) {
    const slice = slices[at] as Slice<Item>;
    const { min = 0, max = Infinity, reslices } = slice;
    let count = 0;
    for (let index = 0; index < owners.length; index++) if (owners[index] === at) count++;
    let maybe = maybeMore;
    if (doubts) for (const doubted of doubts) if (doubted === at) maybe++;
    if (count > max) {
      run.error(
        "structure",
        "slice-max",
        `Expected at most ${max} of the slice ${slice.name}, but found ${count}.`,
        key,
      );
    } else if (count + maybe < min) reportMissing(run, { key, value, element, owners }, slice, count);
    if (reslices) checkItems(run, key, value, element, reslices, ownedBy(at, owners), maybe);
  }
}

// These two stand apart because a closure in `checkItems` would move its variables to the heap.
function ownedBy(owner: number, owners: readonly number[]): (index: number) => boolean {
  return (index) => owners[index] === owner;
}

function namesOf(indexes: readonly number[], slices: readonly { name: string }[]): string {
  return indexes.map((index) => slices[index]?.name).join(" or ");
}

/** Runs a check at one item of a list. */
export function atItem<Item>(
  run: Run,
  { key, value, element }: Sorted,
  index: number,
  check: (item: Item, element: unknown) => void,
): void {
  const parent = run.frame;
  const item = itemsOf(value)[index] ?? undefined;
  run.enter(parent, key, Array.isArray(value ?? element) ? index : -1, isObject(item) ? item : undefined);
  check(item as Item, itemsOf(element)[index] ?? undefined);
  run.frame = parent;
}

function reportMissing<Item>(run: Run, list: Sorted, slice: Slice<Item>, count: number): void {
  const strays = list.owners.flatMap((owner, index) => (owner < 0 && owner !== APART ? index : []));
  const near = nearest(run, strays.slice(0, MAX_TRIED), (index) =>
    atItem<Item>(run, list, index, (item, element) => slice.check?.(item, run, element)),
  );
  const hint = near ? ` The nearest item fails at ${near.reason}` : "";
  run.error(
    "required",
    "slice-min",
    `Expected at least ${slice.min} of the slice ${describeSlice(slice)}, but found ${count}.${hint}`,
    list.key,
  );
}
