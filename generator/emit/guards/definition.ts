import { array, code, record, type Code, type Ref } from "../../code/code.js";
import { urlOf } from "../../common/canonical.js";
import { memoize } from "../../common/lazy.js";
import type { FhirPackage } from "../../load/library.js";
import { profilesIn, profilesNamedBy } from "../../model/closure.js";
import { contextsOf, missingModifiersOf } from "../../model/extension-contexts.js";
import { lookedUpTypes } from "../../model/open-types.js";
import { isProfile, slicesOf, valuesOf } from "../../model/queries.js";
import type { Shape, Structure } from "../../model/types.js";
import { hasSeveralVersions, versionOf } from "../../model/versions.js";
import { isInterface } from "../../snapshot/interfaces.js";
import { guardType, runtime, type Links } from "../links.js";
import type { Constraints } from "./constraints.js";
import { formatOf } from "./declared.js";
import { contextChecks, isModifier, partsCheck } from "./extension.js";
import { callback, checkFunction } from "./functions.js";
import type { GuardModule } from "./guard-module.js";
import { wholeProfileRules } from "./rules/whole-profile.js";
import { focusOf, variableFor } from "./subject.js";

/** Declares the constant by which the runtime, and other modules, know a structure. */
export function emitDefinition(constraints: Constraints, structure: Structure): void {
  const { module } = constraints;
  const { links } = module;
  const { kind, url, type, base } = structure;
  const isPrimitive = kind === "primitive";
  const isExtension = kind === "extension";
  const uses = usesOf(links, structure);
  const anyType = kind === "resource" && base.isAbstract;
  const definition = record({
    kind,
    url,
    version: links.isCore(structure) ? undefined : versionOf(structure.source),
    // No resource has an interface as its `resourceType`. The profile's rules say which types will do.
    type: isInterface(base.source) ? "DomainResource" : type,
    format: isPrimitive ? formatOf(links, type) : undefined,
    shape: isPrimitive
      ? undefined
      : anyType
        ? runtime("checkByClaims")
        : links.check(base.shapes[0] as Shape),
    rules: isProfile(structure) ? rulesOf(constraints, structure) : modelRules(module, structure),
    ...(isExtension && contextChecks(module, structure)),
    isModifier: (isExtension && isModifier(structure)) || undefined,
    entries:
      base === structure && (type === "Bundle" || type === "Parameters")
        ? runtime(links.fhirVersion.entries)
        : undefined,
    uses: uses.length > 0 ? code`() => ${array(uses)}` : undefined,
  });
  const ref = links.definition(structure);
  module.declare(ref, code`export const ${ref}: ${guardType("Definition")} = ${definition};`);
}

/** A logical model's elements are in its shape, so it has rules only where it says more as a whole. */
function modelRules(module: GuardModule, structure: Structure): Ref | Code | undefined {
  const statements = structure.kind === "logical" ? wholeProfileRules(module, structure) : [];
  return statements.length > 0 ? callback(false, statements) : undefined;
}

function rulesOf(constraints: Constraints, structure: Structure): Ref | Code {
  const { module } = constraints;
  const { root, name, type, base } = structure;
  const isPrimitive = structure.kind === "primitive";
  const focus = isPrimitive ? { focus: { definition: type, path: type } } : focusOf(base.shapes[0] as Shape);
  const statements = [
    ...constraints.ofValue({ module, value: root, name, variable: variableFor(root), focus, isRoot: true }),
    ...(structure.kind === "extension" ? partsCheck(structure) : []),
    ...wholeProfileRules(module, structure),
  ];
  if (statements.length <= 3) return callback(isPrimitive, statements);
  const ref = module.local(`check${name}Rules`);
  return module.declare(ref, checkFunction(ref, isPrimitive, statements));
}

/** What a structure's own guard knows besides itself: all that it names. */
function usesOf(links: Links, structure: Structure): (Ref | Code | string)[] {
  const { models } = links;
  const values = valuesOf(structure);
  const named = new Set([
    ...(structure.kind === "resource" ? [structure.base, ...modifiersFor(links, structure)] : []),
    ...namedIn(structure),
    ...values.flatMap(slicesOf).flatMap(({ condition }) => profilesIn(condition)),
    ...values.flatMap(({ resources }) =>
      resources.flatMap(({ type }) => (models.snapshots.type(type) ? [models.type(type)] : [])),
    ),
  ]);
  const isNeeded = (used: Structure): boolean =>
    used !== structure && links.hasDefinition(used) && !(links.isCore(used) && used.kind === "datatype");
  const unavailable = values
    .filter(({ type }) => type === "Extension")
    .flatMap(({ profiles }) => profiles.flatMap(({ url, structure: found }) => (found ? [] : [urlOf(url)])));
  const types = new Set(lookedUpTypes(structure).map((type) => models.type(type)));
  return [
    ...rivalsIn(links, structure).map((usual) => code`${runtime("anyVersion")}(${links.definition(usual)})`),
    ...[...[...named].filter(isNeeded), ...types].map((used) => links.definition(used)),
    ...new Set(unavailable),
    ...(structure.base === structure ? missingModifiersOf(links.fhirVersion, structure.type) : []),
  ];
}

const namedIn = memoize((structure: Structure): Structure[] => [
  ...structure.imposed.flatMap((use) => use.structure ?? []),
  ...valuesOf(structure).flatMap(profilesNamedBy),
]);

/** The extensions that a structure's own guard meets in several versions, each in the nearest. */
function rivalsIn({ models: { library } }: Links, structure: Structure): Structure[] {
  const reached = new Set([structure]);
  for (const user of reached)
    if (user.package !== library.core) for (const used of namedIn(user)) reached.add(used);
  const extensions = [...reached].filter(
    ({ kind, url }) => kind === "extension" && hasSeveralVersions(library, url),
  );
  return extensions.filter((extension) => {
    const [nearest, ...others] = extensions.filter(({ url }) => url === extension.url);
    return extension === nearest && others.length > 0;
  });
}

/** A modifier extension that a guard does not know is an error, so it knows the core's for its type of resource. */
function modifiersFor({ models, fhirVersion }: Links, { type }: Structure): Structure[] {
  return modifierSources(models.library.core)
    .map((source) => models.structure(source))
    .filter((extension) =>
      contextsOf(extension, fhirVersion)?.some(({ expression }) => expression.split(".")[0] === type),
    );
}

const modifierSources = memoize((core: FhirPackage) =>
  core
    .list("StructureDefinition")
    .filter(({ resource }) => resource.type === "Extension" && resource.differential?.element[0]?.isModifier),
);
