import { dirname, join } from "node:path";
import { statementOf, structuresIn, type Statement } from "../../capabilities/statements.js";
import type { PackageContent } from "../../emit/package-modules.js";
import { malformedExpressionsIn } from "../../fhirpath/malformed-expressions.js";
import { DEFINITION_KINDS, type FhirPackage, type Library } from "../../load/library.js";
import { withoutRelease } from "../../load/packages/versions.js";
import { isBundled } from "../../load/sources/bundled.js";
import { closureOf } from "../../model/closure.js";
import { Models, type ModelOptions } from "../../model/models.js";
import type { Structure } from "../../model/types.js";
import { problemOf } from "../../model/usable-definitions.js";
import { questionnairesIn } from "../../questionnaires/questionnaires.js";
import type { Source } from "../../snapshot/differential.js";
import type { AnyDefinition } from "../../snapshot/faults.js";
import { DEFAULT_VERSION } from "../../versions/index.js";
import { checkEntries, isMeant, type Guide } from "../config/guides.js";
import { readWrittenFiles } from "../disk/written-files.js";
import { readConstraintLock } from "./constraint-lock.js";
import { serialNamesIn } from "./dependency-names.js";
import { existingWorkspaces, type Mark } from "./manifest.js";
import { defaultPackageName, folderOf } from "./workspace-names.js";

/** An npm package to generate. */
export interface Workspace extends PackageContent {
  readonly name: string;
  readonly directory: string;
  readonly role: Mark["role"];
  /** Undefined for a dependency, and for the core. */
  readonly guide?: Guide | undefined;
}

export function modelsFor(
  library: Library,
  guides: readonly Guide[],
  failures?: ModelOptions["failures"],
): Models {
  const guideOf = (fhirPackage: FhirPackage): Guide | undefined =>
    guides.find((guide) => guide.package === fhirPackage);
  return new Models(library, {
    failures,
    furtherFaults: malformedExpressionsIn,
    requiresValues: (source) => {
      const option = guideOf(source.package)?.config.requireValues;
      return Array.isArray(option) ? option.some((entry) => isMeant(source, entry)) : (option ?? false);
    },
    earlierNames: (fhirPackage) => {
      const guide = guideOf(fhirPackage);
      if (guide) return readConstraintLock(guide.directory)?.names;
      const out = dirname(guides[0]?.directory ?? "");
      return serialNamesIn(join(out, folderOf(releaseName(fhirPackage, library))));
    },
  });
}

/** The definitions of a guide that its config asks for. */
export function selectedIn(guide: Guide): Source[] {
  const { include, exclude = [], requireValues, examples = {} } = guide.config;
  const structures = guide.package.list("StructureDefinition");
  const all = [
    ...structures,
    ...guide.package.list("CapabilityStatement"),
    ...guide.package.list("Questionnaire"),
  ];
  checkEntries(guide, "include", include ?? [], all);
  // A value set is excluded only to accept that it is broken.
  const others = DEFINITION_KINDS.flatMap((kind): readonly AnyDefinition[] =>
    exclude.length > 0 ? guide.package.list(kind) : [],
  );
  checkEntries(
    guide,
    "exclude",
    exclude.filter((entry) => !others.some((other) => isMeant(other, entry) && problemOf(other))),
    all,
  );
  checkEntries(guide, "requireValues", Array.isArray(requireValues) ? requireValues : [], structures);
  checkEntries(guide, "examples", Object.keys(examples), structures);
  return structures.filter((source) => isSelected(guide, source));
}

export function isSelected(
  { config: { include, exclude } }: Guide,
  definition: Parameters<typeof isMeant>[0],
): boolean {
  return (
    (include?.some((entry) => isMeant(definition, entry)) ?? true) &&
    !exclude?.some((entry) => isMeant(definition, entry))
  );
}

/** The CapabilityStatements of a guide that get a client: the latest version of each that is asked for. */
export function statementsIn(models: Models, guide: Guide): Statement[] {
  const selected = guide.package.list("CapabilityStatement").filter((source) => isSelected(guide, source));
  const latest = new Map(selected.filter(models.isUsable).map((source) => [source.resource.url, source]));
  return [...latest.values()].flatMap((source) => statementOf(models, source) ?? []);
}

