export { startMessage } from "./messaging/assemble.js";
export type { ComposeOptions, Envelope, MessageDraft } from "./messaging/assemble.js";
export { composeError, composeQuery, composeResponse, composeUnsolicited } from "./messaging/compose.js";
export type { ErrorInit, QueryInit, ResponseInit, UnsolicitedInit } from "./messaging/compose.js";
export {
  checkAnswers,
  headerOf,
  isFailure,
  isResource,
  objectsIn,
  resourcesOf,
  tolerating,
} from "./messaging/envelope.js";
export type { ReadOptions } from "./messaging/envelope.js";
export { HttpError, MessageError } from "./messaging/errors.js";
export type { MessageErrorReason } from "./messaging/errors.js";
export { deliver, httpErrorOf, pagesOf, post, send } from "./messaging/http.js";
export type { Connection, Reply } from "./messaging/http.js";
export type { PrescriptionInit } from "./messaging/prescription.js";
export { readMessage } from "./messaging/read.js";
export type {
  ErrorMessage,
  Message,
  QueryMessage,
  ResponseMessage,
  UnsolicitedMessage,
} from "./messaging/read.js";
export { resultsByQuery } from "./messaging/results-by-query.js";
export type { QueryResult } from "./messaging/results-by-query.js";
export { readSearchResult } from "./messaging/search-result.js";
export type { SearchResult, SearchResultInit } from "./messaging/search-result.js";
export { issuesAt, verdictOf } from "./messaging/validate.js";
