import { array, code, doc, identifier, join, json, Ref, type Code } from "../code/code.js";
import { remembered } from "../common/json.js";
import type { FhirPackage } from "../load/library.js";
import { globalsOf } from "../model/globals.js";
import { valuesOf } from "../model/queries.js";
import type { Structure } from "../model/types.js";
import { requiredValueSet } from "../model/value-sets.js";
import type { Questionnaire } from "../questionnaires/questionnaires.js";
import { emitPlan } from "./builders/plans.js";
import { emitRoutes, routesOf } from "./builders/routes.js";
import type { Gap } from "./guards/guard-module.js";
import { emitGuards } from "./guards/index.js";
import { guardType, RUNTIME, runtimeType, type Links } from "./links.js";
import { homeIn, moduleId, specifierIn } from "./module.js";
import type { ModuleSource } from "./print.js";
import { isBuildable, structureDeclarations } from "./profile.js";
import type { Declaration } from "./types/declarations.js";
import { Types } from "./types/type-of.js";
import { isExportable, valueSetStatements } from "./types/value-sets.js";

/** What goes into one npm package. */
export interface PackageContent {
  readonly package: FhirPackage;
  readonly structures: readonly Structure[];
  readonly questionnaires?: readonly Questionnaire[] | undefined;
  /** Whether to export all of the package's value sets, or only those that `structures` bind. */
  readonly allValueSets: boolean;
  /** The other guides whose definitions its `validate` knows. */
  readonly needs: readonly FhirPackage[];
}

/** Exports that are no structures. Each has a builder, and a module of its own name. */
export interface FurtherExports extends Pick<PackageModules, "modules" | "gaps"> {
  readonly names: readonly string[];
  readonly definitions: readonly Ref[];
}

export interface PackageModules {
  readonly modules: readonly ModuleSource[];
  readonly gaps: readonly Gap[];
  readonly valueSets: readonly string[];
  /** The module of each structure that does not have one of its own name. */
  readonly aliases: ReadonlyMap<string, string>;
}

/** What an app needs of the runtime, so that it imports one package. */
const REEXPORTS = [
  "absentReason",
  "entriesOf",
  "MissingDataError",
  "referenceTo",
  "resolverFor",
  "toOperationOutcome",
  "ValidationError",
];
/** These came after the first release, so they give way to a guide's own export of the same name. */
const LATER_REEXPORTS = ["composeBundle", "invalidEntriesOf", "questionnaireGuard"];
const REEXPORTED_TYPES = ["Issue", "ValidateOptions", "ValidationResult"];

/** `emitFurther` is called once the structures and value sets have their names. */
export function emitPackage(
  links: Links,
  content: PackageContent,
  emitFurther?: () => FurtherExports,
): PackageModules {
  const types = new Types(links, content.package);
  const isCore = links.isCore(content);
  const groups = new Map<string, [Structure, ...Structure[]]>();
  for (const structure of content.structures) {
    const path = links.guardPath(structure);
    if (!groups.get(path)?.push(structure)) groups.set(path, [structure]);
  }

  const modules: ModuleSource[] = [];
  const gaps: Gap[] = [];
  const exported = new Map<string, Code[]>();
  const aliases = new Map<string, string>();
  const publish = (path: string, name: string, ...others: Code[]): void => {
    exported.set(path, [...(exported.get(path) ?? []), identifier(name), ...others]);
    if (name !== path && path !== "value-sets") aliases.set(name, path);
  };
  const declare = (path: string, declarations: readonly Declaration[]): unknown =>
    modules.push({
      path,
      declared: declarations.map(({ name }) => name),
      body: { statements: declarations.map(({ text }) => text) },
    });

  const declared = new Map<string, Declaration[]>();
  for (const structures of groups.values()) {
    const path = links.modulePath(structures[0]);
    const constraints = emitGuards(links, structures);
    const { module } = constraints;
    const declarations = structures.flatMap((structure) => {
      const routes = structure.kind === "primitive" ? [] : routesOf(links, structure);
      for (const shape of structure.shapes) emitPlan(module, shape);
      if (routes.length > 0) emitRoutes(constraints, structure, routes);
      if (links.hasDefinition(structure)) {
        publish(
          path,
          structure.name,
          ...(isBuildable(structure) ? [code`type ${identifier(`${structure.name}Builder`)}`] : []),
        );
      }
      return structureDeclarations(types, structure, routes);
    });
    modules.push({ path: module.path, declared: module.declared, body: module });
    declared.set(path, [...(declared.get(path) ?? []), ...declarations]);
    gaps.push(...module.gaps);
  }
  for (const [path, declarations] of declared) declare(path, declarations);

  const { models } = links;
  const own = content.allValueSets
    ? content.package.list("ValueSet").map((definition) => models.valueSets.of(definition))
    : [];
  const bound = content.structures.flatMap(valuesOf).flatMap((value) => {
    const valueSet = requiredValueSet(value);
    return valueSet && (isCore || !links.isCore(valueSet)) ? [valueSet] : [];
  });
  for (const valueSet of [...bound, ...own].filter(isExportable)) types.valueSet(valueSet);
  const valueSets = [...types.valueSets].sort(([a], [b]) => (a < b ? -1 : 1));
  for (const [name] of valueSets) publish(isCore ? "value-sets" : name, name);
  for (const group of isCore ? [valueSets] : valueSets.map((entry) => [entry])) {
    const names = group.map(([name]) => name);
    const statements = group.flatMap(([name, valueSet]) => valueSetStatements(name, valueSet));
    modules.push({ path: isCore ? "value-sets" : (names[0] ?? ""), declared: names, body: { statements } });
  }

  const further = emitFurther?.();
  for (const name of further?.names ?? []) publish(name, name, code`type ${identifier(`${name}Builder`)}`);
  modules.push(...(further?.modules ?? []));
  gaps.push(...(further?.gaps ?? []));
  modules.push(
    definitionsModule(links, content, further?.definitions),
    indexModule(links, content, exported),
  );
  return { modules, gaps, aliases, valueSets: valueSets.map(([name]) => name) };
}

