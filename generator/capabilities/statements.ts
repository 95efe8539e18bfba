import { compareText, textsAt, valuesAt } from "../common/json.js";
import type { Models } from "../model/models.js";
import type { Structure } from "../model/types.js";
import { includeName, type SearchKind } from "../runtime/clients.js";
import {
  Declarations,
  extensionsOf,
  stanceOf,
  stronger,
  textsWithStance,
  weaker,
  type Declared,
  type Expectation,
  type Stance,
} from "./expectations.js";
import { contributionsTo, type Contribution, type StatementSource } from "./imports.js";
import { guardsIn, operationOf, profileAt, resourceNamed, type Operation } from "./operations.js";
import { targetsOf } from "./targets.js";

export interface SearchParameter {
  readonly kind: SearchKind;
  /** For a reference: the types of resource that it is known to point to. */
  readonly targets: readonly string[];
  readonly documentation: string | undefined;
}

/** What the server as a whole and each type of resource have in common. */
export interface Endpoint {
  /** With their documentation. */
  readonly interactions: Declarations<string | undefined>;
  readonly parameters: Declarations<SearchParameter>;
  readonly operations: Declarations<Operation>;
}

export interface ResourceEndpoint extends Endpoint {
  readonly base: Structure;
  /** By canonical. Undefined where the profile is not available. */
  readonly profiles: Declarations<Structure | undefined>;
  readonly includes: Declarations;
  readonly revIncludes: Declarations;
  /** The search parameters that are to work together, as `a + b`. */
  readonly combinations: Declarations;
  /** The writes that are wanted in their conditional form too. */
  readonly conditional: Declarations;
  /** Those whose conditional form the nearest statement that speaks of it rules out. */
  readonly unconditional: Set<string>;
  versionedUpdate: boolean;
}

/** A CapabilityStatement, with its imports merged in. */
export interface Statement {
  readonly source: StatementSource;
  readonly formats: Declarations;
  readonly system: Endpoint;
  /** Sorted by type. */
  readonly resources: readonly Declared<ResourceEndpoint>[];
}

const RESOURCE_INTERACTIONS =
  "read vread update patch delete history-instance history-type create search-type".split(" ");
const SYSTEM_INTERACTIONS = "transaction batch search-system history-system".split(" ");
const KINDS = "number date string token reference composite quantity uri special".split(" ") as SearchKind[];
/** Statements list these among their search parameters, but they have rules of their own. */
const CONTROLS = ["_count", "_sort", "_total", "_include", "_revinclude"];

/** One `rest` entry, or one of its resources, as it is being read. */
interface Reading extends Contribution {
  readonly models: Models;
  /** Names the place in warnings. */
  readonly place: string;
  /** The expectation of an item that states this one, or none. */
  readonly resolve: (stated: Stance | undefined) => Stance;
}

/** Undefined, with a warning, for a statement that cannot be read. A faulty item is a warning, and left out. */
export function statementOf(models: Models, source: StatementSource): Statement | undefined {
  const contributions = contributionsTo(models, source);
  if (contributions.length === 0) return undefined;
  const formats = new Declarations();
  const system = emptyEndpoint();
  const resources = new Declarations<ResourceEndpoint>();
  for (const contribution of contributions) {
    const resolve = (stated: Stance = "SHALL"): Stance => weaker(stated, contribution.limit);
    const reading = { ...contribution, models, place: "the system", resolve };
    // Every statement has to list a format, so one without an expectation asks for nothing.
    for (const [format, stance] of textsWithStance(contribution.source.resource, "format"))
      if (stance) formats.add(format, resolve(stance), undefined);
    for (const rest of contribution.rests) {
      system.interactions.add("capabilities", "SHALL", undefined);
      readEndpoint(reading, rest, system, SYSTEM_INTERACTIONS);
      for (const element of valuesAt(rest, "resource")) readResource(reading, element, resources, system);
      for (const [operation, stance] of operationsIn(reading, rest)) {
        const homes = homesOf(models, operation, stance, resources);
        for (const home of homes.length > 0 ? homes : [system])
          home.operations.add(operation.code, stance, operation);
      }
    }
  }
  return {
    source,
    formats,
    system,
    resources: resources.allowed.sort((a, b) => compareText(a.name, b.name)),
  };
}

