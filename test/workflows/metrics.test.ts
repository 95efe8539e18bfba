import { PASMetricData } from "@davinci-pas/models/PASMetricData";
import { pasMetrics } from "@davinci-pas/models/metrics";
import { describe, expect, it } from "vitest";

const DAY = 86_400_000;
const now = "2025-04-11T00:00:00Z";
const at = (day: string) => `2025-${day}T00:00:00Z`;
const exchange = (type: string, day: string, httpResponse = "200") => ({
  type,
  method: "restful",
  requestTime: at(day),
  httpResponse,
  ...(httpResponse !== "504" && { responseTime: at(day) }),
});
const item = (result: string, more = {}) => ({ item: { text: "MRI" }, result, ...more });
const record = (payer: string, provider: string, more) => ({
  source: "provider-src",
  providerId: { value: provider },
  groupId: { value: "900" },
  payerId: { system: "urn:example:payers", value: payer },
  ...more,
});

const records = [
  // Both items final at once, after 0 days and 1 day.
  record("A", "100", {
    exchange: [exchange("initial", "03-01")],
    itemDetail: [
      item("approved", { responsesRequired: 1, finalResponseTime: at("03-01") }),
      item("denied", { finalResponseTime: at("03-02") }),
    ],
  }),
  // One item final at once with no time, and one pended since 10 March: 32 days.
  record("A", "200", {
    exchange: [exchange("initial", "03-10"), exchange("query", "03-12"), exchange("query", "03-13", "204")],
    itemDetail: [item("modified"), item("pended")],
  }),
  // One pend resolved in 5 days. An update added an item on 3 April, pended since: 8 days.
  record("B", "100", {
    exchange: [exchange("initial", "04-01"), exchange("update", "04-03")],
    itemDetail: [
      item("approved", { responsesRequired: 2, finalResponseTime: at("04-06") }),
      item("pended", { initialSubmissionTime: at("04-03") }),
    ],
  }),
  // Three failures, which make one record with an error.
  record("B", "200", {
    source: "intermediary-src",
    exchange: [
      exchange("initial", "04-02", "400"),
      exchange("initial", "04-03", "400"),
      exchange("cancel", "04-04", "500"),
    ],
    issue: [{ code: "invalid" }],
    aaaCodes: [{ loopID: "2010A", aaaCode: "42" }],
  }),
  // Someone else's query, which was never answered.
  record("B", "300", { source: "payer-src", exchange: [exchange("query", "04-05", "504")] }),
];

const days = (spans: number[], unmeasured = 0) => {
  const totalMs = spans.reduce((sum, span) => sum + span * DAY, 0);
  return {
    count: spans.length,
    unmeasured,
    totalMs,
    meanMs: totalMs / spans.length,
    minMs: Math.min(...spans) * DAY,
    maxMs: Math.max(...spans) * DAY,
  };
};
const sizes = (segments) => Object.entries(segments).map(([key, { submissions }]) => `${key} ${submissions}`);

