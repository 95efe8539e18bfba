import type { PASMetricData, PASMetricDataItemDetail } from "../generated/PASMetricData.js";
import { extreme, timeOf } from "./time.js";

export const UNKNOWN = "unknown";

export interface ItemFacts {
  readonly isPended: boolean;
  readonly isFinal: boolean;
  /** Whether its first response was a pend, resolved since or not. */
  readonly wasPended: boolean;
  readonly start: number | undefined;
  readonly end: number | undefined;
}

/** What the measures need of one record, worked out once for all the segments that it falls in. */
export interface Facts {
  readonly start: number | undefined;
  readonly isAnswered: boolean;
  readonly exchangeTypes: ReadonlySet<string>;
  readonly isQueryByOther: boolean;
  readonly failedStatuses: ReadonlySet<string>;
  readonly failedExchangeTypes: ReadonlySet<string>;
  readonly issueCodes: ReadonlySet<string>;
  readonly aaaCodes: ReadonlySet<string>;
  readonly items: readonly ItemFacts[];
}

function itemFacts(item: PASMetricDataItemDetail, submitted: number | undefined): ItemFacts {
  const isPended = item.result === "pended";
  return {
    isPended,
    isFinal: item.result !== undefined && !isPended,
    // `result` holds only the latest result, so a pend that is over shows in the count of responses.
    wasPended: isPended || (item.responsesRequired ?? 1) > 1,
    start: timeOf(item.initialSubmissionTime) ?? submitted,
    end: timeOf(item.finalResponseTime),
  };
}

export function factsOf(
  record: PASMetricData,
  isOrderingProvider?: (record: PASMetricData) => boolean,
): Facts {
  const { exchange, itemDetail = [], issue = [] } = record;
  const firstRequest = (exchanges: PASMetricData["exchange"][number][]): number | undefined =>
    extreme(
      Math.min,
      exchanges.map(({ requestTime }) => timeOf(requestTime)),
    );
  const submitted = firstRequest(exchange.filter(({ type }) => type === "initial"));
  const exchangeTypes = new Set(exchange.map(({ type }) => type ?? UNKNOWN));
  const failed = exchange.filter(
    ({ httpResponse }) => httpResponse !== undefined && !/^2\d\d\b/.test(httpResponse),
  );
  const aaaCodes = [record, ...itemDetail].flatMap((holder) => holder.aaaCodes ?? []);
  return {
    start: firstRequest(exchange),
    isAnswered: exchange.some(({ responseTime }) => responseTime !== undefined),
    exchangeTypes,
    isQueryByOther:
      exchangeTypes.has("query") && !(isOrderingProvider?.(record) ?? exchangeTypes.has("initial")),
    failedStatuses: new Set(failed.map(({ httpResponse }) => httpResponse ?? UNKNOWN)),
    failedExchangeTypes: new Set(failed.map(({ type }) => type ?? UNKNOWN)),
    issueCodes: new Set(issue.map(({ code }) => code)),
    aaaCodes: new Set(aaaCodes.map(({ aaaCode }) => aaaCode ?? UNKNOWN)),
    items: itemDetail.map((item) => itemFacts(item, submitted)),
  };
}
