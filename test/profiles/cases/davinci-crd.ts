import { CRDMetricData } from "@davinci-crd/models";
import { remove, set, type Suite } from "../vocabulary.js";
import { metrics } from "../samples/davinci-crd.js";

export const suites: Suite[] = [
  {
    profile: CRDMetricData,
    sample: metrics,
    cases: [
      set("source", "DTRApp-src", "binding"),
      set("groupId.system", "https://example.org/groups", "pattern"),
      remove("payerId.system", "required"),
      set("requestTime", "2025-03-01", "format"),
      set("resources[0].type", "Policy", "binding"),
      set("response[0].coverageInfo[0].covered", "maybe", "binding"),
      remove("response[0].coverageInfo[0].assertionId", "required"),
      set("patient", "Maya", "unknown-property"),
    ],
  },
];
