import type { Bundle, FhirResource, MessageHeader } from "fhir/r4.js";
import { ValidationError, type Issue, type ValidateOptions, type ValidationResult } from "@igsmith/runtime";
import { MessageError } from "./errors.js";

export interface ReadOptions extends ValidateOptions {
  /**
   * Rules whose errors are reported in `issues` and do not stop the reading. The default is
   * `["bundle-full-url"]`, which has no bearing on any type. With other rules, the types may overstate.
   */
  readonly tolerate?: readonly string[] | "all" | undefined;
}

export type ResourceOf<Type> = Extract<FhirResource, { resourceType: Type }>;

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** The objects in a list that a tolerated error may have left in any shape. */
export const objectsIn = <Item>(list: readonly Item[] | undefined): Item[] =>
  Array.isArray(list) ? (list as Item[]).filter((item) => isObject(item)) : [];

/** Whether a value says that it is a resource of this type. It checks nothing else. */
export const isResource = <Type extends FhirResource["resourceType"]>(
  value: unknown,
  type: Type,
): value is ResourceOf<Type> => isObject(value) && value.resourceType === type;

/** Whether a value is an OperationOutcome with an error. */
export const isFailure = (value: unknown): boolean =>
  isResource(value, "OperationOutcome") &&
  objectsIn(value.issue).some(({ severity }) => severity === "error" || severity === "fatal");

/** The resources of one type in a Bundle's own entries. */
export function resourcesOf<Type extends FhirResource["resourceType"]>(
  bundle: Bundle,
  type: Type,
): ResourceOf<Type>[] {
  return objectsIn(bundle.entry).flatMap(({ resource }) => (isResource(resource, type) ? [resource] : []));
}

/** The header of any FHIR message. Throws a `MessageError` for what is no message. */
export function headerOf(json: unknown): MessageHeader {
  const refuse = (why: string): MessageError => new MessageError("not-a-message", why);
  if (typeof json === "string") throw refuse("Expected a message Bundle, but got text. Parse it first.");
  if (!isResource(json, "Bundle")) throw refuse('A message is a resource of type "Bundle".');
  if (json.type !== "message") throw refuse('The Bundle\'s type is not "message".');
  const header = json.entry?.[0]?.resource;
  if (!isResource(header, "MessageHeader")) throw refuse("The first entry is not a MessageHeader.");
  return header;
}

/** Throws if a reply names a request other than this one. */
export function checkAnswers(reply: MessageHeader, request: MessageHeader): void {
  // The profiles leave `response` optional, and over HTTP the connection already pairs the two.
  if (reply.response && reply.response.identifier !== request.id) {
    throw new MessageError("wrong-reply", "The reply's response.identifier is not the request's header id.");
  }
}

/** Passes a result on, or throws a `ValidationError` if it has an error that is not tolerated. */
export function tolerating(
  result: ValidationResult,
  { tolerate = ["bundle-full-url"] }: ReadOptions,
): ValidationResult {
  const stops = ({ severity, rule }: Issue): boolean => severity === "error" && !tolerate.includes(rule);
  if (tolerate !== "all" && result.issues.some(stops)) throw new ValidationError(result.issues);
  return result;
}
