import type { Issue } from "../issue.js";
import { isObject, own, type JsonObject } from "../json.js";
import { InvalidResultError } from "./errors.js";
import { requireResult, unusable, type Answer } from "./http.js";
import type { CommonOptions } from "./options.js";
import type { ResultGuard } from "./table.js";

export function isResource(value: unknown): value is JsonObject & { resourceType: string } {
  return typeof own(value, "resourceType") === "string";
}

/** The resource in an answer. Whether or not results are guarded, it has to be of the right type. */
export function resourceIn(answer: Answer, type: string): JsonObject {
  if (isResource(answer.body) && answer.body.resourceType === type) return answer.body;
  requireResult(answer);
  throw unusable(answer, `something other than ${type} in JSON`);
}

/** Undefined if a resource passes one of the guards, or if there is nothing to hold it to. */
export function faultOf(
  resource: unknown,
  guards: readonly ResultGuard[],
  { validate = true }: CommonOptions,
): InvalidResultError | undefined {
  const options = isObject(validate) ? validate : {};
  if (validate === false || guards.length === 0 || guards.some((guard) => guard.is(resource, options)))
    return undefined;
  // The issues that help are those of the profile that it claims, else of the one that it misses least.
  const claims = [own(own(resource, "meta"), "profile")].flat().map((url) => String(url).split("|")[0]);
  const claimed = guards.filter(({ url }) => claims.includes(url));
  const errors = (issues: Issue[]): number => issues.filter(({ severity }) => severity === "error").length;
  const [nearest = []] = (claimed.length > 0 ? claimed : guards)
    .map((guard) => guard.validate(resource, options).issues)
    .sort((a, b) => errors(a) - errors(b));
  return new InvalidResultError(resource, nearest);
}

export function guarded<Value>(
  resource: Value,
  guards: readonly ResultGuard[],
  options: CommonOptions,
): Value {
  const fault = faultOf(resource, guards, options);
  if (fault) throw fault;
  return resource;
}
