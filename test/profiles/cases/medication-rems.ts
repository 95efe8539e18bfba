import { MedicationRemsTaskSmartLaunch } from "@medication-rems/models";
import { eachTwice, missing, remove, set, type Suite } from "../vocabulary.js";
import { task } from "../samples/medication-rems.js";

export const suites: Suite[] = [
  {
    profile: MedicationRemsTaskSmartLaunch,
    sample: task,
    cases: [
      remove("authoredOn", "required"),
      set("intent", "order", "fixed"),
      set("code.coding[0].code", "launch-app-standalone", "pattern code"),
      set("owner", { reference: "Patient/maya" }, "reference-type"),
      set("reasonReference", { display: "The prescription" }, "required reasonReference.reference"),
      missing("input:launchurl[0]"),
      ...eachTwice("input", ["launchurl", "launchcontext"]),
    ],
  },
];
