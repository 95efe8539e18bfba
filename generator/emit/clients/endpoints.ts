// The interfaces of a client: one property for each thing that its statement declares.
import type { Declarations } from "../../capabilities/expectations.js";
import {
  guardsOf,
  type Endpoint,
  type ResourceEndpoint,
  type Statement,
} from "../../capabilities/statements.js";
import { code, doc, join, type Code, type Fragment } from "../../code/code.js";
import { memoize } from "../../common/lazy.js";
import { upperFirst } from "../../model/naming/identifiers.js";
import { INTERACTIONS } from "../../runtime/clients.js";
import { fhirType } from "../links.js";
import { union } from "../types/type-of.js";
import { clientType, expected, property, type ClientScope } from "./scope.js";

type Interaction = keyof typeof INTERACTIONS;

function generic(name: string, ...parameters: Fragment[]): Code {
  return code`${clientType(name)}<${join(parameters)}>`;
}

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
  endpoint: Endpoint,
  types: MethodTypes,
): Code[] {
  const { Resource, Criteria, Input } = types;
  return methods(endpoint, {
    read: () => generic("Read", Resource()),
    vread: () => generic("VersionRead", Resource()),
    create: () => generic("Create", Resource(), Input()),
    update: () => generic("Update", Resource(), Input()),
    patch: () => generic("Patch", Resource()),
    delete: () => clientType("Delete"),
    "history-instance": () => generic("InstanceHistory", Resource()),
    "history-type": () => generic("History", Resource()),
    "search-type": () => generic("Search", Resource(), Criteria(), anyResult(scope, statement)),
  });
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

function interactionsKey({ interactions }: Endpoint): string {
  return JSON.stringify(interactions.allowed.map((declared) => JSON.stringify(declared)).sort());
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

/** Without an endpoint: for a search of the whole server. The system's parameters apply to every resource. */
function searchType(scope: ClientScope, statement: Statement, endpoint?: ResourceEndpoint): Code {
  const { system } = statement;
  const parameters = new Map(
    [...system.parameters.allowed, ...(endpoint?.parameters.allowed ?? [])].map((declared) => [
      declared.name,
      declared,
    ]),
  );
  const properties = [
    ...[...parameters.values()].map(({ name, expectation, item }) =>
      property(
        name,
        clientType(`${upperFirst(item.kind)}Parameter`),
        [
          expected(
            expectation,
            isBoilerplate(statement, item.documentation) ? undefined : item.documentation,
          ),
        ],
        true,
      ),
    ),
    endpoint && includeProperty("_include", endpoint.includes),
    endpoint && includeProperty("_revinclude", endpoint.revIncludes),
  ].filter((item) => item !== undefined);
  if (properties.length === 0) return code`${clientType("SearchControls")}`;
  const subject = endpoint?.base.type ?? "System";
  const combinations = endpoint && itemized(endpoint.combinations);
  const docs = doc(`The search parameters of ${subject}.`, combinations && `In combination: ${combinations}`);
  const controls = generic("SearchControls", union([...parameters.keys()]));
  return scope.declare(
    `search ${subject}`,
    `${subject}Search`,
    (name) => code`${docs}export interface ${name} extends ${controls} {\n${properties}\n}`,
  );
}

const MAX_REPEATS = 5;

const documentationIn = memoize(({ resources }: Statement) =>
  resources.flatMap(({ item }) => item.parameters.allowed.map((parameter) => parameter.item.documentation)),
);

/** What a statement says of many parameters alike says nothing of any one. */
function isBoilerplate(statement: Statement, documentation: string | undefined): boolean {
  return documentationIn(statement).filter((other) => other === documentation).length > MAX_REPEATS;
}

function includeProperty(name: string, includes: Declarations): Code | undefined {
  const values = includes.allowed.map((include) => include.name);
  if (values.length === 0) return undefined;
  const wildcard = values.includes("*") ? [code`\`\${string}:\${string}\``] : [];
  return property(
    name,
    code`${generic("AnyOf", union([...values, ...wildcard]))} | undefined`,
    [itemized(includes)],
    true,
  );
}

/** Like `SHALL a, b. MAY c.` */
function itemized<Item>(declarations: Declarations<Item>): string {
  return byExpectation(declarations)
    .map(([expectation, names]) => `${expectation} ${names.join(", ")}.`)
    .join(" ");
}

export function byExpectation<Item>({ allowed }: Declarations<Item>): [string, string[]][] {
  return ["SHALL", "SHOULD", "MAY"].flatMap((level) => {
    const names = allowed.filter(({ expectation }) => expectation === level).map(({ name }) => name);
    return names.length > 0 ? [[level, names]] : [];
  });
}
