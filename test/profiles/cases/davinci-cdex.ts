import { CDexTaskDataRequest as profile } from "@davinci-cdex/models";
import { eachTwice, remove, set, twice, type Suite } from "../vocabulary.js";
import { byCode, byQuery, byQuestionnaire } from "../samples/davinci-cdex.js";

export const suites: Suite[] = [
  {
    profile,
    sample: byQuery,
    cases: [
      twice("input:query[0]", "cdex-9 $this"),
      ...eachTwice("input", ["signature", "POU"], 1),
      remove("input:query[0]", "cdex-9 $this", "cdex-12 $this"),
      set("code.coding[0].code", "data-request-code", "cdex-7 $this"),
      set("code.coding[0].code", "data-request-questionnaire", "cdex-8 $this", "cdex-11 $this"),
      set("status", "rejected", "tdr-2 $this"),
      set("status", "failed", "tdr-2 $this"),
      set("status", "draft", "binding"),
      remove("output", "tdr-3 $this"),
      remove("output:data[0].valueReference", "required output[0].value[x]"),
      set("focus", { reference: "Claim/1" }, "prohibited"),
      remove("meta.tag[0].system", "required"),
    ],
    unbreakable: {
      "meta.tag:work-queue": "It is 0..* in an open slicing, and its one rule is its discriminator.",
    },
  },
  { profile, sample: byCode, cases: [twice("input:code[0]", "cdex-9 $this")] },
  {
    profile,
    sample: byQuestionnaire,
    cases: [
      twice("input:questionnaire[0]", "cdex-9 $this"),
      twice("input:questionnaire[0]._valueCanonical.extension:questionnaireDisplay[0]"),
      twice("output:response[0]"),
      set("output[0].type", { text: "Other" }, "cdex-11 $this"),
    ],
  },
];
