import { posix } from "node:path";
import {
  compareText,
  hashOf,
  isObject,
  type JsonObject,
  textOf,
  textsAt,
  valuesAt,
} from "../../common/json.js";
import { InputError } from "../../errors.js";
import { CORE_STRUCTURES } from "../core.js";
import type { SourceFile } from "../files.js";
import { skimText } from "../formats/decode-text.js";
import { markupWarnings } from "../formats/markup-faults.js";
import { parseFhir } from "../formats/read-resource.js";
import {
  type CorePackage,
  DEFINITION_KINDS as KINDS,
  type DefinitionKind,
  type GlobalProfile,
} from "../library.js";
import { compareVersions } from "../packages/versions.js";
import { isStandIn, skimIdentity, standIn } from "./unreadable.js";

const WANTED = [...KINDS, "ImplementationGuide"].join("|");
const HOLDS_WANTED = new RegExp(
  `resourceType["']?\\s*:?\\s*["'](${WANTED})\\b|<([\\w.-]+:)?(${WANTED})[\\s>/]`,
);
const NAMED_AS_DEFINITION = new RegExp(`^(${KINDS.join("|")})[-_.]`, "i");
const FIRST_TYPE = /resourceType["']?\s*:?\s*["'](\w+)|<(?:[\w.-]+:)?([A-Z]\w+)[\s>/]/;

export const NO_DEFINITIONS =
  "No FHIR definitions found: expected StructureDefinitions, ValueSets or the like.";

/** Past this many files, as in us.nlm.vsac, a definition is parsed again when used and not held meanwhile. */
const MANY_FILES = 2000;

/** A definition, as a package's index knows it. */
export interface Entry {
  readonly kind: DefinitionKind;
  readonly url: string;
  readonly version: string;
  readonly fhirVersion: string | undefined;
  /** Of the content, whatever the file's encoding and layout. */
  readonly hash: string;
  readonly path: string;
  /** Names the file in messages. */
  readonly file: string;
  /** Its place among the resources of the file, which may be a Bundle. */
  readonly position: number;
  readonly sharesFile: boolean;
  /** Either the resource is held, or the file to parse it from. */
  readonly resource?: JsonObject;
  readonly content?: SourceFile | undefined;
  /** The core by which `content` is read, if it is XML. */
  readonly core?: CorePackage | undefined;
  /** Takes the place of a definition that cannot be read. */
  readonly standIn?: JsonObject;
}

export interface Definitions {
  /** Sorted by kind, URL and version. */
  readonly entries: readonly Entry[];
  readonly implementationGuides: readonly JsonObject[];
  readonly globals?: readonly GlobalProfile[] | undefined;
  readonly warnings: readonly string[];
}

export interface ReadOptions {
  /** That of the FHIR version that the files are read as. By default it is R4's. */
  readonly core?: CorePackage | undefined;
  /** As for a package, whose files the user may not be able to mend: only a StructureDefinition must have a url. */
  readonly tolerant?: boolean;
  /** Each definition is parsed again when it is used, however few files there are. */
  readonly holdsNothing?: boolean;
}

/** Whether the name is that of a file that may hold a resource. */
export function isResourceFile(path: string): boolean {
  return /\.(json|xml)$/i.test(path);
}

/** The definitions among some files. Files of other kinds are passed over. */
export function readDefinitions(files: readonly SourceFile[], options: ReadOptions = {}): Definitions {
  const entries: Entry[] = [];
  const implementationGuides: JsonObject[] = [];
  const warnings: string[] = [];
  for (const file of files) {
    const markup: string[] = [];
    const candidates = candidatesIn(file, options.core, markup);
    if (candidates.some(({ resourceType }) => KINDS.some((kind) => kind === resourceType)))
      warnings.push(...markup);
    const sharesFile = candidates.length > 1;
    for (const [position, candidate] of candidates.entries()) {
      let resource = candidate;
      if (resource.resourceType === "ImplementationGuide") implementationGuides.push(resource);
      const kind = KINDS.find((name) => name === resource.resourceType);
      if (!kind) continue;
      if (!textOf(resource.url)) {
        const reason = `The ${[kind, textOf(resource.id)].join(" ").trim()} has no url, so nothing can refer to it.`;
        const isExample = /(^|\/)examples?\//i.test(file.path);
        // A Questionnaire among a guide's files may be no more than an instance.
        if (kind === "Questionnaire" && !file.isNamed) {
          if (!isExample && !sharesFile) warnings.push(`${file.name}: ${reason} It is left out.`);
          continue;
        }
        if (kind !== "StructureDefinition" && (options.tolerant || isExample)) {
          warnings.push(`${file.name}: ${reason} It is left out.`);
          continue;
        }
        const error = new InputError(reason, { file: file.name });
        if (file.isNamed) throw error;
        resource = standIn(kind, resource, sharesFile ? `${file.path}#${position}` : file.path, error);
      }
      entries.push({
        kind,
        url: String(resource.url),
        version: textOf(resource.version) ?? "",
        fhirVersion: kind === "StructureDefinition" ? textOf(resource.fhirVersion) : undefined,
        hash: hashOf(JSON.stringify(resource)),
        path: file.path,
        file: file.name,
        position,
        sharesFile,
        ...((options.holdsNothing || files.length > MANY_FILES) && !sharesFile
          ? { content: file, core: options.core }
          : { resource }),
        ...(isStandIn(resource) && { standIn: resource }),
      });
    }
  }
  const globals = valuesAt({ implementationGuides }, "implementationGuides.global").flatMap((item) =>
    textsAt(item, "type").flatMap((type) => textsAt(item, "profile").map((profile) => ({ type, profile }))),
  );
  return { entries: withoutDuplicates(entries, warnings), implementationGuides, globals, warnings };
}

/** The resource of an entry, which is read again if it was not held. */
export function resourceOf({ resource, standIn, content, core, file, position, url }: Entry): JsonObject {
  const found = standIn ?? resource ?? (content && reread(content, core)[position]);
  if (found?.url !== url) throw new InputError("The file changed while it was being read.", { file });
  return found;
}

/** A Bundle is parsed once for all its entries. */
const bundles = new WeakMap<SourceFile, JsonObject[]>();

function reread(file: SourceFile, core: CorePackage | undefined): JsonObject[] {
  const resources = bundles.get(file) ?? resourcesIn(file.read(), file.name, core);
  if (resources.length > 1) bundles.set(file, resources);
  return resources;
}

function candidatesIn(file: SourceFile, core: CorePackage | undefined, warnings: string[]): JsonObject[] {
  const bytes = file.read();
  if (file.isNamed) {
    const resources = resourcesIn(bytes, file.name, core, warnings);
    if (resources.some(({ resourceType }) => WANTED.split("|").includes(String(resourceType))))
      return resources;
    throw new InputError(NO_DEFINITIONS, { file: file.name });
  }
  const text = skimText(bytes);
  const hasTellingName = NAMED_AS_DEFINITION.test(posix.basename(file.path));
  if (!HOLDS_WANTED.test(text) && !hasTellingName) return [];
  try {
    return resourcesIn(bytes, file.name, core, warnings);
  } catch (error) {
    const [, jsonType, xmlType] = FIRST_TYPE.exec(text) ?? [];
    const type = jsonType ?? xmlType;
    const isMeant = type ? type === "Bundle" || KINDS.some((kind) => kind === type) : hasTellingName;
    if (!isMeant || isOtherFormat(text)) return [];
    if (!(error instanceof InputError)) throw error;
    const named = (type ?? NAMED_AS_DEFINITION.exec(posix.basename(file.path))?.[1])?.toLowerCase();
    const kind = KINDS.find((candidate) => candidate.toLowerCase() === named);
    return [standIn(kind ?? "StructureDefinition", kind ? skimIdentity(text) : {}, file.path, error)];
  }
}

/** Whether this is a file about definitions and not one of them: an index, a schema or a page. */
function isOtherFormat(text: string): boolean {
  const root = /<([\w.:-]+)[\s>/]/.exec(text.replace(/<!--[^]*?-->/g, ""))?.[1];
  if (/^[^{[]*</.test(text))
    return root !== undefined && !new RegExp(`(^|:)(${WANTED}|Bundle)$`, "i").test(root);
  try {
    const json: unknown = JSON.parse(text.replace(/^\xEF\xBB\xBF/, ""));
    return !isObject(json) || !("resourceType" in json || "differential" in json || "url" in json);
  } catch {
    return false;
  }
}

function resourcesIn(
  bytes: Uint8Array,
  name: string,
  core: CorePackage | undefined,
  warnings: string[] = [],
): JsonObject[] {
  const root = parseFhir(bytes, name, { lenient: true, core });
  warnings.push(...markupWarnings(root, name));
  return unbundled(root).map((resource) => {
    const { text, ...kept } = resource;
    const { snapshot, ...withoutSnapshot } = kept;
    const hasDifferential = valuesAt(kept, "differential.element").length > 0;
    return hasDifferential && !hasForeignParent(kept) ? withoutSnapshot : kept;
  });
}

/** The snapshot of a profile on another guide's is kept: it stands in for that parent where it is missing. */
function hasForeignParent({ url, baseDefinition }: JsonObject): boolean {
  const parent = textOf(baseDefinition) ?? CORE_STRUCTURES;
  return ![CORE_STRUCTURES, textOf(url)?.replace(/[^/]*$/, "")].some(
    (base) => base && parent.startsWith(base),
  );
}

function unbundled(resource: JsonObject): JsonObject[] {
  if (resource.resourceType !== "Bundle") return [resource];
  return valuesAt(resource, "entry.resource").filter(isObject).flatMap(unbundled);
}

/** Sorts, and keeps one of each URL and version. A file of its own wins over a Bundle; then names decide. */
function withoutDuplicates(entries: Entry[], warnings: string[]): Entry[] {
  const compareIdentity = (a: Entry, b: Entry): number =>
    compareText(a.kind, b.kind) || compareText(a.url, b.url) || compareVersions(a.version, b.version);
  entries.sort(
    (a, b) =>
      compareIdentity(a, b) ||
      Number(a.standIn !== undefined) - Number(b.standIn !== undefined) ||
      Number(a.sharesFile) - Number(b.sharesFile) ||
      compareText(a.path, b.path) ||
      compareText(a.hash, b.hash),
  );
  const kept: Entry[] = [];
  for (const entry of entries) {
    const last = kept.at(-1);
    if (!last || compareIdentity(last, entry) !== 0) kept.push(entry);
    else if (last.hash !== entry.hash) {
      warnings.push(`${entry.file} is left out: ${last.file} defines the same version of ${entry.url}.`);
    }
  }
  return kept;
}
