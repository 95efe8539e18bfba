import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { CRDClient3_1, FhirError } from "@davinci-crd/models/CRDClient3_1";

// A stand-in for an EHR: two pages of patients, and a statement that declares little.
const page = (family: string, next?: string): object => {
  const identifier = [{ system: "https://ehr.example.org/mrn", value: family.toLowerCase() }];
  return {
    resourceType: "Bundle",
    type: "searchset",
    link: next && [{ relation: "next", url: next }],
    entry: [{ resource: { resourceType: "Patient", identifier, name: [{ family }], gender: "female" } }],
  };
};
const answers: Record<string, object> = {
  "/Patient?birthdate=ge1980&birthdate=lt1990": page("Levi", "/Patient?page=2"),
  "/Patient?page=2": page("Cohen"),
  "/metadata": {
    resourceType: "CapabilityStatement",
    rest: [{ mode: "server", resource: [{ type: "Patient", interaction: [{ code: "search-type" }] }] }],
  },
};
const notFound = { resourceType: "OperationOutcome", issue: [{ severity: "error", code: "not-found" }] };
const server = createServer(({ url = "" }, response) => {
  response.writeHead(answers[url] ? 200 : 404).end(JSON.stringify(answers[url] ?? notFound));
});
await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));

const ehr = CRDClient3_1.client({
  baseUrl: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
  auth: () => "Bearer demo",
});

const signal = AbortSignal.timeout(30_000);
for await (const patient of ehr.Patient.search({ birthdate: { ge: "1980", lt: "1990" } }, { signal })) {
  console.log("Found", patient.name[0].family); // US Core requires a name, and the guard has checked it
}

try {
  await ehr.Patient.read("nobody");
} catch (error) {
  if (!(error instanceof FhirError)) throw error;
  console.log(`${error.status}: ${error.outcome?.issue[0]?.code}`);
}

for (const { expectation, resource, message } of CRDClient3_1.checkCapabilities(await ehr.capabilities())) {
  if (expectation === "SHALL" && resource === "Patient") console.log(message);
}

server.close();
