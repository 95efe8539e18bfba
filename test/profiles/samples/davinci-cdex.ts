import { CDexTaskDataRequest } from "@davinci-cdex/models";

// Builders are immutable, so the three kinds of request can share their start.
const request = CDexTaskDataRequest.builder()
  .setStatus("requested")
  .setFor({ reference: "Patient/maya" })
  .setAuthoredOn("2025-03-01")
  .setRequester({ reference: "Organization/payer" })
  .setOwner({ reference: "Practitioner/lee" });

export const byQuery = request
  .setMeta((meta) =>
    meta.addTagWorkQueue({
      system: "http://hl7.org/fhir/us/davinci-cdex/CodeSystem/cdex-temp",
      code: "claims-processing",
    }),
  )
  .setCode({
    coding: [
      { system: "http://hl7.org/fhir/us/davinci-cdex/CodeSystem/cdex-temp", code: "data-request-query" },
    ],
  })
  .setInputQuery({ valueString: "Condition?patient=maya" })
  .setInputSignature({ valueBoolean: true })
  .setInputPOU({
    valueCodeableConcept: {
      coding: [{ system: "http://terminology.hl7.org/CodeSystem/v3-ActReason", code: "CLMATTCH" }],
    },
  })
  .setStatus("completed")
  .addOutputData({ valueReference: { reference: "Condition/asthma" } })
  .build();

export const byCode = request
  .setCode({
    coding: [
      { system: "http://hl7.org/fhir/us/davinci-cdex/CodeSystem/cdex-temp", code: "data-request-code" },
    ],
  })
  .setInputCode({ valueCodeableConcept: { coding: [{ system: "http://loinc.org", code: "11506-3" }] } })
  .build();

export const byQuestionnaire = request
  .setCode({
    coding: [
      {
        system: "http://hl7.org/fhir/us/davinci-cdex/CodeSystem/cdex-temp",
        code: "data-request-questionnaire",
      },
    ],
  })
  .setInputQuestionnaire((input) =>
    input
      .setValueCanonical("https://payer.example.org/Questionnaire/oxygen")
      .setValueCanonicalQuestionnaireDisplay("Home oxygen"),
  )
  .setStatus("completed")
  .setOutputResponse({ valueReference: { reference: "QuestionnaireResponse/oxygen" } })
  .build();
