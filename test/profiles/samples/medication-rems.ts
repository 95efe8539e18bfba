import { MedicationRemsTaskSmartLaunch } from "@medication-rems/models";

export const task = MedicationRemsTaskSmartLaunch.builder()
  .setId("enroll")
  .setStatus("ready")
  .setAuthoredOn("2025-03-01")
  .setRequester({ reference: "Organization/rems-administrator" })
  .setOwner({ reference: "Practitioner/lee" })
  .setReasonReference({ reference: "MedicationRequest/rx" })
  .setInputLaunchurl({ valueUrl: "https://rems.example.org/launch" })
  .setInputLaunchcontext((input) => input.setValueString("case=17"))
  .build();
