// An endpoint that accepts an IL Core MedicationRequest, answers with an OperationOutcome, and describes itself
// in OpenAPI.
// Run it with `npx tsx examples/hono-endpoint.ts`; PORT chooses the port.
import { serve } from "@hono/node-server";
import { sValidator } from "@hono/standard-validator";
import { ILCoreMedicationRequest, toOperationOutcome } from "@il-core/models";
import { jsonSchema } from "@il-core/models/schema";
import type { OperationOutcome, OperationOutcomeIssue } from "fhir/r4.js";
import { Hono } from "hono";
import { HTTPException } from "hono/http-exception";

function answer(status: number, outcome: OperationOutcome): Response {
  return new Response(JSON.stringify(outcome), {
    status,
    headers: { "Content-Type": "application/fhir+json" },
  });
}

function say(status: number, code: OperationOutcomeIssue["code"], text: string): Response {
  const severity = status < 400 ? "information" : "error";
  return answer(status, { resourceType: "OperationOutcome", issue: [{ severity, code, details: { text } }] });
}

const app = new Hono();

app.post(
  "/MedicationRequest",
  // The profile is the schema. Standard Schema's issues have no FHIR codes, so a refusal asks for the full ones.
  sValidator("json", ILCoreMedicationRequest, ({ success, data }) =>
    success ? undefined : answer(422, toOperationOutcome(ILCoreMedicationRequest.validate(data))),
  ),
  (context) => {
    const request = context.req.valid("json"); // an ILCoreMedicationRequest
    const isNarcotic = ILCoreMedicationRequest.slices.narcotic.get(request)?.valueBoolean;
    return say(
      200,
      "informational",
      `Accepted: ${request.status} ${request.intent}${isNarcotic ? ", narcotic" : ""}.`,
    );
  },
);

// OpenAPI 3.1 takes JSON Schema as it is. `at` says where the schema stands, so that its references resolve.
const at = "#/components/schemas/MedicationRequest";
app.get("/openapi.json", (context) =>
  context.json({
    openapi: "3.1.0",
    info: { title: "Prescriptions", version: "1.0.0" },
    paths: {
      "/MedicationRequest": {
        post: {
          requestBody: { required: true, content: { "application/fhir+json": { schema: { $ref: at } } } },
          responses: { default: { description: "An OperationOutcome that accepts or refuses the request." } },
        },
      },
    },
    components: { schemas: { MedicationRequest: jsonSchema(ILCoreMedicationRequest, { at }) } },
  }),
);

app.notFound(() => say(404, "not-found", "POST to /MedicationRequest."));

app.onError((error) => {
  if (error instanceof HTTPException) return say(error.status, "structure", error.message);
  console.error(error);
  return say(500, "exception", "The request could not be handled.");
});

serve({ fetch: app.fetch, hostname: "127.0.0.1", port: Number(process.env.PORT ?? 3000) }, ({ port }) =>
  console.log(`Listening on http://127.0.0.1:${port}`),
);
