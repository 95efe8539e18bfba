// A package's `validate`, which knows every definition. An app that imports one profile does not load this.
import type { ValidateOptions, ValidationResult } from "../issue.js";
import { isObject, type JsonObject } from "../json.js";
import { checkQuestionnaireRules, withQuestionnaires } from "../questionnaires/lookup.js";
import { findCanonical, scopeOf, type Definition, type Scope } from "./definition.js";
import { wrongType } from "./elements.js";
import { placeOf } from "./place.js";
import { globalsCheck, type Globals } from "./profile-rules/imposed.js";
import { anyVersion } from "./profile-rules/versions.js";
import { noteOtherVersion } from "./profiles.js";
import { checkNesting } from "./prose-rules/narrative.js";
import { checkHash } from "./prose-rules/sha1.js";
import { checkByClaims } from "./resources.js";
import { Run } from "./run.js";
import { UrlTable } from "./url-table.js";
import { finish, NO_OPTIONS, validateAs } from "./validate.js";

export interface PackageValidateOptions extends ValidateOptions {
  /** The URL of the definition to check against. By default: the profiles in `meta.profile`, else the base type. */
  readonly profile?: string | undefined;
}

export type Validate = (value: unknown, options?: PackageValidateOptions) => ValidationResult;

/** A scope that can decide some codes which no value set lists. */
export interface DecidingScope extends Scope {
  readonly memberOf?: ValidateOptions["memberOf"];
}

/** The caller's hook has the first word, and the scope answers what that leaves open. */
function withScopeAnswers(
  { memberOf }: DecidingScope,
  options: PackageValidateOptions,
): PackageValidateOptions {
  if (!memberOf) return options;
  const { profile, ignoreRules, resolve, memberOf: own } = options;
  return { profile, ignoreRules, resolve, memberOf: own ? inTurn(own, memberOf) : memberOf } satisfies Record<
    keyof PackageValidateOptions,
    unknown
  >;
}

type MemberOf = NonNullable<ValidateOptions["memberOf"]>;

function inTurn(first: MemberOf, second: MemberOf): MemberOf {
  return (code, url) => first(code, url) ?? second(code, url);
}

/** Checks a value against any definition of a scope. */
export function validateIn(
  scope: DecidingScope,
  value: unknown,
  given: PackageValidateOptions = NO_OPTIONS,
): ValidationResult {
  const options = withScopeAnswers(scope, given);
  const definition = options.profile === undefined ? undefined : findCanonical(scope, options.profile);
  if (definition) {
    const result = validateAs(value, withQuestionnaireRules(definition), scope, true, options);
    if (options.profile === definition.url) return result;
    const notes = new Run(scope, definition.url, definition.type, true, options);
    noteOtherVersion(notes, options.profile ?? "", definition);
    return { ...result, issues: [...result.issues, ...finish(notes).issues] };
  }

  const type = isObject(value) ? value.resourceType : undefined;
  const base = typeof type === "string" ? scope.find(type) : undefined;
  const run = new Run(
    scope,
    options.profile ?? base?.url ?? "http://hl7.org/fhir/StructureDefinition/Resource",
    base?.type ?? "Resource",
    true,
    options,
  );
  if (options.profile !== undefined) {
    run.error(
      "not-found",
      "unknown-profile",
      `The profile ${options.profile} is not among the definitions that are loaded.`,
    );
  } else if (!isObject(value)) wrongType(run, "an object", value);
  else checkRoot(run, value);
  return finish(run);
}

/** Naming a profile does not free a response from its Questionnaire. */
function withQuestionnaireRules(definition: Definition): Definition {
  if (definition.kind !== "resource" || !definition.type.startsWith("Questionnaire") || "form" in definition)
    return definition;
  return {
    ...definition,
    shape(resource, run) {
      definition.shape(resource, run);
      checkQuestionnaireRules(resource, run);
    },
  };
}

function checkRoot(run: Run, resource: JsonObject): void {
  run.frame.node = resource;
  run.place = placeOf(resource, run.place.path);
  checkByClaims(resource, run);
}

/** A package's `validate`. Its definitions are indexed at the first call. */
export function defineValidate(definitions: () => readonly Definition[], globals?: Globals): Validate {
  let scope: Scope | undefined;
  return (value, options) => validateIn((scope ??= completeScope(definitions(), globals)), value, options);
}

function completeScope(definitions: readonly Definition[], globals: Globals | undefined): Scope {
  const known = new UrlTable<Definition>();
  const scope = scopeOf(definitions, true, known);
  const rivalled = new Set<Definition>();
  for (const definition of definitions) {
    const { url, version = "" } = definition;
    const usual = known.get(url) as Definition;
    if (usual !== definition) rivalled.add(usual);
    // A claim of 1.2 means the latest 1.2.x, unless there is a version of just that name.
    const minor = /^\d+\.\d+(?=\.)/.exec(version)?.[0];
    if (minor) known.add(`${url}|${minor}`, definition);
  }
  for (const usual of rivalled) known.set(usual.url, anyVersion(usual));
  return {
    ...scope,
    checkHash,
    checkNesting,
    checkGlobals: withQuestionnaires(globals && globalsCheck(globals)),
  };
}