describe("pasMetrics", () => {
  const metrics = pasMetrics(records, { now });

  it("is tested on records that conform", () => {
    expect(records.map(PASMetricData.is)).toEqual([true, true, true, true, true]);
  });

  it("counts volumes (1 to 3)", () => {
    expect(metrics).toMatchObject({
      submissions: 5,
      answered: 4,
      items: 6,
      updates: 1,
      cancels: 1,
      queries: 2,
      queriesByOthers: 1,
    });
    expect(pasMetrics(records, { isOrderingProvider: () => false }).queriesByOthers).toBe(2);
  });

  it("counts records with an error (4)", () => {
    expect(metrics).toMatchObject({ errors: 2, errorRate: 2 / 5 });
    expect(metrics.errorsBy).toEqual({
      status: { 400: 1, 500: 1, 504: 1 },
      exchangeType: { initial: 1, cancel: 1, query: 1 },
      issueCode: { invalid: 1 },
      aaaCode: { 42: 1 },
    });
  });

  it("tells a result at once from a resolved pend (5 to 7)", () => {
    expect(metrics.finalOnInitial).toEqual({
      submissions: 3,
      anyItem: 2,
      allItems: 1,
      anyItemRate: 2 / 3,
      allItemsRate: 1 / 3,
    });
    expect(metrics.pends).toEqual({ initial: 3, resolved: 1, timeToResolve: days([5]) });
    expect(metrics.timeToFinal).toEqual({ items: days([0, 1, 5], 1), submissions: days([1]) });
  });

  it("segments every measure (8)", () => {
    expect(metrics.byPayer).toMatchObject({
      "urn:example:payers|A": { submissions: 2, errorRate: 0, aging: days([32]) },
      "urn:example:payers|B": { errorRate: 2 / 3, byPeriod: { "2025-04": { outstanding: 1 } } },
    });
    expect(sizes(metrics.byProvider)).toEqual(["100 2", "200 2", "300 1"]);
    expect(sizes(metrics.byGroup)).toEqual(["900 5"]);
    expect(sizes(metrics.bySource)).toEqual(["provider-src 3", "intermediary-src 1", "payer-src 1"]);
    const periods = (period) => sizes(pasMetrics(records.toReversed(), { period }).byPeriod);
    expect(periods(undefined)).toEqual(["2025-03 2", "2025-04 3"]);
    expect(periods("week")).toEqual(["2025-02-24 1", "2025-03-10 1", "2025-03-31 3"]);
    expect(periods("quarter")).toEqual(["2025-Q1 2", "2025-Q2 3"]);
    expect(periods("year")).toEqual(["2025 5"]);
    expect(periods("day").filter((size) => !size.endsWith(" 0"))).toHaveLength(5);
  });

  it("ages what is outstanding (9 and 10)", () => {
    expect(metrics).toMatchObject({ outstanding: 2, outstandingSubmissions: 2 });
    expect(metrics.aging).toEqual({ ...days([32, 8]), byDays: { 8: 1, 32: 1 } });
  });

  it.each([
    new Date(now),
    Date.parse(now),
    "2025-04-11",
    "2025-04-11T02:00:00+02:00",
    "2025-04-10T23:59:60Z",
  ])("reads a generator once, with now as %s", (time) => {
    function* stream() {
      yield* records;
    }
    expect(pasMetrics(stream(), { now: time })).toEqual(metrics);
  });

  it("gives no NaN for an empty set", () => {
    const empty = pasMetrics([]);
    expect(empty).toMatchObject({
      submissions: 0,
      items: 0,
      errorRate: 0,
      outstanding: 0,
      aging: { meanMs: null },
    });
    expect(JSON.parse(JSON.stringify(empty))).toEqual(empty);
  });

  it("leaves out what is absent, and takes any identifier as a key", () => {
    const absent = {
      extension: [
        { url: "http://hl7.org/fhir/StructureDefinition/data-absent-reason", valueCode: "unknown" },
      ],
    };
    const sparse = record("A", "__proto__", {
      exchange: [{ type: "initial", method: "x12", _requestTime: absent, _httpResponse: absent }],
      itemDetail: [item("pended"), { item: { text: "CT" } }],
    });
    expect(PASMetricData.is(sparse)).toBe(true);
    const result = pasMetrics([sparse], { now });
    expect(result).toMatchObject({
      errors: 0,
      outstanding: 1,
      finalOnInitial: { anyItem: 0 },
      aging: { count: 0, unmeasured: 1 },
    });
    expect([sizes(result.byPeriod), sizes(result.byProvider)]).toEqual([["unknown 1"], ["__proto__ 1"]]);
  });

  it.each([at("03-05"), "2025-03-04T23:59:58Z", "2025-03-05"])(
    "does not count an item that an update added at %s as an initial result",
    (initialSubmissionTime) => {
      const finalOf = (first: string, added: string) => {
        const updated = record("A", "100", {
          exchange: [exchange("initial", "03-01"), exchange("update", "03-05")],
          itemDetail: [
            item(first, { initialSubmissionTime: "2025-03-01T00:00:02Z" }),
            item(added, { initialSubmissionTime }),
          ],
        });
        return pasMetrics([updated]).finalOnInitial;
      };
      expect(finalOf("pended", "approved")).toMatchObject({ submissions: 1, anyItem: 0, allItems: 0 });
      expect(finalOf("approved", "pended")).toMatchObject({ submissions: 1, anyItem: 1, allItems: 1 });
    },
  );

  it("takes a result that the guide does not list as neither final nor pended", () => {
    const itemDetail = [item("banana", { finalResponseTime: at("03-02") })];
    expect(
      pasMetrics([record("A", "100", { exchange: [exchange("initial", "03-01")], itemDetail })]),
    ).toMatchObject({
      items: 1,
      outstanding: 0,
      finalOnInitial: { submissions: 1, anyItem: 0, allItems: 0 },
      timeToFinal: { items: { count: 0 }, submissions: { count: 0 } },
    });
  });

  it("counts an update, a cancel and a query in the period in which each was sent", () => {
    const calls = { initial: "01-31", update: "02-01", query: "02-10", cancel: "03-01" };
    const exchanges = Object.entries(calls).map(([type, day]) => exchange(type, day));
    const result = pasMetrics([
      record("A", "100", { exchange: [...exchanges, exchange("update", "02-02")] }),
    ]);
    const byPeriod = {
      "2025-01": { submissions: 1, updates: 0, cancels: 0, queries: 0 },
      "2025-02": { submissions: 0, updates: 1, cancels: 0, queries: 1, errorRate: 0 },
      "2025-03": { submissions: 0, updates: 0, cancels: 1, queries: 0 },
    };
    expect(result).toMatchObject({ updates: 1, cancels: 1, byPeriod, byProvider: { 100: { byPeriod } } });
  });

  it("joins the records that `submissionOf` calls one submission, in any order", () => {
    const call = (type: string, day: string, itemDetail, provider = "100") =>
      record("A", provider, { supportingDoc: "urn:example:1", exchange: [exchange(type, day)], itemDetail });
    const calls = [
      call("initial", "03-30", [item("pended", { trn: 1 }), item("denied", { trn: 2 })]),
      call("update", "04-01", [item("pended", { trn: 1 }), item("pended", { trn: 3 })]),
      call("query", "04-04", [item("approved", { trn: 1, finalResponseTime: at("04-03") })], "200"),
      records[0],
    ];
    const options = { now, submissionOf: ({ supportingDoc }) => supportingDoc };
    const joined = pasMetrics(calls, options);
    expect(joined).toMatchObject({
      submissions: 2,
      items: 5,
      queriesByOthers: 1,
      finalOnInitial: { submissions: 2, anyItem: 2, allItems: 1 },
      pends: { initial: 2, resolved: 1, timeToResolve: days([4]) },
      outstanding: 1,
      aging: days([10]),
      byPeriod: { "2025-03": { submissions: 2 }, "2025-04": { submissions: 0, updates: 1, queries: 1 } },
    });
    expect(pasMetrics(calls.toReversed(), options)).toEqual(joined);
    expect(pasMetrics(calls, { now })).toMatchObject({ submissions: 4, outstanding: 3 });
  });

  it("matches items that have no trace number by their service", () => {
    const ct = { item: { text: "CT" } };
    const calls = [
      record("A", "100", {
        exchange: [exchange("initial", "03-01")],
        itemDetail: [item("pended"), item("pended", ct)],
      }),
      record("A", "100", { exchange: [exchange("query", "03-02")], itemDetail: [item("approved", ct)] }),
    ];
    expect(pasMetrics(calls, { submissionOf: () => 1 })).toMatchObject({
      items: 2,
      outstanding: 1,
      queriesByOthers: 0,
      pends: { initial: 2, resolved: 1 },
    });
  });

  it("names bad input", () => {
    expect(() => pasMetrics(records, { submissionOf: ({ payerId }) => payerId })).toThrow(/`submissionOf`/);
    for (const time of ["yesterday", NaN, new Date(NaN)])
      expect(() => pasMetrics([], { now: time })).toThrow(/`now`/);
    expect(() => pasMetrics([], { period: "decade" })).toThrow(/`period`/);
    expect(() => pasMetrics([records[0], null])).toThrow(/index 1/);
  });
});
