import { once } from "node:events";
import { ILCoreMedicationRequest, validate } from "@il-core/models";
import { example } from "@il-core/models/testing";
import { Ajv2020 } from "ajv/dist/2020.js";
import { afterAll, beforeAll, expect, it } from "vitest";
import { startExample } from "./support.js";

const server = startExample("hono-endpoint.ts", [], { PORT: "0" });
let base: string;

beforeAll(async () => {
  server.stderr.pipe(process.stderr);
  const [output] = await Promise.race([once(server.stdout, "data"), once(server, "exit")]);
  expect(String(output)).toContain("Listening on http://127.0.0.1:");
  base = String(output).trim().split(" ").at(-1)!;
});
afterAll(() => void server.kill());

async function post(body: unknown, path = "/MedicationRequest") {
  const response = await fetch(base + path, {
    method: "POST",
    headers: { "Content-Type": "application/fhir+json" },
    body: typeof body === "string" ? body : JSON.stringify(body),
  });
  const outcome: any = await response.json();
  expect(response.headers.get("Content-Type")).toBe("application/fhir+json");
  expect(outcome.resourceType).toBe("OperationOutcome");
  expect(validate(outcome).valid).toBe(true);
  return { status: response.status, issues: outcome.issue };
}

it("accepts a request that meets the profile", async () => {
  const request = ILCoreMedicationRequest.builder(example(ILCoreMedicationRequest)).setNarcotic(true).build();
  expect(await post(request)).toMatchObject({
    status: 200,
    issues: [{ details: { text: "Accepted: active order, narcotic." } }],
  });
});

it("refuses one that does not, with each error's place", async () => {
  const { status, issues } = await post({
    ...example(ILCoreMedicationRequest),
    status: "sent",
    requester: undefined,
  });
  const errors = issues.filter(({ severity }: any) => severity === "error");
  expect(status).toBe(422);
  expect(errors.map(({ code, expression }: any) => `${code} ${expression}`).sort()).toEqual([
    "code-invalid MedicationRequest.status",
    "required MedicationRequest.requester",
  ]);
});

it("describes the request in an OpenAPI document whose references resolve", async () => {
  const { paths, components }: any = await (await fetch(`${base}/openapi.json`)).json();
  const { schema } = paths["/MedicationRequest"].post.requestBody.content["application/fhir+json"];
  const accepts = new Ajv2020({ strict: false, code: { optimize: false } }).compile({
    ...schema,
    components,
  });
  const request = example(ILCoreMedicationRequest);
  expect([accepts(request), accepts({ ...request, requester: undefined })]).toEqual([true, false]);
});

it.each([
  ["malformed JSON", "{", undefined, 400],
  ["another resource", { resourceType: "Patient" }, undefined, 422],
  ["no object", "null", undefined, 422],
  ["another path", {}, "/Patient", 404],
])("answers %s with an OperationOutcome", async (_, body, path, status) => {
  expect(await post(body, path)).toMatchObject({ status, issues: [{ severity: "error" }] });
});
