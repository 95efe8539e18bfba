// A pharmacy asks an EHR about a patient, and reads the answer. Run with: npx tsx examples/messaging.ts
import { SpecialtyRxPatient } from "@specialty-rx/models/SpecialtyRxPatient";
import { composeQuery, composeResponse, readMessage, resultsByQuery } from "@specialty-rx/models/messaging";

const patientIn = (system: string, id: string): SpecialtyRxPatient =>
  SpecialtyRxPatient.parse({
    resourceType: "Patient",
    id,
    identifier: [{ system, value: id }],
    name: [{ family: "Levi", given: ["Noa"] }],
    gender: "female",
    birthDate: "1980-04-02",
    telecom: [{ system: "phone", value: "5550100123" }],
    address: [{ line: ["12 Elm Street"], city: "Salem", state: "OR", postalCode: "97301" }],
  });

// The pharmacy asks. `send(query, { baseUrl })` would post this to a server.
const queries = ["Condition?clinical-status=active", "Coverage"];
const query = composeQuery({
  source: { endpoint: "https://pharmacy.example/fhir" },
  requesterPatient: patientIn("https://pharmacy.example/customers", "c-17"),
  queries,
});

// The EHR answers, with one result for each query string.
const asthma = {
  resourceType: "Condition",
  id: "7",
  code: { text: "Asthma" },
  subject: { reference: "Patient/42" },
};
const request = readMessage(query, { expect: "query" });
const response = composeResponse({
  source: { endpoint: "https://ehr.example/fhir" },
  request,
  responderPatient: patientIn("https://ehr.example/mrn", "42"),
  results: request.queries.map((search) => ({
    query: search,
    matches: search.startsWith("Condition") ? [asthma] : [],
  })),
});

// The pharmacy reads.
const { results } = readMessage(response, { expect: "query-response" });
for (const { query, result } of resultsByQuery(queries, results)) {
  console.log(`${query}: ${result?.matches.length ?? "no result"} found`);
}
