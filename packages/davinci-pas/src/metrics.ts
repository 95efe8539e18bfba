// The measures on the guide's "PAS Metrics" page. docs/metrics.md gives the reading of each formula.
import type { Identifier } from "fhir/r4.js";
import type { MetricDataSource } from "./generated/MetricDataSource.js";
import type { PASMetricData } from "./generated/PASMetricData.js";
import { factsOf, submissionsIn, UNKNOWN, type FollowUp } from "./metrics/submission.js";
import { addFollowUps, addSubmission, noMeasures, slot, type Measures } from "./metrics/measures.js";
import { PERIODS, timeOf, type Period } from "./metrics/time.js";

export type { Counts, Durations, Measures } from "./metrics/measures.js";
export type { Period };

export interface MetricsOptions {
  /** The time that pended items age to: a Date, an ISO string or epoch milliseconds. The default is the present. */
  readonly now?: Date | string | number | undefined;
  /** The length of the periods in `byPeriod`. The default is `month`. */
  readonly period?: Period | undefined;
  /**
   * Names the submission that a record belongs to, for those who keep a record for each call. Records with the
   * same key count as one submission. By default, and where it gives `undefined`, a record is a submission.
   */
  readonly submissionOf?: ((record: PASMetricData) => string | number | undefined) | undefined;
  /**
   * Whether a record with a query is the ordering provider's. By default, it is if its provider sent the
   * submission's `initial` exchange.
   */
  readonly isOrderingProvider?: ((record: PASMetricData) => boolean) | undefined;
}

/** The measures of some records, in all and over time. */
export interface Segment extends Measures {
  /** By the period of a submission's first request, in UTC and in order. Updates, cancels and queries go by their own. */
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

/** The guide's ten measures, in one pass. It keeps only the records that `submissionOf` groups, and validates none. */
export function pasMetrics(records: Iterable<PASMetricData>, options: MetricsOptions = {}): PasMetrics {
  const { period = "month", submissionOf, isOrderingProvider } = options;
  const now = nowOf(options.now);
  if (!Object.hasOwn(PERIODS, period)) {
    throw new RangeError(`\`period\` must be one of ${Object.keys(PERIODS).join(", ")}.`);
  }
  const all: PasMetrics = { ...noSegment(), byPayer: {}, byProvider: {}, byGroup: {}, bySource: {} };
  const touched = new Set<Segment>();
  const periodOf = (time: number | undefined): string =>
    time === undefined ? UNKNOWN : PERIODS[period](time);
  for (const submission of submissionsIn(records, submissionOf)) {
    const facts = factsOf(submission, isOrderingProvider);
    const { first: record, followUps } = facts;
    const periodKey = periodOf(facts.start);
    const followUpsByPeriod: Record<string, FollowUp[]> = {};
    for (const followUp of followUps) (followUpsByPeriod[periodOf(followUp.time)] ??= []).push(followUp);
    for (const segment of [
      all,
      slot(all.byPayer, payerKey(record.payerId), noSegment),
      slot(all.byProvider, record.providerId?.value ?? UNKNOWN, noSegment),
      slot(all.byGroup, record.groupId?.value ?? UNKNOWN, noSegment),
      slot<Segment>(all.bySource, record.source ?? UNKNOWN, noSegment),
    ]) {
      touched.add(segment);
      addSubmission(segment, facts, now);
      addFollowUps(segment, followUps);
      addSubmission(slot(segment.byPeriod, periodKey, noMeasures), facts, now);
      for (const [key, within] of Object.entries(followUpsByPeriod)) {
        addFollowUps(slot(segment.byPeriod, key, noMeasures), within);
      }
    }
  }
  for (const segment of touched) {
    segment.byPeriod = Object.fromEntries(
      Object.entries(segment.byPeriod).sort(([a], [b]) => (a < b ? -1 : 1)),
    );
  }
  return all;
}
