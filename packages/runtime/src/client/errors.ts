import type { OperationOutcome } from "fhir/r4.js";
import { ValidationError, type Issue } from "../issue.js";
import { own } from "../json.js";

/** The server refused a request, or gave an answer that is not FHIR's. */
export class FhirError extends Error {
  override readonly name: string = "FhirError";
  /** The HTTP status. */
  readonly status: number;
  /** The server's own account. It may name a patient, so the message leaves it out. */
  readonly outcome: OperationOutcome | undefined;
  /** The response's headers, such as `Retry-After` and `WWW-Authenticate`. */
  readonly headers: Headers;
  /** The response's body: parsed if it is JSON, else its text. */
  readonly body: unknown;
  /** With status 202: where to ask for the result. */
  readonly contentLocation?: string | undefined;

  constructor(
    message: string,
    answer: { status: number; headers: Headers; body?: unknown; contentLocation?: string | undefined },
  ) {
    super(message);
    this.status = answer.status;
    this.headers = answer.headers;
    this.body = answer.body;
    this.contentLocation = answer.contentLocation;
    this.outcome = outcomeIn(answer.body);
  }
}

/** A result meets none of the profiles that are declared for it. `issues` are those of the nearest. */
export class InvalidResultError extends ValidationError {
  override readonly name: string = "InvalidResultError";
  /** What the server sent. */
  readonly resource: unknown;

  constructor(resource: unknown, issues: Issue[]) {
    super(issues);
    this.resource = resource;
  }
}

export function outcomeIn(body: unknown): OperationOutcome | undefined {
  return own(body, "resourceType") === "OperationOutcome" ? (body as OperationOutcome) : undefined;
}
