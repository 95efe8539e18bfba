import type { OperationOutcome } from "fhir/r4.js";

export type MessageErrorReason =
  "not-a-message" | "unknown-event" | "missing-part" | "wrong-reply" | "result-count" | "paging";

/** A break of the messaging rules that no profile states. Its text never repeats the message's content. */
export class MessageError extends Error {
  override readonly name: string = "MessageError";
  readonly reason: MessageErrorReason;

  constructor(reason: MessageErrorReason, message: string) {
    super(message);
    this.reason = reason;
  }
}

/** The server answered with something other than the message or page that was due. */
export class HttpError extends Error {
  override readonly name: string = "HttpError";
  readonly status: number;
  readonly outcome: OperationOutcome | undefined;
  /** The parsed JSON, or else the text. */
  readonly body: unknown;

  constructor(status: number, body: unknown, outcome: OperationOutcome | undefined) {
    super(`The server answered ${status} with ${outcome ? "an OperationOutcome" : "no usable content"}.`);
    this.status = status;
    this.body = body;
    this.outcome = outcome;
  }
}
