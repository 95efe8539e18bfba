// Corrections that a config makes to the definitions of a guide. They change what was loaded, never a file.
import { isDeepStrictEqual } from "node:util";
import { isObject, textOf, textsAt, valuesAt, type JsonObject } from "../common/json.js";
import { InputError, throwTogether } from "../errors.js";
import { CORE_STRUCTURES } from "./core.js";
import { DEFINITION_KINDS, type Definition, type DefinitionKind, type FhirPackage } from "./library.js";
import { readingErrorOf } from "./sources/unreadable.js";

export interface Patch {
  /** By name, id, URL or `url|version`. */
  readonly definition: string;
  /** The id of an element of the differential, or the link id of a Questionnaire's item. Without it, the definition itself is patched. */
  readonly element?: string | undefined;
  /** Each property replaces the one of that name, and `null` removes it. */
  readonly set: Readonly<Record<string, unknown>>;
}

/** A patch with the guide that it is for, and the place where the user wrote it. */
export interface GuidePatch extends Patch {
  readonly sources: readonly string[];
  readonly file: string | undefined;
  /** As in `guides[0].patches[1]`. */
  readonly place: string;
  /** If the patch does not apply, that is a warning instead of an error. */
  readonly isOptional?: boolean | undefined;
}

type Target = Definition<DefinitionKind>;

/** A package indexes its definitions by these properties, so a patch cannot change them. */
const IDENTITY = ["resourceType", "url", "version"];

/**
 * Applies a patch to its definition in the first of the packages that has it. False if none has.
 * Throws an `InputError` if the definition is there and the patch does not fit it.
 */
function applyPatch(patch: GuidePatch, packages: readonly FhirPackage[], core: FhirPackage): boolean {
  for (const holder of packages) {
    const targets = targetsIn(holder, patch);
    if (targets.length === 0) continue;
    const urls = new Set(targets.map(({ resource }) => resource.url));
    if (urls.size > 1)
      throw patchError(patch, `"${patch.definition}" may be ${[...urls].join(" or ")}. Name it by its URL.`);
    for (const target of targets) Object.assign(target, { resource: patched(target, patch, core) });
    return true;
  }
  return false;
}

function patchError({ file, place }: GuidePatch, reason: string): InputError {
  return new InputError(reason, { file, element: place });
}

function stalePatch(patch: GuidePatch, reason: string): InputError {
  return patchError(patch, `The patch no longer applies: ${reason}. Correct the patch, or remove it.`);
}

function targetsIn(holder: FhirPackage, { definition: wanted, element }: Patch): Target[] {
  const [url = "", version] = wanted.split("|");
  const kinds =
    element === undefined ? DEFINITION_KINDS : (["StructureDefinition", "Questionnaire"] as const);
  const byUrl = kinds
    .flatMap((kind): readonly Target[] => holder.find(kind, url))
    .filter(({ resource }) => version === undefined || resource.version === version);
  if (byUrl.length > 0 || wanted.includes(":")) return byUrl;
  return kinds
    .flatMap((kind): readonly Target[] => holder.list(kind))
    .filter(({ resource }) => resource.name === wanted || resource.id === wanted);
}

function patched(target: Target, patch: GuidePatch, core: FhirPackage): JsonObject {
  const unreadable = readingErrorOf(target);
  if (unreadable)
    throw patchError(patch, `A file that cannot be read cannot be patched. ${unreadable.message}`);
  const { resource } = target;
  const copy = structuredClone(resource) as unknown as JsonObject;
  if (patch.element === undefined) {
    const fixed = IDENTITY.find((key) => key in patch.set);
    if (fixed) throw patchError(patch, `A patch cannot change the ${fixed} of a definition.`);
    setProperties(copy, resource.resourceType, patch.definition, patch, core);
    return copy;
  }
  if (resource.resourceType === "Questionnaire") {
    const item = itemsIn(copy).findLast(({ linkId }) => linkId === patch.element);
    if (!item) throw stalePatch(patch, `${patch.definition} has no item with the link id ${patch.element}`);
    setProperties(item, "Questionnaire.item", patch.element, patch, core);
    return copy;
  }
  const stated = valuesAt(copy, "differential.element");
  const elements = (stated.length > 0 ? stated : valuesAt(copy, "snapshot.element")).filter(isObject);
  const ids = idsOf(elements);
  const found = elements.filter((_, index) => ids[index] === patch.element);
  if (found.length === 0)
    throw stalePatch(patch, `the differential of ${patch.definition} has no element ${patch.element}`);
  for (const element of found) setProperties(element, "ElementDefinition", patch.element, patch, core);
  return copy;
}

