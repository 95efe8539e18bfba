// Some guides come with written code, such as Specialty Rx's messaging. It is kept in packages/<folder>/src.
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { FhirPackage } from "../../load/library.js";
import { isSameId } from "../../load/packages/versions.js";
import { DEFAULT_VERSION } from "../../versions/index.js";
import { prebuilt } from "../base/prebuilt.js";
import { specifierOf, specifiersIn, splitSpecifier, targetOf, withSpecifiers } from "../build/specifiers.js";
import type { Guide } from "../config/guides.js";
import type { Files } from "../disk/files.js";

export interface Helper {
  readonly folder: string;
  readonly subpath: string;
  /** The guide, which is known by either of these. */
  readonly id: string;
  readonly canonical: string;
  /** The releases that test/generate/helpers.slow.test.ts runs it on. */
  readonly releases: readonly string[];
  /** The folder of another helper that it imports. */
  readonly needs?: string;
}

export const HELPERS: readonly Helper[] = [
  {
    folder: "specialty-rx",
    subpath: "messaging",
    id: "hl7.fhir.us.specialty-rx",
    canonical: "http://hl7.org/fhir/us/specialty-rx",
    releases: ["1.0.0", "2.0.0", "2.1.0"],
  },
  {
    folder: "uapi",
    subpath: "messaging",
    id: "uapi",
    canonical: "https://fhir.developer.gene.com",
    releases: ["1.1.20"],
    needs: "specialty-rx",
  },
  {
    folder: "davinci-pas",
    subpath: "metrics",
    id: "hl7.fhir.us.davinci-pas",
    canonical: "http://hl7.org/fhir/us/davinci-pas",
    releases: ["2.0.1", "2.1.0", "2.2.1"],
  },
];

function helperOf({ id, canonical }: FhirPackage): Helper | undefined {
  return HELPERS.find((helper) => isSameId(helper.id, id) || helper.canonical === canonical);
}

function hasOwn({ directory }: Guide, { subpath }: Helper): boolean {
  return existsSync(join(directory, "src", `${subpath}.ts`));
}

/** The guide whose package is sure to have the helper of that folder. */
function providerOf(folder: string, guides: readonly Guide[]): Guide | undefined {
  return guides.find(({ package: fhirPackage, config }) => {
    const helper = helperOf(fhirPackage);
    return (
      helper?.folder === folder &&
      helper.releases.includes(fhirPackage.version) &&
      !config.include &&
      !config.exclude
    );
  });
}

/** The bundled guides that must be generated too, because a helper of these guides imports theirs. */
export function guidesForHelpers(guides: readonly Guide[]): string[] {
  const folders = guides.flatMap((guide) => {
    const helper = helperOf(guide.package);
    const applies =
      guide.fhirVersion === DEFAULT_VERSION &&
      helper?.releases.includes(guide.package.version) &&
      !hasOwn(guide, helper);
    // A run cannot hold one release twice, so a part of it that is listed is not added to.
    const isListed = guides.some(({ package: other }) => {
      const theirs = helperOf(other);
      return theirs?.folder === helper?.needs && theirs?.releases.includes(other.version);
    });
    return applies && helper?.needs && !guide.config.include && !isListed ? [helper.needs] : [];
  });
  return [...new Set(folders)].map((folder) => `@${folder}/models`);
}

export interface HelperSources {
  /** Below src/generated, since igsmith keeps them up to date. */
  readonly sources: Files;
  /** The other guides' packages that they import. */
  readonly imports: readonly string[];
  /** Why a guide that has a helper does not get it. */
  readonly warning?: string;
}

const NONE: HelperSources = { sources: new Map(), imports: [] };

/** The helper that goes with a guide, fitted to the modules that are generated for it. */
export function helperSources(guide: Guide, generated: Files, guides: readonly Guide[]): HelperSources {
  const { name, package: fhirPackage } = guide;
  const helper = helperOf(fhirPackage);
  if (!helper || hasOwn(guide, helper)) return NONE;
  const leftOut = (reason: string): HelperSources => ({
    ...NONE,
    warning: `${name}/${helper.subpath} is left out: ${reason}`,
  });
  if (!helper.releases.includes(fhirPackage.version)) {
    return leftOut(
      `it is tested on ${helper.releases.join(", ")} of ${helper.id}, and this is ${fhirPackage.version}.`,
    );
  }

  if (guide.fhirVersion !== DEFAULT_VERSION)
    return leftOut(
      `it is written for FHIR ${DEFAULT_VERSION.name}, and this guide is read as ${guide.fhirVersion.name}.`,
    );

  const provider = helper.needs === undefined ? undefined : providerOf(helper.needs, guides);
  const prefix = `${helper.folder}/src/`;
  const sources: Files = new Map();
  const needed = new Set<string>();
  for (const [path, text] of prebuilt("helpers", "src")) {
    if (!path.startsWith(prefix)) continue;
    const module = path.slice(prefix.length, -".ts".length);
    for (const target of specifiersIn(text).map((specifier) => targetOf(module, specifier)))
      if (target?.startsWith("generated/")) needed.add(target);
    const moved = withSpecifiers(text, (specifier) => {
      const target = targetOf(module, specifier);
      if (target !== undefined) return specifierOf(module, target.replace(/^generated\//, ""));
      const { name: other, subpath } = splitSpecifier(specifier);
      return provider && other === `@${helper.needs}/models` ? `${provider.name}/${subpath}` : undefined;
    });
    sources.set(`src/generated/${module}.ts`, `${HEADER}${moved}`);
  }

  const missing = [...needed].filter((module) => !generated.has(`src/${module}.ts`));
  // Whoever includes none of its definitions does not want it.
  if (missing.length === needed.size && guide.config.include) return NONE;
  if (missing.length > 0) {
    const names = missing.map((module) => module.slice("generated/".length)).sort();
    return leftOut(`it needs ${names.join(", ")}, which the package does not have.`);
  }
  if (helper.needs && !provider)
    return leftOut(`it needs all of @${helper.needs}/models, with no include or exclude.`);
  return { sources, imports: provider ? [provider.name] : [] };
}

const HEADER =
  "// Generated by igsmith, as a copy of its own code. Do not edit: changes are lost when it is generated again.\n\n";
