import type { Declared } from "../../capabilities/expectations.js";
import { valueKey, type Operation, type Parameter, type Signature } from "../../capabilities/operations.js";
import type { Endpoint } from "../../capabilities/statements.js";
import { array, code, doc, identifier, record, type Code, type Ref } from "../../code/code.js";
import { lowerFirst, word } from "../../model/naming/identifiers.js";
import { Namespace } from "../../model/naming/namespace.js";
import { jsonTypeOf, type OperationLevel } from "../../runtime/clients.js";
import { fhirType, runtimeType } from "../links.js";
import { union } from "../types/type-of.js";
import { clientType, expected, property, summary, type ClientScope } from "./scope.js";

type Direction = "input" | "output";

const METHOD_TYPES = { type: "Operation", instance: "InstanceOperation", either: "EitherOperation" };

/** The operations of an endpoint: as properties of its interface, and as its part of the table. */
export function emitOperations(
  scope: ClientScope,
  { operations }: Endpoint,
  isSystem: boolean,
): { properties: Code[]; table: Code | undefined } {
  const names = new Namespace({ isUsable: () => true });
  const methods = operations.allowed.map((declared) => {
    const { code: operationCode, signature, documentation, url } = declared.item;
    const name = names.claim(operationCode, `$${lowerFirst(word(operationCode))}`);
    const level =
      isSystem || (signature && !signature.onInstance)
        ? "type"
        : signature?.onType === false
          ? "instance"
          : "either";
    const [input, output] = signature
      ? [inputType(scope, declared.item, signature), outputType(scope, declared.item, signature)]
      : [
          code`${fhirType("FhirResource")} | undefined`,
          code`${clientType("Acknowledged")}<${fhirType("FhirResource")}>`,
        ];
    const source = signature
      ? `Defined by ${url}`
      : `Its definition is not available, so it takes and gives plain resources. ${url ?? ""}`;
    const docs = [expected(declared.expectation, documentation), source];
    return {
      property: property(name, code`${clientType(METHOD_TYPES[level])}<${input}, ${output}>`, docs),
      entry: [name, operationEntry(scope, declared, level)] as const,
    };
  });
  return {
    properties: methods.map((method) => method.property),
    table: methods.length > 0 ? record(methods.map(({ entry }) => entry)) : undefined,
  };
}

function inputType(scope: ClientScope, operation: Operation, { input }: Signature): Code {
  return input.length === 0 ? code`Record<string, never>` : namedType(scope, operation, input, "input");
}

function outputType(scope: ClientScope, operation: Operation, { output }: Signature): Code {
  if (output.length === 0) return code`${clientType("Acknowledged")}`;
  const returned = loneReturn(output);
  if (!returned) return namedType(scope, operation, output, "output");
  return code`${itemType(scope, returned, "output")}${returned.min === 0 ? code` | undefined` : undefined}`;
}

function loneReturn([first, ...others]: readonly Parameter[]): Parameter | undefined {
  const isLone = first?.name === "return" && first.max === 1 && first.content.kind === "resource";
  return isLone && others.length === 0 ? first : undefined;
}

function namedType(
  scope: ClientScope,
  operation: Operation,
  parameters: readonly Parameter[],
  direction: Direction,
): Code {
  const wish = `${word(operation.code).replace(/^\d/, "_$&")}${word(direction)}`;
  return scope.declare(
    `${direction} ${operation.url}`,
    wish,
    (name) =>
      code`${doc(`The ${direction} of $${operation.code}.`)}export interface ${name} ${objectType(scope, parameters, direction)}`,
  );
}

function objectType(scope: ClientScope, parameters: readonly Parameter[], direction: Direction): Code {
  const properties = parameters.map((parameter) => {
    const { name, min, max, documentation } = parameter;
    const item = itemType(scope, parameter, direction);
    const list = min > 0 ? code`${runtimeType("NonEmpty")}<${item}>` : code`${item}[]`;
    const isInput = direction === "input";
    // An app builds a list with `map`, which gives no tuple. That it is not empty is checked when it is sent.
    const type = max === 1 ? item : isInput ? code`readonly ${item}[]` : list;
    const docs = [`${min}..${max === Infinity ? "*" : max}. ${summary(documentation) ?? ""}`];
    return property(name, min === 0 && isInput ? code`${type} | undefined` : type, docs, min === 0);
  });
  return code`{\n${properties}\n}`;
}

function itemType(scope: ClientScope, { content }: Parameter, direction: Direction): Code | Ref {
  switch (content.kind) {
    case "parts":
      return objectType(scope, content.parts, direction);
    case "value":
      return content.codes ? union(content.codes) : valueType(content.type);
    case "choice":
      return content.types.length === 0
        ? clientType("AnyValue")
        : union(content.types.map((type) => record([[valueKey(type), valueType(type)]])));
    case "resource":
      if (content.guards.length === 0)
        return direction === "input" ? runtimeType("AnyResource") : fhirType("FhirResource");
      return union(
        content.guards.map((guard) =>
          direction === "input" && guard.base === guard ? fhirType(guard.type) : scope.type(guard),
        ),
      );
  }
}

function valueType(type: string): Code | Ref {
  const json = jsonTypeOf(valueKey(type));
  return json === "object" ? fhirType(type) : identifier(json);
}

function operationEntry(
  scope: ClientScope,
  { expectation, item }: Declared<Operation>,
  level: OperationLevel,
): Code {
  const { signature } = item;
  const isWrapped = signature && signature.output.length > 0 && !loneReturn(signature.output);
  return record({
    code: item.code,
    expectation,
    definition: item.url,
    level: level === "type" ? undefined : level,
    affectsState: signature?.affectsState || undefined,
    input: signature && parameterTable(scope, signature.input, "input"),
    output: signature && parameterTable(scope, signature.output, "output"),
    outputGuard: isWrapped ? scope.value(scope.links.models.type("Parameters")) : undefined,
  });
}

function parameterTable(scope: ClientScope, parameters: readonly Parameter[], direction: Direction): Code {
  const entry = ({ min, max, content }: Parameter): Code =>
    record({
      min: min || undefined,
      max: max === 1 ? undefined : max,
      ...(content.kind === "parts" && { parts: parameterTable(scope, content.parts, direction) }),
      ...(content.kind === "value" && {
        type: valueKey(content.type),
        codes: content.codes && array(content.codes),
      }),
      ...(content.kind === "choice" &&
        content.types.length > 0 && { choice: array(content.types.map(valueKey)) }),
      ...(content.kind === "resource" && {
        resource: array(content.types),
        guards:
          direction === "output" && content.guards.length > 0
            ? array(content.guards.map((guard) => scope.value(guard)))
            : undefined,
      }),
    });
  return record(parameters.map((parameter) => [parameter.name, entry(parameter)] as const));
}