/** The profiles of which a result must meet one: the base resource where none is declared or available. */
export function guardsOf({ profiles, base }: ResourceEndpoint): Structure[] {
  const available = new Set(profiles.allowed.flatMap(({ item }) => item ?? []));
  return available.size > 0 ? [...available] : [base];
}

/** Every definition that a statement's client imports. */
export function structuresIn({ system, resources }: Statement): Structure[] {
  const endpoints = resources.map(({ item }) => item);
  const signatures = [system, ...endpoints].flatMap(({ operations }) =>
    operations.allowed.flatMap(({ item }) => item.signature ?? []),
  );
  return [
    ...endpoints.flatMap(guardsOf),
    ...signatures.flatMap(({ input, output }) => guardsIn([...input, ...output])),
  ];
}

function emptyEndpoint(): Endpoint {
  return { interactions: new Declarations(), parameters: new Declarations(), operations: new Declarations() };
}

function emptyResource(base: Structure): ResourceEndpoint {
  return {
    ...emptyEndpoint(),
    base,
    profiles: new Declarations(),
    includes: new Declarations(),
    revIncludes: new Declarations(),
    combinations: new Declarations(),
    conditional: new Declarations(),
    unconditional: new Set(),
    versionedUpdate: false,
  };
}

function readEndpoint(
  reading: Reading,
  element: unknown,
  endpoint: Endpoint,
  codes: readonly string[],
): void {
  const { models, source, place, warn, resolve } = reading;
  for (const interaction of valuesAt(element, "interaction")) {
    const [code = ""] = textsAt(interaction, "code");
    const [documentation] = textsAt(interaction, "documentation");
    if (codes.includes(code)) endpoint.interactions.add(code, resolve(stanceOf(interaction)), documentation);
    else warn(`"${code}" is no interaction on ${place}, and is skipped.`);
  }
  for (const parameter of valuesAt(element, "searchParam")) {
    const [name = ""] = textsAt(parameter, "name");
    if (CONTROLS.includes(name)) continue;
    const [url = ""] = textsAt(parameter, "definition");
    const definition = models.library.resolve("SearchParameter", url, source.package)?.resource;
    const type = textsAt(parameter, "type")[0] ?? definition?.type;
    // One of the type `resource` is searched by chaining, as a reference is.
    const kind = type === "resource" ? "reference" : KINDS.find((candidate) => candidate === type);
    const [documentation] = textsAt(parameter, "documentation");
    const targets = kind === "reference" ? targetsOf(definition, place, name, models.library.core) : [];
    if (kind && /^[A-Za-z_][\w.:-]*$/.test(name) && !(name in Object.prototype))
      endpoint.parameters.add(name, resolve(stanceOf(parameter)), { kind, targets, documentation });
    else warn(`the search parameter "${name}" on ${place} has no usable name or type, and is skipped.`);
  }
}

