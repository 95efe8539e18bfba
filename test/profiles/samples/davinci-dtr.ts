import { DTRMetricData } from "@davinci-dtr/models";

export const metrics = DTRMetricData.builder()
  .setSource("DTRApp-src")
  .setProviderId({ value: "1234567893" })
  .setGroupId({ value: "1245319599" })
  .setPayerId({ system: "https://example.org/payers", value: "acme" })
  .addDocReason("withpa")
  .setLaunchMode("crdlaunch")
  .addOrderItem({ text: "Home oxygen" })
  .addAction({ actionDetail: "launch", requestTime: "2025-03-01T09:30:00Z" })
  .addQuestionnaire((questionnaire) =>
    questionnaire.setReference("https://payer.example.org/Questionnaire/oxygen").setElapsedTime("00:04:30"),
  )
  .build();