/** One workspace a guide, and one for each package that they need definitions of. */
export function planWorkspaces(models: Models, guides: readonly Guide[], out: string): Workspace[] {
  const wanted = guides.flatMap((guide) => {
    const selected = [
      ...selectedIn(guide).flatMap((source) => models.available(source) ?? []),
      ...statementsIn(models, guide)
        .flatMap(structuresIn)
        .filter((structure) => structure.package !== models.library.core),
    ];
    const { include, includeTargets = true } = guide.config;
    return [...closureOf(selected, models, includeTargets || !include)];
  });
  const locate = (fhirPackage: FhirPackage): Pick<Workspace, "name" | "directory" | "guide" | "role"> => {
    const guide = guides.find((candidate) => candidate.package === fhirPackage);
    const name = guide?.name ?? dependencyName(fhirPackage, models.library);
    return {
      name,
      directory: join(out, folderOf(name)),
      guide,
      role: guide && !guide.isImplied ? "guide" : "dependency",
    };
  };

  // Another run may have put a guide here that needs other parts of the same dependency.
  const others = [...existingWorkspaces(out)].filter(
    ([directory, { igsmith }]) =>
      igsmith?.role === "guide" && !guides.some((guide) => guide.directory === directory),
  );
  const kept = models.library.packages.flatMap((fhirPackage) => {
    const { name, directory, guide } = locate(fhirPackage);
    const urls =
      !guide && others.some(([, { igsmith }]) => igsmith?.needs?.includes(name))
        ? readWrittenFiles(directory)?.definitions
        : undefined;
    return (urls ?? []).flatMap((url) =>
      fhirPackage.find("StructureDefinition", url).flatMap((source) => models.available(source) ?? []),
    );
  });
  const needed = new Set(wanted.map((structure) => structure.package));
  const all = new Set([
    ...wanted,
    ...closureOf(
      kept.filter((structure) => needed.has(structure.package)),
      models,
    ),
  ]);

  const packages = new Set([
    ...guides.map((guide) => guide.package),
    ...[...all].map((structure) => structure.package),
  ]);
  const inOrder = (fhirPackage: FhirPackage): Structure[] => {
    const bySource = new Map([...all].map((structure) => [structure.source, structure]));
    return fhirPackage.list("StructureDefinition").flatMap((source) => bySource.get(source) ?? []);
  };
  return [...packages].map((fhirPackage) => {
    const place = locate(fhirPackage);
    const { guide } = place;
    const structures = inOrder(fhirPackage);
    const reached = new Set([...closureOf(structures, models)].map((structure) => structure.package));
    return {
      ...place,
      package: fhirPackage,
      structures,
      questionnaires: guide && questionnairesIn(models, fhirPackage, (source) => isSelected(guide, source)),
      allValueSets: place.guide !== undefined && place.guide.config.include === undefined,
      needs: nearestFirst(fhirPackage, models.library).filter(
        (other) => other !== fhirPackage && reached.has(other) && packages.has(other),
      ),
    };
  });
}

/** Guides of two FHIR versions may use one release of a package, and each needs it built on its own core. */
function releaseName({ id, version }: FhirPackage, { core: { fhirVersion } }: Library): string {
  const release =
    fhirVersion === DEFAULT_VERSION
      ? { id, version }
      : { id: withoutRelease(id), version: `${version}-${fhirVersion.slug}` };
  return defaultPackageName(release, true);
}

/** A bundled guide and an official one may each need their own copy of one release. */
function dependencyName(fhirPackage: FhirPackage, library: Library): string {
  const { packages, guides } = library;
  const name = releaseName(fhirPackage, library);
  const hasTwin = packages.some(
    (other) => other !== fhirPackage && !guides.includes(other) && releaseName(other, library) === name,
  );
  return hasTwin && isBundled(fhirPackage) ? name.replace("/", "-bundled/") : name;
}

/** In the order in which a package sees them, which decides what a URL without a version means. */
function nearestFirst(fhirPackage: FhirPackage, library: Library): FhirPackage[] {
  const seen = new Set([fhirPackage]);
  for (const { dependencies } of seen) for (const dependency of dependencies) seen.add(dependency);
  return [...new Set([...seen, ...library.packages])];
}
