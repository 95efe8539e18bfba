import type { ItemFacts } from "./items.js";
import type { Facts, FollowUp } from "./submission.js";
import { DAY_MS, extreme } from "./time.js";

/** A summary of spans of time. With nothing measured, the mean and the extremes are `null`. */
export interface Durations {
  count: number;
  /** Spans left out, as a time is missing or the end comes before the start. */
  unmeasured: number;
  totalMs: number;
  meanMs: number | null;
  minMs: number | null;
  maxMs: number | null;
}

/** Submissions by code. */
export type Counts = Record<string, number>;

/** The numbers are those of the guide's table. A rate runs from 0 to 1, and is 0 over no submissions. */
export interface Measures {
  /** 1: submissions. */
  submissions: number;
  /** 1: submissions with a response time on some exchange. */
  answered: number;
  /** 1: line items. */
  items: number;
  /** 2: submissions with an `update` exchange. */
  updates: number;
  /** 2: submissions with a `cancel` exchange. */
  cancels: number;
  /** 2: submissions with a `query` exchange. */
  queries: number;
  /** 3: those of `queries` that are not the ordering provider's. */
  queriesByOthers: number;
  /** 4: submissions with an exchange whose status is not 2xx. */
  errors: number;
  /** 4: `errors` over `submissions`. */
  errorRate: number;
  /** 4: by type. A submission counts once under each code that it has. */
  errorsBy: { status: Counts; exchangeType: Counts; issueCode: Counts; aaaCode: Counts };
  /** 5: of the submissions with an `initial` exchange and items, those with any or all of its items final at once. */
  finalOnInitial: {
    submissions: number;
    anyItem: number;
    allItems: number;
    anyItemRate: number;
    allItemsRate: number;
  };
  /** 6: line items that were pended at first, and those that have a final result since. */
  pends: { initial: number; resolved: number; timeToResolve: Durations };
  /** 7: from submission to the final result, of each final item and of each submission whose items are all final. */
  timeToFinal: { items: Durations; submissions: Durations };
  /** 9: line items that are still pended. */
  outstanding: number;
  /** 9: submissions with such an item. */
  outstandingSubmissions: number;
  /** 10: how long the outstanding items have waited, and how many have for each number of whole days. */
  aging: Durations & { byDays: Counts };
}

const noDurations = (): Durations => ({
  count: 0,
  unmeasured: 0,
  totalMs: 0,
  meanMs: null,
  minMs: null,
  maxMs: null,
});

export const noMeasures = (): Measures => ({
  submissions: 0,
  answered: 0,
  items: 0,
  updates: 0,
  cancels: 0,
  queries: 0,
  queriesByOthers: 0,
  errors: 0,
  errorRate: 0,
  errorsBy: { status: {}, exchangeType: {}, issueCode: {}, aaaCode: {} },
  finalOnInitial: { submissions: 0, anyItem: 0, allItems: 0, anyItemRate: 0, allItemsRate: 0 },
  pends: { initial: 0, resolved: 0, timeToResolve: noDurations() },
  timeToFinal: { items: noDurations(), submissions: noDurations() },
  outstanding: 0,
  outstandingSubmissions: 0,
  aging: { ...noDurations(), byDays: {} },
});

/** The value under a key that comes from data, and so may be `constructor` or `__proto__`. */
export function slot<Value>(table: Record<string, Value>, key: string, make: () => Value): Value {
  if (!Object.hasOwn(table, key)) {
    Object.defineProperty(table, key, {
      value: make(),
      enumerable: true,
      writable: true,
      configurable: true,
    });
  }
  return table[key] as Value;
}

function count(counts: Counts, codes: Iterable<string>): void {
  for (const code of codes) counts[code] = slot(counts, code, () => 0) + 1;
}

/** Adds a span, and gives its length if it has one. */
function measure(
  durations: Durations,
  start: number | undefined,
  end: number | undefined,
): number | undefined {
  if (start === undefined || end === undefined || end < start) {
    durations.unmeasured++;
    return undefined;
  }
  const span = end - start;
  durations.count++;
  durations.totalMs += span;
  durations.meanMs = durations.totalMs / durations.count;
  durations.minMs = Math.min(durations.minMs ?? span, span);
  durations.maxMs = Math.max(durations.maxMs ?? span, span);
  return span;
}

function addVolumes(measures: Measures, facts: Facts): void {
  measures.submissions++;
  measures.items += facts.items.length;
  if (facts.isAnswered) measures.answered++;
}

/** Counts a submission once under each kind of call that it has among `followUps`. */
export function addFollowUps(measures: Measures, followUps: readonly FollowUp[]): void {
  for (const name of new Set(followUps.map((followUp) => followUp.measure))) measures[name]++;
}

function addErrors(measures: Measures, facts: Facts): void {
  if (facts.failedStatuses.size > 0) measures.errors++;
  measures.errorRate = measures.errors / measures.submissions;
  count(measures.errorsBy.status, facts.failedStatuses);
  count(measures.errorsBy.exchangeType, facts.failedExchangeTypes);
  count(measures.errorsBy.issueCode, facts.issueCodes);
  count(measures.errorsBy.aaaCode, facts.aaaCodes);
}

function addInitialResults({ finalOnInitial: final, pends }: Measures, items: readonly ItemFacts[]): void {
  const atOnce = items.filter(({ wasFinalAtOnce }) => wasFinalAtOnce).length;
  final.submissions++;
  if (atOnce > 0) final.anyItem++;
  if (atOnce > 0 && atOnce === items.filter(({ isInitial }) => isInitial).length) final.allItems++;
  final.anyItemRate = final.anyItem / final.submissions;
  final.allItemsRate = final.allItems / final.submissions;
  for (const { wasPended, isFinal, start, end } of items) {
    if (wasPended) pends.initial++;
    if (!wasPended || !isFinal) continue;
    pends.resolved++;
    measure(pends.timeToResolve, start, end);
  }
}

function addTimesToFinal({ timeToFinal }: Measures, items: readonly ItemFacts[]): void {
  const spans = items
    .filter(({ isFinal }) => isFinal)
    .map(({ start, end }) => measure(timeToFinal.items, start, end));
  if (spans.length < items.length) return;
  const first = extreme(
    Math.min,
    items.map(({ start }) => start),
  );
  const last = extreme(
    Math.max,
    items.map(({ end }) => end),
  );
  measure(timeToFinal.submissions, first, spans.includes(undefined) ? undefined : last);
}

function addOutstanding(measures: Measures, items: readonly ItemFacts[], now: number): void {
  const pended = items.filter(({ isPended }) => isPended);
  measures.outstanding += pended.length;
  if (pended.length > 0) measures.outstandingSubmissions++;
  for (const { start } of pended) {
    const age = measure(measures.aging, start, now);
    if (age !== undefined) count(measures.aging.byDays, [String(Math.floor(age / DAY_MS))]);
  }
}

/** Counts one more submission into `measures`, apart from its follow-ups, which have periods of their own. */
export function addSubmission(measures: Measures, facts: Facts, now: number): void {
  addVolumes(measures, facts);
  addErrors(measures, facts);
  if (facts.items.length === 0) return;
  if (facts.hasInitial) addInitialResults(measures, facts.items);
  addTimesToFinal(measures, facts.items);
  addOutstanding(measures, facts.items, now);
}
