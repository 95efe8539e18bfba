// The measures on the guide's "PAS Metrics" page. docs/metrics.md gives the reading of each formula.
import type { Identifier } from "fhir/r4.js";
import type { MetricDataSource } from "./generated/MetricDataSource.js";
import type { PASMetricData } from "./generated/PASMetricData.js";
import { factsOf, UNKNOWN } from "./metrics/submission.js";
import { addRecord, noMeasures, slot, type Measures } from "./metrics/measures.js";
import { PERIODS, timeOf, type Period } from "./metrics/time.js";

export type { Counts, Durations, Measures } from "./metrics/measures.js";
export type { Period };

export interface MetricsOptions {
  /** The time that pended items age to: a Date, an ISO string or epoch milliseconds. The default is the present. */
  readonly now?: Date | string | number | undefined;
  /** The length of the periods in `byPeriod`. The default is `month`. */
  readonly period?: Period | undefined;
  /** Whether a record with a query is the ordering provider's. By default, it is if it has an `initial` exchange. */
  readonly isOrderingProvider?: ((record: PASMetricData) => boolean) | undefined;
}

/** The measures of some records, in all and over time. */
export interface Segment extends Measures {
  /** By the period of a record's first request, in UTC and in order. */
  byPeriod: Record<string, Measures>;
}

export interface PasMetrics extends Segment {
  /** By `payerId`, as `system|value`. */
  byPayer: Record<string, Segment>;
  /** By the NPI in `providerId`. */
  byProvider: Record<string, Segment>;
  /** By the NPI in `groupId`, the provider's organization. */
  byGroup: Record<string, Segment>;
  bySource: Partial<Record<MetricDataSource, Segment>>;
}

function nowOf(now: MetricsOptions["now"] = Date.now()): number {
  const time = typeof now === "string" ? timeOf(now) : now?.valueOf();
  if (time !== undefined && Number.isFinite(time)) return time;
  throw new RangeError("`now` must be a valid Date, an ISO 8601 string or epoch milliseconds.");
}

const payerKey = (payer: Identifier | undefined): string =>
  payer?.value === undefined ? UNKNOWN : `${payer.system ?? ""}|${payer.value}`;

const noSegment = (): Segment => ({ ...noMeasures(), byPeriod: {} });

/** The guide's ten measures, in one pass. It keeps no record, and does not validate them. */
export function pasMetrics(records: Iterable<PASMetricData>, options: MetricsOptions = {}): PasMetrics {
  const { period = "month", isOrderingProvider } = options;
  const now = nowOf(options.now);
  if (!Object.hasOwn(PERIODS, period)) {
    throw new RangeError(`\`period\` must be one of ${Object.keys(PERIODS).join(", ")}.`);
  }
  const all: PasMetrics = { ...noSegment(), byPayer: {}, byProvider: {}, byGroup: {}, bySource: {} };
  const touched = new Set<Segment>();
  for (const record of records) {
    if (!Array.isArray(record?.exchange)) {
      throw new TypeError(
        `The record at index ${all.submissions} is no PASMetricData: it has no exchange list.`,
      );
    }
    const facts = factsOf(record, isOrderingProvider);
    const periodKey = facts.start === undefined ? UNKNOWN : PERIODS[period](facts.start);
    for (const segment of [
      all,
      slot(all.byPayer, payerKey(record.payerId), noSegment),
      slot(all.byProvider, record.providerId?.value ?? UNKNOWN, noSegment),
      slot(all.byGroup, record.groupId?.value ?? UNKNOWN, noSegment),
      slot<Segment>(all.bySource, record.source ?? UNKNOWN, noSegment),
    ]) {
      touched.add(segment);
      addRecord(segment, facts, now);
      addRecord(slot(segment.byPeriod, periodKey, noMeasures), facts, now);
    }
  }
  for (const segment of touched) {
    segment.byPeriod = Object.fromEntries(
      Object.entries(segment.byPeriod).sort(([a], [b]) => (a < b ? -1 : 1)),
    );
  }
  return all;
}
