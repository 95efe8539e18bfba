import type { Declarations, Declared } from "../../capabilities/expectations.js";
import {
  guardsOf,
  type Endpoint,
  type ResourceEndpoint,
  type Statement,
} from "../../capabilities/statements.js";
import { array, code, doc, identifier, record, Ref, type Code, type Fragment } from "../../code/code.js";
import { textsAt } from "../../common/json.js";
import type { Links } from "../links.js";
import type { ModuleSource } from "../print.js";
import { resourceMethods, systemMethods } from "./endpoints.js";
import { emitOperations } from "./operations.js";
import { byExpectation, CLIENT_RUNTIME, ClientScope, clientType, property, summary } from "./scope.js";

const SHARED = code`export { FhirError, includedIn, InvalidResultError, targetOf } from ${CLIENT_RUNTIME};`;

/** The values that a client's module has besides the statement's own. */
export const FIXED_NAMES = [
  "table",
  "createClient",
  "checkCapabilities",
  "FhirError",
  "InvalidResultError",
  "includedIn",
  "targetOf",
];

/** A statement's module: the interfaces of its client, and the table from which the runtime makes that. */
export function clientModule(links: Links, name: string, statement: Statement): ModuleSource {
  const scope = new ClientScope(links, [name, ...FIXED_NAMES]);
  const { resource } = statement.source;
  const resources = statement.resources.map((declared) => emitResource(scope, statement, declared));
  const operations = emitOperations(scope, statement.system, true);
  const properties = [
    ...resources.flatMap((emitted) => emitted.property ?? []),
    ...systemMethods(scope, statement),
    ...operations.properties,
  ];
  const table = record({
    url: resource.url,
    formats: grouped(statement.formats),
    ...endpointTable(statement.system, operations.table),
    resources: resources.length > 0 ? record(resources.map(({ entry }) => entry)) : undefined,
  });

  const self = identifier(name);
  const [title = name] = textsAt(resource, "title");
  const about = [summary(textsAt(resource, "description")[0]), `Defined by ${resource.url}`];
  const statements = [
    SHARED,
    properties.length > 0
      ? code`${doc(`A client for ${title}.`, ...about)}export interface ${self} {\n${properties}\n}`
      : code`${doc(`${title} declares no RESTful interactions.`, ...about)}export type ${self} = Record<never, never>;`,
    ...scope.statements,
    code`const table: ${clientType("CapabilityTable")} = ${table};`,
    code`${doc(`${title}.`, ...about)}export const ${self}: ${clientType("Capabilities")}<${self}> = /* @__PURE__ */ ${new Ref("defineCapabilities", CLIENT_RUNTIME)}(table);`,
    code`${doc(`A client with the interactions and operations of ${title}, and no others.`)}export function createClient(options: ${clientType("ClientOptions")}): ${self} {
      return ${self}.client(options);
    }`,
    code`${doc(`The SHALL and SHOULD items of ${title} that a server's own statement lacks.`)}export function checkCapabilities(metadata: unknown): ${clientType("MissingCapability")}[] {
      return ${self}.checkCapabilities(metadata);
    }`,
  ];
  return { path: name, declared: scope.declared, body: { statements } };
}

/** The module `clients`, which has every statement of a package. */
export function clientsIndex(names: readonly string[]): ModuleSource {
  const lines = names.toSorted().map((name) => code`export { ${identifier(name)} } from ${`./${name}.js`};`);
  return { path: "clients", declared: [], body: { statements: [code`${[SHARED, ...lines]}`] } };
}

function emitResource(
  scope: ClientScope,
  statement: Statement,
  { name: type, expectation, item: endpoint }: Declared<ResourceEndpoint>,
): { property: Code | undefined; entry: readonly [string, Code] } {
  const operations = emitOperations(scope, endpoint, false);
  const { own, shared } = resourceMethods(scope, statement, endpoint);
  const properties = [...own, ...operations.properties];
  const missing = endpoint.profiles.allowed.filter(({ item }) => !item).map(({ name }) => name);
  const docs = [
    `${expectation}.`,
    missing.length > 0 ? `Not available, and so not checked: ${missing.join(", ")}` : undefined,
  ];
  const declare = (name: Code): Code =>
    code`${doc(`The interactions and operations on ${type}.`)}export interface ${name} ${shared && code`extends ${shared} `}{\n${properties}\n}`;
  const methods =
    properties.length > 0 ? scope.declare(`endpoint ${type}`, `${type}Endpoint`, declare) : shared;
  const entry = record({
    expectation,
    guards: array(guardsOf(endpoint).map((guard) => scope.value(guard))),
    profiles: grouped(endpoint.profiles),
    conditional: grouped(endpoint.conditional),
    versionedUpdate: endpoint.versionedUpdate || undefined,
    includes: grouped(endpoint.includes),
    revIncludes: grouped(endpoint.revIncludes),
    ...endpointTable(endpoint, operations.table),
  });
  return {
    property: methods && property(type, methods, docs),
    entry: [type, entry],
  };
}

function endpointTable(
  { interactions, parameters }: Endpoint,
  operations: Code | undefined,
): Record<string, Fragment> {
  const entries = parameters.allowed.map(
    ({ name, expectation, item }) => [name, array([item.kind, expectation])] as const,
  );
  return {
    interactions: grouped(interactions),
    parameters: entries.length > 0 ? record(entries) : undefined,
    operations,
  };
}

function grouped<Item>(declarations: Declarations<Item>): Code | undefined {
  const groups = byExpectation(declarations).map(
    ([expectation, names]) => [expectation, array(names)] as const,
  );
  return groups.length > 0 ? record(groups) : undefined;
}
