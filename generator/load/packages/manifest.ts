import { compareText, isObject, type JsonObject, textOf, textsAt, valuesAt } from "../../common/json.js";
import { InputError } from "../../errors.js";
import { below, type SourceFile } from "../files.js";
import { decodeText, skimText } from "../formats/decode-text.js";
import { parseJson } from "../formats/parse-json.js";
import { labelOf, type Requirement } from "./versions.js";

/** What a package says about itself. */
export interface Manifest {
  readonly id: string;
  readonly version: string;
  readonly title?: string | undefined;
  readonly canonical?: string | undefined;
  readonly fhirVersions: readonly string[];
  /** The FHIR versions of the core packages that it depends on. */
  readonly coreVersions?: readonly string[] | undefined;
  /** Says how its definitions contradict the FHIR version that it states. */
  readonly versionWarning?: string | undefined;
  /** Without FHIR's own packages. */
  readonly requirements: readonly Requirement[];
  /** From `igsmith.referenceTargets`. */
  readonly referenceTargets?: Readonly<Record<string, string>> | undefined;
  /** From `igsmith.formerlySingle`. */
  readonly formerlySingle?: Readonly<Record<string, string>> | undefined;
  /** The file that `igsmith.notes` names, by its path from the manifest. */
  readonly notesFile?: string | undefined;
  readonly notes?: string | undefined;
}

/** The version of a guide that states none. */
export const UNVERSIONED = "0.0.0";

const FHIR_ITSELF = /^hl7\.fhir\.(?:core|(r\d+b?)\.(?:core|examples|expansions|elements|corexml|search))$/i;
const RELEASES: Record<string, string> = {
  r2: "1.0.2",
  r3: "3.0.2",
  r4: "4.0.1",
  r4b: "4.3.0",
  r5: "5.0.0",
  r6: "6.0.0",
};
const FHIR_KEYS = ["fhirVersions", "fhir-version-list", "fhirVersion", "canonical"];
const NPM_KEYS = ["scripts", "main", "exports", "bin", "devDependencies", "workspaces", "private"];

/** Whether a package is a core, or another part of a release of the specification. */
export function isFhirItself(id: string): boolean {
  return FHIR_ITSELF.test(id);
}

/** Finds the FHIR manifest among the files of a folder or archive, and the files that belong to its package. */
export function findPackage(
  files: readonly SourceFile[],
): { manifest: Manifest; prefix: string; files: SourceFile[] } | undefined {
  // An archive that was made by hand often wraps the package in one more folder.
  const top = files[0]?.path.replace(/\/.*/, "/") ?? "";
  const wrappers =
    top.endsWith("/") && files.every(({ path }) => path.startsWith(top)) ? [`${top}package/`, top] : [];
  for (const prefix of ["package/", "", ...wrappers]) {
    const file = files.find(({ path }) => path === `${prefix}package.json`);
    const manifest = file && readManifest(file);
    if (manifest)
      return { manifest, prefix, files: below(files, prefix).filter(({ path }) => path !== "package.json") };
  }
  return undefined;
}

/** Undefined for the package.json of an npm project. */
export function readManifest(file: SourceFile): Manifest | undefined {
  const { name, path } = file;
  const inPackageFolder = path.endsWith("package/package.json");
  const bytes = file.read();
  if (!inPackageFolder && !/fhir|canonical|"name"\s*:\s*"[\w-]+\./i.test(skimText(bytes))) return undefined;
  const json = parseJson({ text: decodeText(bytes, name), name });
  if (!isObject(json)) throw new InputError("A package manifest must be a JSON object.", { file: name });

  const dependencies = Object.entries(isObject(json.dependencies) ? json.dependencies : {});
  const id = textOf(json.name);
  const releases = dependencies.flatMap(
    ([key]) => RELEASES[FHIR_ITSELF.exec(key.toLowerCase())?.[1] ?? ""] ?? [],
  );
  const has = (keys: string[]): boolean => keys.some((key) => key in json);
  const isNpm = has(NPM_KEYS) || json.type === "module" || json.type === "commonjs";
  const looksFhir = inPackageFolder || releases.length > 0 || /^[\w-]+\./.test(id ?? "");
  if (!has(FHIR_KEYS) && (isNpm || !looksFhir)) return undefined;
  if (!id) throw new InputError('The package manifest has no "name".', { file: name });

  const stated = ["fhirVersions", "fhir-version-list", "fhirVersion"].flatMap((key) => textsAt(json, key));
  return {
    id,
    version: textOf(json.version) ?? UNVERSIONED,
    title: textOf(json.title),
    canonical: textOf(json.canonical),
    fhirVersions: stated.length > 0 ? stated : releases,
    coreVersions: releases,
    requirements: requirementsOf(dependencies),
    ...ownSettings(json.igsmith),
  };
}

function ownSettings(settings: unknown): Pick<Manifest, "referenceTargets" | "formerlySingle" | "notesFile"> {
  if (!isObject(settings)) return {};
  const texts = (table: unknown): Record<string, string> =>
    Object.fromEntries(
      Object.entries(isObject(table) ? table : {}).map(([key, text]) => [key, String(text)]),
    );
  return {
    referenceTargets: texts(settings.referenceTargets),
    formerlySingle: texts(settings.formerlySingle),
    notesFile: textOf(settings.notes),
  };
}

/** What an ImplementationGuide resource says in place of a manifest. */
export function manifestOfGuide(guide: JsonObject): Manifest | undefined {
  const id = textOf(guide.packageId) ?? textOf(guide.id);
  if (!id) return undefined;
  const dependencies = valuesAt(guide, "dependsOn").flatMap((dependency) =>
    textsAt(dependency, "packageId").map((key): [string, unknown] => [
      key,
      textsAt(dependency, "version")[0],
    ]),
  );
  return {
    id,
    version: textOf(guide.version) ?? UNVERSIONED,
    title: textOf(guide.title),
    canonical: textOf(guide.url)?.replace(/\/ImplementationGuide\/.*/, ""),
    fhirVersions: textsAt(guide, "fhirVersion"),
    requirements: requirementsOf(dependencies),
  };
}

/** From `[name, version]` pairs as manifests write them. Plain names come before aliases. */
export function requirementsOf(dependencies: readonly (readonly [string, unknown])[]): Requirement[] {
  return dependencies
    .map(([name, version]) => requirementOf(name, textOf(version) ?? "latest"))
    .filter(({ id }) => !isFhirItself(id))
    .sort(
      (a, b) =>
        Number(a.aliased ?? false) - Number(b.aliased ?? false) || compareText(labelOf(a), labelOf(b)),
    );
}

function requirementOf(name: string, version: string): Requirement {
  const [, npmId, npmVersion] = /^npm:(.+)@(.+)$/.exec(version) ?? [];
  if (npmId && npmVersion) return { id: npmId, version: npmVersion, aliased: true };
  const target = /@npm:(.+)$/.exec(name)?.[1];
  if (target) return { id: target, version, aliased: true };
  // Before aliases, HL7 published empty packages such as hl7.fhir.us.core.v311 that only point at a version.
  const [, wrapped, digits] = /^(.+)\.v(\d+)$/i.exec(name) ?? [];
  if (wrapped && digits === version.replaceAll(".", "")) return { id: wrapped, version, aliased: true };
  return { id: name, version };
}
