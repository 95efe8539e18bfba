// https://hl7.org/fhir/R4/operations.html#executing
import { itemsOf, own, type JsonObject } from "../json.js";
import { numberText, originOf } from "../json/find-digits.js";
import { toJson } from "../json/json-text.js";
import { InvalidResultError, outcomeIn } from "./errors.js";
import {
  acknowledged,
  FHIR_JSON,
  idSegment,
  requireResult,
  send,
  unusable,
  urlOf,
  type Answer,
  type Call,
} from "./http.js";
import { optionsFor, type Site } from "./interactions.js";
import type { OperationOptions, RequestOptions } from "./options.js";
import { fromParameters, jsonTypeOf, toParameters, type Fault } from "./parameters.js";
import { encode, type Pair } from "./query.js";
import { guarded, isResource } from "./results.js";
import type { OperationEntry, ParameterTable } from "./table.js";

/** The name of the only parameter, if that is one resource. Such a resource travels without a wrapper. */
export function loneResource(table: ParameterTable): string | undefined {
  const [first, ...others] = Object.entries(table);
  return first?.[1].resource && (first[1].max ?? 1) === 1 && others.length === 0 ? first[0] : undefined;
}

export function operationMethod(
  site: Site,
  operation: OperationEntry,
): (...given: unknown[]) => Promise<unknown> {
  const { level = "type" } = operation;
  const name = `$${operation.code}`;
  const label = site.type ? `${site.type} ${name}` : name;
  return async (...given) => {
    const hasId = level === "instance" || (level === "either" && typeof given[0] === "string");
    const id = hasId ? idSegment(given.shift()) : undefined;
    const [input, requestOptions] = given;
    const options = optionsFor(site, requestOptions as OperationOptions | undefined);
    const url = urlOf(site.connection, site.type, id, name);
    const body = bodyOf(operation, input);
    if (options.get) url.search = queryOf(operation, body);
    const call: Call = options.get
      ? { method: "GET", url, label }
      : { method: "POST", url, label, body: toJson(body), headers: { "content-type": FHIR_JSON } };
    return outputOf(operation, await send(site.connection, call, options), options);
  };
}

/** The input of a GET. A parameter that repeats is given once for each value. */
function queryOf({ code, affectsState }: OperationEntry, body: unknown): string {
  const refusal = (reason: string): TypeError =>
    new TypeError(`$${code} cannot be sent by GET, as ${reason}.`);
  if (affectsState) throw refusal("its definition says that it changes something");
  if (own(body, "resourceType") !== "Parameters") throw refusal("its input is a resource");
  const pairs = (itemsOf(own(body, "parameter")) as JsonObject[]).map((parameter): Pair => {
    const name = String(parameter.name);
    const [key = "", ...others] = Object.keys(parameter).filter(
      (key) => key !== "name" && parameter[key] !== undefined,
    );
    if (others.length > 0 || jsonTypeOf(key) === "object") throw refusal(`${name} is no plain primitive`);
    const value = parameter[key];
    return [name, numberText(value, parameter, originOf(parameter), key, 0) ?? String(value)];
  });
  return encode(pairs);
}

function bodyOf({ code, input: table }: OperationEntry, input: unknown): unknown {
  if (!table) {
    if (input === undefined || isResource(input)) return input ?? { resourceType: "Parameters" };
    throw new TypeError(
      `The definition of $${code} was not available, so its input is a Parameters resource.`,
    );
  }
  const fault: Fault = (path, _rule, message) => new TypeError(`${path}: ${message}`);
  const parameter = toParameters(table, input ?? {}, `$${code}`, fault);
  const lone = loneResource(table) === undefined ? undefined : parameter[0]?.resource;
  if (isResource(lone) && lone.resourceType !== "Parameters") return lone;
  return { resourceType: "Parameters", ...(parameter.length > 0 && { parameter }) };
}

function outputOf(operation: OperationEntry, answer: Answer, options: RequestOptions): unknown {
  const { code, output: table, outputGuard, definition = "" } = operation;
  const { body } = answer;
  if (table && Object.keys(table).length === 0) return acknowledged(answer, outcomeIn(body));
  if (table) requireResult(answer);
  else if (answer.contentLocation && !isResource(body)) return acknowledged(answer, undefined);
  if (body !== undefined && !isResource(body))
    throw unusable(answer, "something other than a resource in JSON");
  if (!table) return acknowledged(answer, body);

  const fault: Fault = (path, rule, message) =>
    new InvalidResultError(body, [
      { severity: "error", code: "structure", rule, path, message, profile: definition },
    ]);
  const parameters = parametersIn(table, body, answer);
  if (outputGuard && parameters === body) guarded(body, [outputGuard], options);
  const output = fromParameters(table, parameters.parameter, `$${code}`, fault, options);
  return loneResource(table) === "return" ? output.return : output;
}

/** Servers leave the wrapper off a single resource, also where the definition does not allow that. */
function parametersIn(table: ParameterTable, body: JsonObject | undefined, answer: Answer): JsonObject {
  if (!body) return {};
  const type = body.resourceType as string;
  const isReturned = loneResource(table) === "return" && table.return?.resource?.includes(type);
  if (type === "Parameters" && !isReturned) return body;
  const name = ["return", ...Object.keys(table)].find((candidate) => {
    const types = own(own(table, candidate), "resource") as readonly string[] | undefined;
    return types?.length === 0 || types?.includes(type);
  });
  if (name === undefined) throw unusable(answer, "a type of resource that the operation does not return");
  return { parameter: [{ name, resource: body }] };
}