function itemsIn(holder: JsonObject): JsonObject[] {
  return valuesAt(holder, "item")
    .filter(isObject)
    .flatMap((item) => [item, ...itemsIn(item)]);
}

/** An element without an id goes by its path, with the slices that the elements before it opened. */
function idsOf(elements: readonly JsonObject[]): string[] {
  const open = new Map<string, string>();
  return elements.map((element) => {
    const path = textOf(element.path) ?? "";
    const names = path.split(".");
    const sliceName = textOf(element.sliceName);
    for (const other of open.keys()) if (!path.startsWith(`${other}.`)) open.delete(other);
    if (sliceName) open.set(path, `:${sliceName}`);
    const steps = names.map((name, index) => name + (open.get(names.slice(0, index + 1).join(".")) ?? ""));
    return textOf(element.id) ?? steps.join(".");
  });
}

function setProperties(
  holder: JsonObject,
  type: string,
  subject: string,
  patch: GuidePatch,
  core: FhirPackage,
): void {
  const before = { ...holder };
  const names = elementNamesOf(type, core);
  for (const [key, value] of Object.entries(patch.set)) {
    if (value === null) {
      if (!Object.hasOwn(before, key)) throw stalePatch(patch, `${subject} has no ${key} to remove`);
      delete holder[key];
      continue;
    }
    const name = names.find((candidate) => isPropertyOf(candidate, key.replace(/^_/, "")));
    if (!name) throw patchError(patch, `${type} has no property "${key}".`);
    // A choice has one value, so `fixedCode` takes the place of `fixedString`.
    if (!key.startsWith("_"))
      for (const other of Object.keys(holder)) if (isPropertyOf(name, other)) delete holder[other];
    holder[key] = structuredClone(value);
  }
  if (isDeepStrictEqual(before, holder))
    throw stalePatch(patch, `${subject} already is as the patch sets it`);
}

function isPropertyOf(elementName: string, key: string): boolean {
  if (!elementName.endsWith("[x]")) return key === elementName;
  const prefix = elementName.slice(0, -3);
  return key.startsWith(prefix) && /^[A-Z]/.test(key.slice(prefix.length));
}

/** The names of the elements directly in a type of the core or one of its backbone elements, inherited ones included. */
function elementNamesOf(path: string, core: FhirPackage): string[] {
  const [type = "", backbone] = path.split(".");
  const namesAt = (url: string): string[] => {
    const resource = core.find("StructureDefinition", url)[0]?.resource;
    if (!resource) return [];
    const own = textsAt(resource, "differential.element.path").map((path) => path.split("."));
    return [
      ...own.flatMap((names) =>
        names.slice(1, -1).join() === (backbone ?? "") ? names.slice(1).slice(-1) : [],
      ),
      ...namesAt(resource.baseDefinition ?? ""),
    ];
  };
  return [...namesAt(CORE_STRUCTURES + type), ...(backbone ? elementNamesOf("BackboneElement", core) : [])];
}

/**
 * Runs `link`, which loads the dependencies, between two rounds of patches. A guide's own definitions are
 * patched before it, as a patch can make them need another dependency.
 */
export async function withPatches(
  patches: readonly GuidePatch[],
  core: FhirPackage,
  visibleFrom: (source: string) => readonly FhirPackage[],
  warn: (message: string) => void,
  link: () => Promise<void>,
): Promise<void> {
  const errors: InputError[] = [];
  const isSettledBy = (patch: GuidePatch, apply: () => boolean): boolean => {
    try {
      return apply();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (patch.isOptional) warn(`${error.message} It is not applied to ${patch.sources.join(", ")}.`);
      else errors.push(error);
      return true;
    }
  };
  const guidesOf = ({ sources }: GuidePatch): FhirPackage[] =>
    sources.flatMap((source) => visibleFrom(source).slice(0, 1));
  const others = patches.filter(
    (patch) => !isSettledBy(patch, () => applyPatch(patch, guidesOf(patch), core)),
  );
  await link();
  for (const patch of others) {
    isSettledBy(patch, () => {
      // An optional patch for a definition that is not there may be one for another guide.
      if (applyPatch(patch, patch.sources.flatMap(visibleFrom), core) || patch.isOptional) return true;
      throw stalePatch(patch, `neither the guide nor a dependency that it uses defines ${patch.definition}`);
    });
  }
  throwTogether(errors);
}
