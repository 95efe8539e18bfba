import { createServer, type IncomingHttpHeaders } from "node:http";
import type { AddressInfo } from "node:net";
import { onTestFinished } from "vitest";

const address = [{ line: ["4 Mill Lane"], city: "Dayton", state: "OH", postalCode: "45402" }];
const telecom = [{ system: "phone", value: "5550100123" }];
const npi = (value: string) => [{ system: "http://hl7.org/fhir/sid/us-npi", value }];

/** Frozen at every depth, so that a change to a caller's object throws. */
export function frozen(value) {
  if (typeof value === "object" && value !== null) Object.values(Object.freeze(value)).forEach(frozen);
  return value;
}

export const patientAt = (system: string, id: string, more = {}) =>
  frozen({
    resourceType: "Patient",
    id,
    identifier: [{ system: `https://${system}.example/patients`, value: id }],
    name: [{ family: "Okafor", given: ["Ada"] }],
    gender: "female",
    birthDate: "1975-02-11",
    telecom,
    address,
    ...more,
  });

export const prescriber = frozen({
  resourceType: "Practitioner",
  id: "doc",
  identifier: npi("1234567893"),
  name: [{ family: "Marsh", given: ["Ines"] }],
  telecom,
  address,
});

export const pharmacy = frozen({
  resourceType: "Organization",
  id: "shop",
  identifier: npi("1245319599"),
  active: true,
  name: "Mill Lane Pharmacy",
  telecom,
  address,
});

export const prescription = frozen({
  resourceType: "MedicationRequest",
  status: "active",
  intent: "order",
  medicationCodeableConcept: { text: "Adalimumab" },
  authoredOn: "2025-03-01",
  dosageInstruction: [{ text: "Every other week" }],
});

export const condition = (id: string, patient = "e1") =>
  frozen({ resourceType: "Condition", id, subject: { reference: `Patient/${patient}` } });

export const outcomeOf = (code: string, more = {}) =>
  frozen({ resourceType: "OperationOutcome", issue: [{ severity: "error", code, ...more }] });

export const asker = frozen({ name: "Pharmacy", endpoint: "https://pharmacy.example/fhir" });
export const answerer = frozen({ endpoint: "https://ehr.example/fhir" });

interface Received {
  method?: string;
  url?: string;
  headers: IncomingHttpHeaders;
  body: unknown;
}

/** A loopback server for one test. Where `answer` gives nothing, the request hangs. */
export async function serve(
  answer: (
    request: Received,
  ) => { status?: number; body?: unknown; headers?: Record<string, string> } | undefined,
) {
  const requests: Received[] = [];
  const server = createServer(async (request, response) => {
    let text = "";
    for await (const chunk of request) text += chunk;
    const { method, url, headers } = request;
    const received = { method, url, headers, body: text ? JSON.parse(text) : undefined };
    requests.push(received);
    const reply = answer(received);
    if (!reply) return;
    response.writeHead(reply.status ?? 200, { "content-type": "application/fhir+json", ...reply.headers });
    response.end(typeof reply.body === "string" ? reply.body : JSON.stringify(reply.body));
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  return { baseUrl: `http://127.0.0.1:${(server.address() as AddressInfo).port}/fhir`, requests };
}
