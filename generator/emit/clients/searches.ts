// The types of a client's searches: a property for each parameter that its statement declares.
import type { Declarations, Declared } from "../../capabilities/expectations.js";
import type { ResourceEndpoint, SearchParameter, Statement } from "../../capabilities/statements.js";
import { code, doc, type Code, type Fragment } from "../../code/code.js";
import { memoize } from "../../common/lazy.js";
import { upperFirst } from "../../model/naming/identifiers.js";
import { union } from "../types/type-of.js";
import { byExpectation, clientType, expected, generic, property, type ClientScope } from "./scope.js";

/** The system's parameters apply to every resource. */
function parametersOf({ system }: Statement, endpoint?: ResourceEndpoint): Declared<SearchParameter>[] {
  const all = [...system.parameters.allowed, ...(endpoint?.parameters.allowed ?? [])];
  return [...new Map(all.map((declared) => [declared.name, declared])).values()];
}

/** Without an endpoint: for a search of the whole server. */
export function searchType(scope: ClientScope, statement: Statement, endpoint?: ResourceEndpoint): Code {
  const parameters = parametersOf(statement, endpoint);
  const hasIncludes = endpoint && INCLUDES.some(([, key]) => endpoint[key].allowed.length > 0);
  if (parameters.length === 0 && !hasIncludes) return code`${clientType("SearchControls")}`;
  const subject = endpoint?.base.type ?? "System";
  // Chains lead back to this type, so its properties are worked out once it has its name.
  return scope.declare(`search ${subject}`, `${subject}Search`, (self) => {
    const properties = [
      ...parameters.map(({ name, expectation, item }) => {
        const documentation = isBoilerplate(statement, item.documentation) ? undefined : item.documentation;
        return property(
          name,
          parameterType(scope, statement, item),
          [expected(expectation, documentation)],
          true,
        );
      }),
      ...(hasIncludes ? includeProperties(scope, statement, endpoint) : []),
    ];
    const combinations = endpoint && itemized(endpoint.combinations);
    const docs = doc(
      `The search parameters of ${subject}.`,
      combinations && `In combination: ${combinations}`,
    );
    const controls = generic("SearchControls", union(parameters.map(({ name }) => name)));
    return code`${docs}export interface ${self} extends ${controls} {\n${properties}\n}`;
  });
}

/** The resources at which a chain can end: those that something points to, and that have parameters. */
const chainTargets = memoize((statement: Statement) => {
  const endpoints = [statement.system, ...statement.resources.map(({ item }) => item)];
  const targets = new Set(
    endpoints.flatMap(({ parameters }) => parameters.allowed.flatMap(({ item }) => item.targets)),
  );
  return statement.resources.filter(
    ({ name, item }) =>
      (targets.has(name) || targets.has("Resource")) && parametersOf(statement, item).length > 0,
  );
});

function parameterType(
  scope: ClientScope,
  statement: Statement,
  { kind, targets }: SearchParameter,
): Fragment {
  const all = chainTargets(statement);
  const types = all
    .map(({ name }) => name)
    .filter((name) => targets.includes(name) || targets.includes("Resource"));
  if (types.length === 0) return clientType(`${upperFirst(kind)}Parameter`);
  const searches = scope.declare("chain targets", "ChainTargets", (self) => {
    const properties = all.map(({ name, item }) => property(name, searchType(scope, statement, item), []));
    return code`${doc("The search parameters of each type of resource that a chain can lead to.")}export interface ${self} {\n${properties}\n}`;
  });
  return generic(
    "ChainedParameter",
    searches,
    types.length > MAX_NAMED && types.length === all.length ? undefined : union(types),
  );
}

/** A parameter that may point to anything does not list its targets. */
const MAX_NAMED = 5;

const MAX_REPEATS = 5;

const documentationIn = memoize(({ resources }: Statement) =>
  resources.flatMap(({ item }) => item.parameters.allowed.map((parameter) => parameter.item.documentation)),
);

/** What a statement says of many parameters alike says nothing of any one. */
function isBoilerplate(statement: Statement, documentation: string | undefined): boolean {
  return documentationIn(statement).filter((other) => other === documentation).length > MAX_REPEATS;
}

const INCLUDES = [
  ["_include", "includes", "AnyInclude"],
  ["_revinclude", "revIncludes", "AnyRevInclude"],
] as const;

/** `_include` and `_revinclude`, and their `:iterate` forms, which start from any type that was included. */
function includeProperties(scope: ClientScope, statement: Statement, endpoint: ResourceEndpoint): Code[] {
  const optional = (name: string, values: Fragment, about: string): Code =>
    property(name, code`${generic("AnyOf", values)} | undefined`, [about], true);
  return INCLUDES.flatMap(([name, key, wish]) => {
    const anywhere = statement.resources.flatMap(({ item }) => item[key].allowed);
    if (anywhere.length === 0) return [];
    const any = scope.declare(
      name,
      wish,
      (self) =>
        code`${doc(`Every ${name} that is declared for some type of resource.`)}export type ${self} = ${includeValues(anywhere)};`,
    );
    const own = endpoint[key].allowed;
    return [
      ...(own.length > 0 ? [optional(name, includeValues(own), itemized(endpoint[key]))] : []),
      optional(`${name}:iterate`, any, `As ${name}, but it applies to included resources too.`),
    ];
  });
}

function includeValues(includes: readonly Declared<undefined>[]): Code {
  const values = new Set(includes.map(({ name }) => name));
  const wildcard = values.has("*") ? [code`\`\${string}:\${string}\``] : [];
  return union([...values, ...wildcard]);
}

/** Like `SHALL a, b. MAY c.` */
function itemized<Item>(declarations: Declarations<Item>): string {
  return byExpectation(declarations)
    .map(([expectation, names]) => `${expectation} ${names.join(", ")}.`)
    .join(" ");
}
