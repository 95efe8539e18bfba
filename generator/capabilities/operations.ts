import { textsAt, valuesAt } from "../common/json.js";
import type { Definition, FhirPackage } from "../load/library.js";
import type { Models } from "../model/models.js";
import { upperFirst } from "../model/naming/identifiers.js";
import type { Structure } from "../model/types.js";
import { conceptsOf, hasUnion } from "../model/value-sets.js";
import { extensionsOf } from "./expectations.js";

/** An operation that a statement declares. */
export interface Operation {
  /** As it stands in the URL, without the `$`. */
  readonly code: string;
  readonly url: string | undefined;
  readonly documentation: string | undefined;
  /** Undefined where the OperationDefinition is not available. */
  readonly signature: Signature | undefined;
}

export interface Signature {
  readonly affectsState: boolean;
  readonly onSystem: boolean;
  readonly onType: boolean;
  readonly onInstance: boolean;
  readonly resources: readonly string[];
  readonly input: readonly Parameter[];
  readonly output: readonly Parameter[];
}

export interface Parameter {
  readonly name: string;
  readonly min: number;
  /** `Infinity` for `*`. */
  readonly max: number;
  readonly documentation: string | undefined;
  readonly content:
    | { readonly kind: "parts"; readonly parts: readonly Parameter[] }
    | { readonly kind: "value"; readonly type: string; readonly codes: readonly string[] | undefined }
    /** `guards` has, for each type, its profiles or else itself. With no types, any resource will do. */
    | { readonly kind: "resource"; readonly types: readonly string[]; readonly guards: readonly Structure[] }
    /** With no types, anything will do. */
    | { readonly kind: "choice"; readonly types: readonly string[] };
}

/** Above this, codes make a signature hard to read, and the type is `string`. */
const MAX_CODES = 100;

/** Undefined if there is no telling what to put in the URL. */
export function operationOf(models: Models, declaration: unknown, from: FhirPackage): Operation | undefined {
  const [url] = textsAt(declaration, "definition");
  const definition = url === undefined ? undefined : models.resolve("OperationDefinition", url, from);
  const name = textsAt(declaration, "name")[0]?.replace(/^\$/, "");
  // A statement may rename an operation, but many put a title there: "Claim Inquiry", "ClaimInquiry".
  const code = [
    name === name?.toLowerCase() ? name : undefined,
    textsAt(definition?.resource, "code")[0]?.replace(/^\$/, ""),
    name,
    url?.replace(/^.*\/([A-Z][A-Za-z]+-)?|\|.*/g, ""),
  ].find((candidate) => candidate !== undefined && /^\w[\w.-]*$/.test(candidate));
  if (code === undefined || definition?.resource.kind === "query") return undefined;
  const [documentation] = [
    ...textsAt(declaration, "documentation"),
    ...textsAt(definition?.resource, "description"),
  ];
  return { code, url, documentation, signature: definition && signatureOf(models, definition) };
}

function signatureOf(
  models: Models,
  { resource, package: from }: Definition<"OperationDefinition">,
): Signature {
  const parameters = (use: string): Parameter[] =>
    parametersOf(
      models,
      valuesAt(resource, "parameter").filter((parameter) => textsAt(parameter, "use")[0] === use),
      from,
    );
  return {
    affectsState: resource.affectsState === true,
    onSystem: resource.system === true,
    onType: resource.type === true,
    onInstance: resource.instance === true,
    resources: textsAt(resource, "resource"),
    input: parameters("in"),
    output: parameters("out"),
  };
}

function parametersOf(models: Models, declarations: readonly unknown[], from: FhirPackage): Parameter[] {
  const byName = new Map<string, Parameter>();
  for (const declaration of declarations) {
    const [name] = textsAt(declaration, "name");
    const count = (key: string): number => Number(valuesAt(declaration, key)[0] ?? NaN);
    const max = valuesAt(declaration, "max")[0] === "*" ? Infinity : count("max") >= 0 ? count("max") : 1;
    if (name === undefined || max === 0) continue;
    const parameter: Parameter = {
      name,
      min: count("min") > 0 ? Math.min(count("min"), max) : 0,
      max,
      documentation: textsAt(declaration, "documentation")[0],
      content: contentOf(models, declaration, from),
    };
    // Some definitions give a name twice, once for each type that it may have.
    const twin = byName.get(name);
    const both = {
      min: 0,
      max: Math.max(max, twin?.max ?? 0),
      content: { kind: "choice", types: [] },
    } as const;
    byName.set(name, twin ? { ...twin, ...both } : parameter);
  }
  return [...byName.values()];
}

