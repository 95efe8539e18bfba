// What the generated types of a Questionnaire are made of.
import type { Profile } from "../profile.js";
import type { Build } from "../types.js";

/** Any text. Unlike `string`, it leaves the options beside it to be completed. */
export type FreeText = string & {};

/** What a question that repeats takes. */
export type OneOrMore<Value> = Value | readonly Value[];

/** The elements of a response that have a setter, besides `status`. */
export const SETTABLE = [
  "id",
  "meta",
  "language",
  "text",
  "contained",
  "extension",
  "identifier",
  "basedOn",
  "partOf",
  "subject",
  "encounter",
  "authored",
  "author",
  "source",
] as const;

export type ResponseSetters<Response, Self> = {
  [Key in keyof Response & (typeof SETTABLE)[number] as `set${Capitalize<Key>}`]: (
    value: NonNullable<Response[Key]>,
  ) => Self;
};

/** What `build()` waits for. Only a finished response needs its required answers. */
type Awaiting<Missing extends string, Status> = Status extends undefined
  ? "status" | Missing
  : Status extends "completed" | "amended"
    ? Missing
    : never;

export interface ResponseEnding<Response, Missing extends string, Status> {
  /** Checks the response and gives it. Throws a `ValidationError` if it is not valid. */
  readonly build: Build<Response, Awaiting<Missing, Status>>;
  /** The response as it stands, unchecked. */
  draft(): Partial<Response>;
}

/** The guards, the builder and the reader for the responses to one Questionnaire. */
export interface TypedQuestionnaire<
  Response,
  Answers,
  NewBuilder,
  PartBuilder,
  Base = Response,
> extends Profile<Response> {
  /** Starts a response. Its status and each question that is always required have still to be set. */
  builder(): NewBuilder;
  /** Starts from a copy of a response. `build()` checks that nothing required is missing. */
  builder(from: Partial<Base>): PartBuilder;
  /**
   * The answers of a response, by link id. A question that repeats, or that lies in something that does, has a
   * list. It does not check the response, so pass outside data through `parse` first.
   */
  answers(response: Partial<Base>): Answers;
}
