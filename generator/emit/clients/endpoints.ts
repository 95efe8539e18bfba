// The interfaces of a client: one property for each thing that its statement declares.
import {
  guardsOf,
  type Endpoint,
  type ResourceEndpoint,
  type Statement,
} from "../../capabilities/statements.js";
import { code, doc, join, type Code, type Fragment } from "../../code/code.js";
import { INTERACTIONS } from "../../runtime/clients.js";
import { fhirType } from "../links.js";
import { union } from "../types/type-of.js";
import { clientType, expected, generic, property, type ClientScope } from "./scope.js";
import { searchType } from "./searches.js";

type Interaction = keyof typeof INTERACTIONS;

/** `types` has a function for each interaction, so that nothing is declared for those that are not there. */
function methods({ interactions }: Endpoint, types: Partial<Record<Interaction, () => Fragment>>): Code[] {
  return interactions.allowed.map(({ name, expectation, item }) =>
    property(INTERACTIONS[name as Interaction][0], types[name as Interaction]?.(), [
      expected(expectation, item),
    ]),
  );
}

/** The types that a resource's methods are made of. Each is worked out only if a method needs it. */
type MethodTypes = Record<"Resource" | "Criteria" | "Input", () => Fragment>;

function methodsOver(
  scope: ClientScope,
  statement: Statement,
  endpoint: ResourceEndpoint,
  types: MethodTypes,
): Code[] {
  const { Resource, Criteria, Input } = types;
  const conditionals = conditionalsOf(endpoint);
  const write = (name: "Create" | "Update"): Code =>
    conditionals.includes(name.toLowerCase())
      ? generic(name, Resource(), Input() ?? Resource(), Criteria())
      : generic(name, Resource(), Input());
  return methods(endpoint, {
    read: () => generic("Read", Resource()),
    vread: () => generic("VersionRead", Resource()),
    create: () => write("Create"),
    update: () => write("Update"),
    patch: () => generic("Patch", Resource()),
    delete: () =>
      conditionals.includes("delete") ? generic("ConditionalDelete", Criteria()) : clientType("Delete"),
    "history-instance": () => generic("InstanceHistory", Resource()),
    "history-type": () => generic("History", Resource()),
    "search-type": () => generic("Search", Resource(), Criteria(), anyResult(scope, statement)),
  });
}

/** Few statements speak of conditional writes, so a client has them unless they are ruled out. */
function conditionalsOf(endpoint: ResourceEndpoint): string[] {
  return ["create", "update", "delete"].filter((write) => !endpoint.unconditional.has(write));
}

/** Large statements give most resources the same interactions. Those are declared once, as `shared`. */
export function resourceMethods(
  scope: ClientScope,
  statement: Statement,
  endpoint: ResourceEndpoint,
): { own: Code[]; shared: Code | undefined } {
  const { base } = endpoint;
  const types: MethodTypes = {
    Resource: () => resultType(scope, endpoint),
    Criteria: () => searchType(scope, statement, endpoint),
    // R4's own guard promises more than an app should have to prove of what it sends.
    Input: () => (guardsOf(endpoint).includes(base) ? fhirType(base.type) : undefined),
  };
  const key = interactionsKey(endpoint);
  const sharers = statement.resources.filter(({ item }) => interactionsKey(item) === key);
  const codes = endpoint.interactions.allowed.map(({ name }) => name);
  const usesAllTypes = codes.includes("search-type") && codes.some((name) => /^(create|update)$/.test(name));
  if (sharers.length < 2 || !usesAllTypes)
    return { own: methodsOver(scope, statement, endpoint, types), shared: undefined };

  const shared = scope.declare(key, "CommonInteractions", (name) => {
    const properties = methodsOver(scope, statement, endpoint, {
      Resource: () => code`Resource`,
      Criteria: () => code`Criteria`,
      Input: () => code`Input`,
    });
    return code`${doc(`The interactions that ${sharers.length} types of resource have in common.`)}export interface ${name}<Resource, Criteria, Input = Resource> {\n${properties}\n}`;
  });
  return { own: [], shared: code`${shared}<${join([types.Resource(), types.Criteria(), types.Input()])}>` };
}

function interactionsKey(endpoint: ResourceEndpoint): string {
  const interactions = endpoint.interactions.allowed.map((declared) => JSON.stringify(declared)).sort();
  return JSON.stringify([interactions, conditionalsOf(endpoint)]);
}

export function systemMethods(scope: ClientScope, statement: Statement): Code[] {
  const result = (): Code => anyResult(scope, statement);
  return methods(statement.system, {
    capabilities: () => clientType("ReadCapabilities"),
    transaction: () => clientType("Submit"),
    batch: () => clientType("Submit"),
    "history-system": () => generic("History", result()),
    "search-system": () => generic("Search", result(), searchType(scope, statement), result()),
  });
}

function resultType(scope: ClientScope, endpoint: ResourceEndpoint): Code {
  const types = guardsOf(endpoint).map((guard) => scope.type(guard));
  if (types.length === 1) return union(types);
  const { type } = endpoint.base;
  return scope.declare(
    `result ${type}`,
    `${type}Result`,
    (name) =>
      code`${doc(`The profiles that are declared for ${type}.`)}export type ${name} = ${union(types)};`,
  );
}

function anyResult(scope: ClientScope, { resources }: Statement): Code {
  if (resources.length === 0) return code`${fhirType("FhirResource")}`;
  return scope.declare("any result", "AnyResult", (name) => {
    const declared = union(resources.map(({ item }) => resultType(scope, item)));
    return code`${doc("Any resource that a search may bring along.")}export type ${name} = ${generic("OrUndeclared", declared)};`;
  });
}
