import type { PASMetricData, PASMetricDataItemDetail } from "../generated/PASMetricData.js";
import { DAY_MS, extreme, timeOf } from "./time.js";

/** The results that the guide lists, apart from `pended`. The element has no binding, so others can occur. */
const FINAL_RESULTS: readonly (string | undefined)[] = ["approved", "modified", "denied"];

export interface ItemFacts {
  readonly isPended: boolean;
  readonly isFinal: boolean;
  /** Whether its first response was a pend, resolved since or not. */
  readonly wasPended: boolean;
  /** Whether the initial request held it, as opposed to an update that added it. */
  readonly isInitial: boolean;
  /** Whether the answer to the initial request gave it a final result. */
  readonly wasFinalAtOnce: boolean;
  readonly start: number | undefined;
  readonly end: number | undefined;
}

/** The times at which a record's requests of one type were sent, where they are known. */
const requestTimes = ({ exchange }: PASMetricData, wanted: string): number[] =>
  exchange.flatMap(({ type, requestTime }) => (type === wanted ? (timeOf(requestTime) ?? []) : []));

/** An item's time need not equal that of the request that carried it, so the nearest request counts. */
function isAddedByUpdate({ initialSubmissionTime }: PASMetricDataItemDetail, record: PASMetricData): boolean {
  const from = timeOf(initialSubmissionTime);
  if (from === undefined) return false;
  const to = initialSubmissionTime?.includes("T") ? from : from + DAY_MS - 1;
  const distanceTo = (type: string): number | undefined =>
    extreme(
      Math.min,
      requestTimes(record, type).map((time) => Math.max(from - time, time - to, 0)),
    );
  return (distanceTo("update") ?? Infinity) < (distanceTo("initial") ?? Infinity);
}

function itemFacts(item: PASMetricDataItemDetail, record: PASMetricData): ItemFacts {
  const isPended = item.result === "pended";
  const isFinal = FINAL_RESULTS.includes(item.result);
  // `result` holds only the latest result, so a pend that is over shows in the count of responses.
  const wasPended = isPended || (item.responsesRequired ?? 1) > 1;
  const hasInitial = record.exchange.some(({ type }) => type === "initial");
  const isInitial = hasInitial && !isAddedByUpdate(item, record);
  return {
    isPended,
    isFinal,
    wasPended,
    isInitial,
    wasFinalAtOnce: isInitial && isFinal && !wasPended,
    start: timeOf(item.initialSubmissionTime) ?? extreme(Math.min, requestTimes(record, "initial")),
    end: timeOf(item.finalResponseTime),
  };
}

const hasResult = ({ isFinal, isPended }: ItemFacts): boolean => isFinal || isPended;

/** One item as two records have it. The first result says how it began, and the last how it stands. */
function merged(earlier: ItemFacts, later: ItemFacts): ItemFacts {
  const first = hasResult(earlier) ? earlier : later;
  const last = hasResult(later) ? later : earlier;
  return {
    isPended: last.isPended,
    isFinal: last.isFinal,
    wasPended: first.wasPended,
    isInitial: earlier.isInitial || later.isInitial,
    wasFinalAtOnce: first.wasFinalAtOnce,
    start: earlier.start ?? later.start,
    end: last.end ?? (earlier.isFinal ? earlier.end : undefined),
  };
}

/** What tells an item from the others of its submission: its trace number, or else its service. */
function identityOf({ trn, item }: PASMetricDataItemDetail): string {
  const codes = item?.coding?.map(({ system, code }) => `${system}|${code}`).sort();
  return JSON.stringify(trn ?? codes ?? [item?.text]);
}

/** The items of one submission, from its records in order of time. */
export function itemsOf(records: readonly PASMetricData[]): ItemFacts[] {
  const items = new Map<string, ItemFacts>();
  for (const record of records) {
    const repeats = new Map<string, number>();
    const updated = record === records[0] ? undefined : extreme(Math.min, requestTimes(record, "update"));
    for (const item of record.itemDetail ?? []) {
      // A record may list one service twice. Those are two items, matched in their order.
      const identity = identityOf(item);
      const repeat = repeats.get(identity) ?? 0;
      repeats.set(identity, repeat + 1);
      const key = `${repeat} ${identity}`;
      const [known, facts] = [items.get(key), itemFacts(item, record)];
      items.set(key, known ? merged(known, facts) : { ...facts, start: facts.start ?? updated });
    }
  }
  return [...items.values()];
}
