import { InputError } from "../../errors.js";
import type { FhirPackage } from "../../load/library.js";
import { digest } from "../../model/naming/identifiers.js";
import { FHIR_VERSIONS } from "../../versions/index.js";

const NPM_NAME = /^(?:@[a-z\d][a-z\d._-]*\/)?[a-z\d][a-z\d._-]*$/;
const BASE_FOLDERS = ["runtime", ...FHIR_VERSIONS.map(({ slug }) => slug), "node_modules"];

function slug(text: string): string {
  return text
    .toLowerCase()
    .replace(/[^a-z\d.]+/g, "-")
    .replace(/^[-.]+|[-.]+$/g, "")
    .replace(/\.{2,}/g, ".")
    .slice(0, 80);
}

function isReserved(scope: string): boolean {
  return scope === "igsmith" || BASE_FOLDERS.includes(scope);
}

/** `hl7.fhir.us.davinci-pas` gives `davinci-pas`, `hl7.fhir.us.core` `us-core`, and `il.core.fhir.r4` `il-core`. */
function shortName(id: string): string {
  const words = id.replace(/^hl7\.fhir\.(us|uv)\.(?!core$|base$)/, "").split(".");
  const name = slug(words.filter((part) => !["hl7", "fhir", "r4"].includes(part)).join("-"));
  return name && !isReserved(name) ? name : `guide-${name || digest(id)}`;
}

/** A dependency's name has its version, as several versions of one guide can be needed side by side. */
export function defaultPackageName(
  { id, version }: Pick<FhirPackage, "id" | "version">,
  withVersion: boolean,
  scope?: string,
): string {
  return `@${scope === undefined || isReserved(scope) ? shortName(id) : slug(scope)}${withVersion ? `-${slug(version) || digest(version)}` : ""}/models`;
}

/** `@il-core/models` lives in `il-core`, and `@acme/patients` in `acme-patients`. */
export function folderOf(packageName: string): string {
  return packageName.replace(/^@igsmith\/|^@|\/models$/g, "").replace("/", "-");
}

export function checkPackageName(name: string): string {
  if (!NPM_NAME.test(name) || name.length > 214) {
    throw new InputError(
      `"${name}" is not an npm package name. Use lower-case letters, digits and "-", as in @my-guide/models.`,
    );
  }
  if (BASE_FOLDERS.includes(folderOf(name)))
    throw new InputError(`The name "${name}" would take the folder of igsmith's own ${folderOf(name)}.`);
  return name;
}
