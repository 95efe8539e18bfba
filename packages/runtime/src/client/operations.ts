// https://hl7.org/fhir/R4/operations.html#executing
import { own, type JsonObject } from "../json.js";
import { InvalidResultError, outcomeIn } from "./errors.js";
import { FHIR_JSON, idSegment, send, unusable, urlOf, type Answer } from "./http.js";
import { optionsFor, type Site } from "./interactions.js";
import type { RequestOptions } from "./options.js";
import { fromParameters, toParameters, type Fault } from "./parameters.js";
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
    const options = optionsFor(site, requestOptions as RequestOptions | undefined);
    const url = urlOf(site.connection, site.type, id, name);
    const body = JSON.stringify(bodyOf(operation, input));
    const headers = { "content-type": FHIR_JSON };
    const answer = await send(site.connection, { method: "POST", url, label, body, headers }, options);
    return outputOf(operation, answer, options);
  };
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
  if (table && Object.keys(table).length === 0) return outcomeIn(body);
  if (body !== undefined && !isResource(body))
    throw unusable(answer, "something other than a resource in JSON");
  if (!table) return body;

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
