// Measures a stream of prior authorization records. Run with: npx tsx examples/metrics.ts
import { PASMetricData } from "@davinci-pas/models/PASMetricData";
import { pasMetrics } from "@davinci-pas/models/metrics";

const log = [
  { payer: "north", day: "2025-03-01", status: "200", result: "approved" },
  { payer: "south", day: "2025-03-02", status: "200", result: "pended" },
  { payer: "south", day: "2025-03-03", status: "503" },
];

function* records(): Generator<PASMetricData> {
  for (const { payer, day, status, result } of log) {
    yield PASMetricData.builder()
      .setSource("provider-src")
      .setProviderId({ value: "1234567893" })
      .setGroupId({ value: "1245319599" })
      .setPayerId({ system: "urn:example:payers", value: payer })
      .addExchange({
        type: "initial",
        method: "restful",
        requestTime: `${day}T00:00:00Z`,
        httpResponse: status,
      })
      .addItemDetail({ item: { text: "Knee MRI" }, result })
      .build();
  }
}

const metrics = pasMetrics(records(), { now: "2025-03-11" });
const percent = (rate: number): string => `${Math.round(rate * 100)}%`;

console.log(`${metrics.submissions} submissions, ${percent(metrics.errorRate)} with an error`);
console.log(
  `${metrics.outstanding} outstanding, the oldest for ${(metrics.aging.maxMs ?? 0) / 86_400_000} days`,
);
for (const [payer, { errorRate }] of Object.entries(metrics.byPayer))
  console.log(`${payer}: ${percent(errorRate)}`);
