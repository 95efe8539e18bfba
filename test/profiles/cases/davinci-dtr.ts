import { DTRMetricData } from "@davinci-dtr/models";
import { remove, set, type Suite } from "../vocabulary.js";
import { metrics } from "../samples/davinci-dtr.js";

export const suites: Suite[] = [
  {
    profile: DTRMetricData,
    sample: metrics,
    cases: [
      remove("providerId.system", "required"),
      set("docReason[0]", "curiosity", "binding"),
      set("launchMode", "manual", "binding"),
      remove("orderItem", "required"),
      set("action[0].actionDetail", "print", "binding"),
      set("questionnaire[0].elapsedTime", "4.5 min", "format"),
    ],
  },
];