function readResource(
  outer: Reading,
  element: unknown,
  resources: Declarations<ResourceEndpoint>,
  system: Endpoint,
): void {
  const { models, source, warn } = outer;
  const [type = ""] = textsAt(element, "type");
  const base = resourceNamed(models, type);
  if (!base)
    return warn(
      `"${type}" is no type of resource in ${models.library.core.fhirVersion.name}, and is skipped.`,
    );
  const stance = outer.resolve(stanceOf(element) ?? impliedStance(element));
  const endpoint = resources.add(type, stance, emptyResource(base));
  if (stance === "NOT") return;
  const resolve = (stated: Stance | undefined): Stance => outer.resolve(stated ?? stance);
  const reading = { ...outer, place: type, resolve };

  readEndpoint(reading, element, endpoint, RESOURCE_INTERACTIONS);
  readCombinations(reading, element, endpoint);
  readConditionals(reading, element, endpoint);
  endpoint.versionedUpdate ||= textsAt(element, "versioning")[0] === "versioned-update";
  for (const [url, stated] of ["profile", "supportedProfile"].flatMap((key) =>
    textsWithStance(element, key),
  )) {
    const profile = profileAt(models, url, source.package);
    if (profile && profile.type !== type) warn(`${url} is no profile of ${type}, and is skipped.`);
    // To name the base resource as a profile says nothing.
    else if (profile !== base) endpoint.profiles.add(url, resolve(stated), profile);
  }
  for (const [name, stated] of textsWithStance(element, "searchInclude"))
    endpoint.includes.add(includeName(name, type), resolve(stated), undefined);
  for (const [name, stated] of textsWithStance(element, "searchRevInclude"))
    endpoint.revIncludes.add(includeName(name, type), resolve(stated), undefined);
  for (const [operation, stated] of operationsIn(reading, element)) {
    const { signature } = operation;
    const isSystem = signature?.onSystem && !signature.onType && !signature.onInstance;
    (isSystem ? system : endpoint).operations.add(operation.code, stated, operation);
  }
}

const CONDITIONALS = {
  create: "conditionalCreate",
  update: "conditionalUpdate",
  delete: "conditionalDelete",
};

function readConditionals(
  { resolve }: Reading,
  element: unknown,
  { conditional, unconditional }: ResourceEndpoint,
): void {
  for (const [write, key] of Object.entries(CONDITIONALS)) {
    const [value] = valuesAt(element, key);
    if (value === undefined) continue;
    const isDenied = ["false", "not-supported"].includes(String(value));
    conditional.add(write, isDenied ? "NOT" : resolve(stanceOf(valuesAt(element, `_${key}`)[0])), undefined);
    if (!conditional.allowed.some(({ name }) => name === write)) unconditional.add(write);
  }
}

/** A resource with no expectation of its own is wanted as firmly as the most wanted thing to do with it. */
function impliedStance(element: unknown): Expectation {
  const stances = ["interaction", "operation"].flatMap((key) => valuesAt(element, key)).map(stanceOf);
  return stances.length === 0
    ? "SHALL"
    : stances.reduce<Expectation>(
        (most, stance = "SHALL") => (stance === "NOT" ? most : stronger(most, stance)),
        "MAY",
      );
}

/** US Core marks as MAY the parameters that are required only in combination. A server needs them all the same. */
function readCombinations({ resolve }: Reading, element: unknown, endpoint: ResourceEndpoint): void {
  for (const combination of extensionsOf(element, "capabilitystatement-search-parameter-combination")) {
    const stance = resolve(stanceOf(combination));
    const names = valuesAt(combination, "extension")
      .filter((part) => textsAt(part, "url")[0] === "required")
      .flatMap((part) => textsAt(part, "valueString"));
    if (names.length > 0) endpoint.combinations.add(names.join(" + "), stance, undefined);
    for (const name of names) {
      const parameter = endpoint.parameters.get(name);
      if (parameter) endpoint.parameters.add(name, stance, parameter);
    }
  }
}

function operationsIn(
  { models, source, place, warn, resolve }: Reading,
  element: unknown,
): [Operation, Stance][] {
  return valuesAt(element, "operation").flatMap((declaration) => {
    const operation = operationOf(models, declaration, source.package);
    if (operation) return [[operation, resolve(stanceOf(declaration))]];
    const [name = ""] = textsAt(declaration, "name");
    warn(`the operation "${name}" on ${place} is a named query or has no usable code, and is skipped.`);
    return [];
  });
}

/** Statements list under the system operations that, by their definition, are invoked on a type of resource. */
function homesOf(
  models: Models,
  { signature }: Operation,
  stance: Stance,
  resources: Declarations<ResourceEndpoint>,
): Endpoint[] {
  if (!signature || signature.onSystem) return [];
  if (signature.resources.includes("Resource")) return resources.allowed.map(({ item }) => item);
  return signature.resources.flatMap((type) => {
    const base = resourceNamed(models, type);
    return base ? [resources.add(type, stance === "NOT" ? "MAY" : stance, emptyResource(base))] : [];
  });
}