function definitionsOf(packageName: string): Ref {
  return new Ref("definitions", moduleId(packageName, "guards/index"));
}

function definitionsModule(
  links: Links,
  { structures }: PackageContent,
  further: readonly Ref[] = [],
): ModuleSource {
  // The latest version comes first, and so is the one that a URL without a version finds.
  const own = structures.filter((structure) => links.hasDefinition(structure)).toReversed();
  const statement = code`${doc("Every definition of this package.")}export function definitions(): ${guardType("Definition")}[] {
    return ${array([...own.map((structure) => links.definition(structure)), ...further.toReversed()])};
  }`;
  return { path: "guards/index", declared: ["definitions"], body: { statements: [statement] } };
}

function indexModule(
  links: Links,
  content: PackageContent,
  exported: ReadonlyMap<string, Code[]>,
): ModuleSource {
  const packages = new Set([
    links.packageName(content.package),
    ...content.needs.map((other) => links.packageName(other)),
    links.coreName,
  ]);
  const globals = globalsOf(links.models.library, [content.package]);
  const all = array([...packages].map((name) => code`...${definitionsOf(name)}()`));
  const taken = new Set([...exported.values()].flat().map((name) => name.print()));
  const later = [...LATER_REEXPORTS, "terminologyHook"].filter((name) => !taken.has(name));
  const byHome = new Map<string, Code[]>([[RUNTIME, []]]);
  for (const name of [...REEXPORTS, ...later])
    remembered(byHome, homeIn(links.fhirVersion, new Ref(name, RUNTIME)), () => []).push(identifier(name));
  byHome.get(RUNTIME)?.push(...REEXPORTED_TYPES.map((name) => code`type ${identifier(name)}`));
  const own = links.packageName(content.package);
  const statements = [
    code`${[
      ...[...byHome].map(
        ([home, names]) => code`export { ${join(names)} } from ${specifierIn(own, "index", home)};`,
      ),
      ...[...exported]
        .sort(([a], [b]) => (a < b ? -1 : 1))
        .map(([path, items]) => code`export { ${join(items)} } from ${`./${path}.js`};`),
    ]}`,
    code`${doc(
      `Checks a value against any definition of this package, of the guides that it builds on, or of ${links.fhirVersion.name}.`,
      "By default those are the profiles in `meta.profile`, else the base type. Contained resources, Bundle entries and extensions are checked too.",
    )}export const validate: ${runtimeType("Validate")} = /* @__PURE__ */ ${new Ref("defineValidate", RUNTIME)}(() => ${all}${globals && code`, ${json(globals)}`});`,
  ];
  if (taken.has("validateAsync")) return { path: "index", declared: ["validate"], body: { statements } };
  const validateAsync = code`${doc(
    "As `validate`, but the hooks `resolve` and `memberOf` may return promises.",
    "`terminologyHook(url)` makes a `memberOf` that asks a terminology server.",
  )}export const validateAsync: ${runtimeType("ValidateAsync")} = /* @__PURE__ */ ${new Ref("defineValidateAsync", RUNTIME)}(validate);`;
  const declared = ["validate", "validateAsync"];
  return { path: "index", declared, body: { statements: [...statements, validateAsync] } };
}
