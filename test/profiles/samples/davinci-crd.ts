import { CRDMetricData } from "@davinci-crd/models";

export const metrics = CRDMetricData.builder()
  .setSource("provider-src")
  .setHookInstance("d1577c69-dfbe-44ad-ba6d-3e05e953b2ea")
  .setHookType("order-sign")
  .setProviderId({ value: "1234567893" })
  .setGroupId({ system: "http://hl7.org/fhir/sid/us-npi", value: "1245319599" })
  .setPayerId({ system: "https://example.org/payers", value: "acme" })
  .setRequestTime("2025-03-01T09:30:00Z")
  .setHttpResponse(200)
  .addResources({ type: "Coverage", count: 1, prefetch: true })
  .addResponse((response) =>
    response
      .setType("coverage-info")
      .addCoverageInfo({ covered: "covered", paNeeded: "auth-needed", assertionId: "a-17" }),
  )
  .build();