function contentOf(models: Models, declaration: unknown, from: FhirPackage): Parameter["content"] {
  const parts = parametersOf(models, valuesAt(declaration, "part"), from);
  if (parts.length > 0) return { kind: "parts", parts };
  const allowed = extensionsOf(declaration, "operationdefinition-allowed-type").flatMap((extension) =>
    [...textsAt(extension, "valueUri"), ...textsAt(extension, "valueCode")].map((uri) =>
      uri.replace(/.*\//, ""),
    ),
  );
  allowed.push(...textsAt(declaration, "allowedType"));
  const types = [...new Set(allowed.length > 0 ? allowed : textsAt(declaration, "type"))].map((type) =>
    type.replace(/^(Simple|Money)Quantity$/, "Quantity"),
  );
  const [type = "Element"] = types;

  const isOpen = types.some((name) => ["Any", "Resource", "DomainResource"].includes(name));
  const bases = types.flatMap((name) => resourceNamed(models, name) ?? []);
  if (isOpen || (bases.length > 0 && bases.length === types.length)) {
    const urls = textsAt(declaration, "targetProfile");
    const profiles = urls.flatMap((url) => profileAt(models, url, from) ?? []);
    const guards = isOpen
      ? profiles.length === urls.length
        ? profiles
        : []
      : bases.flatMap((base) => {
          const own = profiles.filter((profile) => profile.type === base.type);
          return own.length > 0 ? own : [base];
        });
    return { kind: "resource", types: [...new Set(guards.map((guard) => guard.type))], guards };
  }

  if (!types.every((name) => isValueType(models, name))) return { kind: "choice", types: [] };
  if (types.length !== 1) return { kind: "choice", types };
  return { kind: "value", type, codes: type === "code" ? codesOf(models, declaration, from) : undefined };
}

function codesOf(models: Models, declaration: unknown, from: FhirPackage): string[] | undefined {
  const [url] = textsAt(declaration, "binding.valueSet");
  if (url === undefined || textsAt(declaration, "binding.strength")[0] !== "required") return undefined;
  const valueSet = models.valueSets.resolve({ url, from });
  const codes = hasUnion(valueSet) ? [...new Set(conceptsOf(valueSet).map(({ code }) => code))] : [];
  return codes.length > 0 && codes.length <= MAX_CODES ? codes : undefined;
}

/** Whether `Parameters.parameter.value[x]` can hold a type. */
function isValueType(models: Models, type: string): boolean {
  const elements = models.snapshots.type("Parameters")?.resource.differential?.element;
  const choice = elements?.find(({ path }) => path === "Parameters.parameter.value[x]");
  return choice?.type?.some(({ code }) => code === type) ?? false;
}

export function valueKey(type: string): string {
  return `value${upperFirst(type)}`;
}

/** A type of resource of the core that is not abstract. */
export function resourceNamed(models: Models, type: string): Structure | undefined {
  const source = /^[A-Z][A-Za-z]*$/.test(type) ? models.snapshots.type(type) : undefined;
  const { kind, abstract, derivation } = source?.resource ?? {};
  return source && kind === "resource" && !abstract && derivation !== "constraint"
    ? models.structure(source)
    : undefined;
}

/** The resource, or the profile of one, at a URL, if a value can be held to it. */
export function profileAt(models: Models, url: string, from: FhirPackage): Structure | undefined {
  const source = models.snapshots.resolve({ url, from });
  const structure = source && models.available(source);
  return structure?.kind === "resource" && resourceNamed(models, structure.type) ? structure : undefined;
}

/** The profiles and resources that some parameters name. */
export function guardsIn(parameters: readonly Parameter[]): Structure[] {
  return parameters.flatMap(({ content }) =>
    content.kind === "parts" ? guardsIn(content.parts) : content.kind === "resource" ? content.guards : [],
  );
}
