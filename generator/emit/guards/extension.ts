import { array, code, record, type Code } from "../../code/code.js";
import { urlOf } from "../../common/canonical.js";
import { typesAt, type Type } from "../../fhirpath/index.js";
import {
  contextInvariantsOf,
  contextsOf,
  laterContextsOf,
  lineageOf,
  subtypesOf,
} from "../../model/extension-contexts.js";
import { extensionUrl, fieldNamed, slicesOf } from "../../model/queries.js";
import type { Invariant, Structure } from "../../model/types.js";
import { runtime } from "../links.js";
import { arrow } from "./functions.js";
import type { GuardModule } from "./guard-module.js";
import { hoistInvariant } from "./rules/invariants.js";
import type { Subject } from "./subject.js";

const ANY_ELEMENT: Subject["focus"] = { focus: { definition: "Element", path: "Element" } };
const ANYWHERE = ["Element", "Base", "Any", "*"];

/** The types whose subtypes the runtime's `isKindOf` tells, so that they need no list. */
const HAS_SUBTYPES = /^((Domain|Canonical)?Resource|BackboneElement|Quantity)(\.|$)/;

export function isModifier(extension: Structure): boolean {
  return lineageOf(extension).some(({ source }) =>
    source.resource.differential?.element?.some(
      (element) => element?.path === "Extension" && element.isModifier === true,
    ),
  );
}

/** The focus of a context invariant has a static type where all the contexts agree on one. */
function focusIn({ links: { schema } }: GuardModule, elements: readonly string[]): Subject["focus"] {
  const types = elements.flatMap(
    (path): readonly (Type | undefined)[] =>
      typesAt(schema.type(path.split(".")[0] ?? ""), path) ?? [undefined],
  );
  const [type] = types;
  if (!type || type.isAbstract || types.some((other) => other?.name !== type.name)) return ANY_ELEMENT;
  const definition = type.name.split(".")[0] ?? "";
  return schema.type(definition) ? { focus: { definition, path: type.name } } : ANY_ELEMENT;
}

/** Where an extension may stand, and what must hold there, as its definition says them to the runtime. */
export function contextChecks(
  module: GuardModule,
  extension: Structure,
): Record<"context" | "contextRules", Code | undefined> {
  const { source } = extension;
  const invariant = (key: string, human: string, expression: string): Invariant => ({
    key,
    severity: "error",
    human,
    expression,
    source,
  });
  const { models, fhirVersion } = module.links;
  const stated = contextsOf(extension, fhirVersion);
  const later = laterContextsOf(extension, fhirVersion);
  if (!stated && later.length === 0) {
    const message = `This extension is not for FHIR ${fhirVersion.name}.`;
    return {
      context: undefined,
      contextRules: arrow(false, code`run.error("extension", "extension-context", ${message})`),
    };
  }
  const contexts = [...(stated ?? []), ...later];
  const of = (wanted: string): string[] =>
    contexts.filter(({ type }) => type === wanted).map(({ expression }) => expression);
  // An element of a profile, `url#id`, counts as the element of the base type.
  const elements = of("element").map((id) => id.replace(/^.*#/, "").replace(/:[^.]*/g, ""));
  // A path that starts with an interface stands for the same path in each resource that implements it.
  const paths = elements.flatMap((path) => {
    const [type = ""] = path.split(".");
    return models.snapshots.implementers(type)?.map((name) => name + path.slice(type.length)) ?? [path];
  });
  const statements: Code[] = [];
  let context: Code | undefined;

  if (contexts.length > 0 && !elements.some((path) => ANYWHERE.includes(path))) {
    const tests = of("fhirpath").map((expression) =>
      hoistInvariant(
        module,
        invariant(
          "extension-context",
          expression,
          `%resource.select(${expression}).includesElement(%context)`,
        ),
        ANY_ELEMENT,
      ),
    );
    const list = (items: readonly (string | Code)[]): Code | undefined =>
      items.length > 0 ? array(items) : undefined;
    context = record({
      elements: list(paths),
      subtypes: list(
        paths.flatMap((path) => subtypesOf(path, models)).filter((type) => !paths.includes(type)),
      ),
      isKindOf: paths.some((path) => HAS_SUBTYPES.test(path)) ? runtime("isKindOf") : undefined,
      extensions: list(of("extension").map((url) => urlOf(url.replace(/^.*#/, "")))),
      expressions: list(of("fhirpath")),
      test:
        tests.length > 0
          ? code`(run) => ${runtime("isInContext")}(run, ${array(tests.map((test) => (typeof test === "string" ? code`undefined` : test)))})`
          : undefined,
    });
  }
  const focus = elements.length === contexts.length ? focusIn(module, elements) : ANY_ELEMENT;
  for (const expression of contextInvariantsOf(extension, fhirVersion)) {
    const human = `This extension is allowed only where ${expression}.`;
    const compiled = hoistInvariant(module, invariant("extension-context", human, expression), {
      ...focus,
      hasExtension: true,
    });
    statements.push(
      typeof compiled === "string"
        ? code`${runtime("skipInvariant")}(run, "extension-context", "error", ${compiled});`
        : code`${runtime("checkContextInvariant")}(run, ${compiled});`,
    );
  }
  return {
    context,
    contextRules: statements.length > 0 ? arrow(false, code`{\n${statements}\n}`) : undefined,
  };
}

/** A complex extension has only the parts that it defines. */
export function partsCheck({ root }: Structure): Code[] {
  const field = root.shape && fieldNamed(root.shape, "extension");
  const list = field?.variants[0];
  const urls = (list ? slicesOf(list) : []).map(({ value }) => extensionUrl(value));
  const names = urls.flatMap((url) => (url === undefined || url.includes(":") ? [] : [url]));
  // With no parts, its cardinalities forbid them already, or it leaves them to the extensions that derive from it.
  const value = root.shape && fieldNamed(root.shape, "value");
  const isSimple = value?.variants.length === 1 && value.min === 0 && field?.max !== 0 && urls.length === 0;
  return names.length > 0 || isSimple
    ? [code`${runtime("checkExtensionParts")}(run, node, ${array(names)});`]
    : [];
}
