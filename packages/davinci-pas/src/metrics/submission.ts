import type { PASMetricData } from "../generated/PASMetricData.js";
import { itemsOf, type ItemFacts } from "./items.js";
import { extreme, timeOf } from "./time.js";

export const UNKNOWN = "unknown";

/** A call after the initial request, under the measure that counts it. */
export interface FollowUp {
  readonly measure: "updates" | "cancels" | "queries" | "queriesByOthers";
  readonly time: number | undefined;
}

/** What the measures need of one submission, worked out once for all the segments that it falls in. */
export interface Facts {
  /** Its earliest record, which names the payer, provider, group and source. */
  readonly first: PASMetricData;
  readonly start: number | undefined;
  readonly isAnswered: boolean;
  readonly hasInitial: boolean;
  readonly followUps: readonly FollowUp[];
  readonly failedStatuses: ReadonlySet<string>;
  readonly failedExchangeTypes: ReadonlySet<string>;
  readonly issueCodes: ReadonlySet<string>;
  readonly aaaCodes: ReadonlySet<string>;
  readonly items: readonly ItemFacts[];
}

/** The records of one submission. */
export type Records = [PASMetricData, ...PASMetricData[]];

type RecordTest = (record: PASMetricData) => boolean;

const startOf = ({ exchange }: PASMetricData): number | undefined =>
  extreme(
    Math.min,
    exchange.map(({ requestTime }) => timeOf(requestTime)),
  );

function followUpsOf(record: PASMetricData, isOrderingProvider: RecordTest): FollowUp[] {
  const isByOther = record.exchange.some(({ type }) => type === "query") && !isOrderingProvider(record);
  const measuresOf = (type: string | undefined): FollowUp["measure"][] => {
    if (type === "update") return ["updates"];
    if (type === "cancel") return ["cancels"];
    if (type !== "query") return [];
    return isByOther ? ["queries", "queriesByOthers"] : ["queries"];
  };
  return record.exchange.flatMap(({ type, requestTime }) =>
    measuresOf(type).map((measure) => ({ measure, time: timeOf(requestTime) })),
  );
}

export function factsOf(given: Records, isOrderingProvider?: RecordTest): Facts {
  const last = Number.MAX_SAFE_INTEGER;
  const records = [...given].sort((a, b) => (startOf(a) ?? last) - (startOf(b) ?? last)) as Records;
  const initial = records.find(({ exchange }) => exchange.some(({ type }) => type === "initial"));
  const sentInitial: RecordTest = ({ providerId }) =>
    initial !== undefined && providerId?.value === initial.providerId?.value;
  const exchanges = records.flatMap(({ exchange }) => exchange);
  const failed = exchanges.filter(
    ({ httpResponse }) => httpResponse !== undefined && !/^2\d\d\b/.test(httpResponse),
  );
  const aaaCodes = records
    .flatMap((record) => [record, ...(record.itemDetail ?? [])])
    .flatMap((holder) => holder.aaaCodes ?? []);
  return {
    first: records[0],
    start: startOf(records[0]),
    isAnswered: exchanges.some(({ responseTime }) => responseTime !== undefined),
    hasInitial: initial !== undefined,
    followUps: records.flatMap((record) => followUpsOf(record, isOrderingProvider ?? sentInitial)),
    failedStatuses: new Set(failed.map(({ httpResponse }) => httpResponse ?? UNKNOWN)),
    failedExchangeTypes: new Set(failed.map(({ type }) => type ?? UNKNOWN)),
    issueCodes: new Set(records.flatMap(({ issue = [] }) => issue.map(({ code }) => code))),
    aaaCodes: new Set(aaaCodes.map(({ aaaCode }) => aaaCode ?? UNKNOWN)),
    items: itemsOf(records),
  };
}

/** The records of each submission. One that has no key is a submission by itself, and is not kept. */
export function* submissionsIn(
  records: Iterable<PASMetricData>,
  submissionOf?: (record: PASMetricData) => string | number | undefined,
): Generator<Records> {
  const grouped = new Map<string | number, Records>();
  let index = 0;
  for (const record of records) {
    if (!Array.isArray(record?.exchange)) {
      throw new TypeError(`The record at index ${index} is no PASMetricData: it has no exchange list.`);
    }
    const key = submissionOf?.(record) ?? undefined;
    if (key === undefined) yield [record];
    else if (typeof key !== "string" && typeof key !== "number") {
      throw new TypeError(
        `\`submissionOf\` gave neither a string nor a number for the record at index ${index}.`,
      );
    } else if (grouped.has(key)) grouped.get(key)?.push(record);
    else grouped.set(key, [record]);
    index++;
  }
  yield* grouped.values();
}
