// References among the entries of a Bundle or the parameters of a Parameters:
// https://hl7.org/fhir/R4/bundle.html#references. Only the guards of those two link this in.
import { isObject, itemsOf, own, type JsonObject } from "../../json.js";
import { containerOf, type Base, type Index, type Place, type ResourcePlace } from "../place.js";
import { isAbsoluteUri } from "../primitives.js";
import type { Run } from "../run.js";
import { localName } from "./local-name.js";
import { locate } from "./locate.js";
import { indexOf, NOWHERE, parseRestful, type AddResource } from "./resolve.js";
import { checkResolved } from "./unresolved.js";

const PARAMETER_URL = "http://hl7.org/fhir/StructureDefinition/parameters-fullUrl";
const MAX_PARTS = 32;
/** The HL7 validator asks only for as many slashes as `Type/id` or `Type/id/_history/version` has. */
const RELATIVE = /^[^/]*\/[^/]*(?:\/[^/]*\/[^/]*)?$/;

function list({ resourceType, entry, parameter }: JsonObject, add: AddResource): void {
  const addAs = (url: unknown, holder: JsonObject, path: string): void => {
    const { resource } = holder;
    const name = url ?? localName(resource);
    const version = isObject(resource) ? own(resource.meta, "versionId") : undefined;
    const urls =
      typeof name === "string" && typeof version === "string"
        ? [name, `${name}/_history/${version}`]
        : [name];
    add(urls, resource, `${path}.resource`, holder);
  };
  const seen = new Set<unknown>();
  const addParameters = (parameters: unknown, path: string, depth: number): void =>
    itemsOf(parameters).forEach((item, at) => {
      if (!isObject(item) || depth > MAX_PARTS || seen.has(item)) return;
      seen.add(item);
      const url = itemsOf(item.extension).find((extension) => own(extension, "url") === PARAMETER_URL);
      addAs(own(url, "valueUri"), item, `${path}[${at}]`);
      addParameters(item.part, `${path}[${at}].part`, depth + 1);
    });

  if (resourceType === "Parameters") addParameters(parameter, ".parameter", 0);
  if (resourceType === "Bundle")
    itemsOf(entry).forEach((item, at) => isObject(item) && addAs(item.fullUrl, item, `.entry[${at}]`));
}

function find(this: Entries, run: Run, reference: string, place: Place): readonly ResourcePlace[] {
  let from: Place | undefined;
  for (let at: Place | undefined = place; at && reference !== ""; from = at, at = at.parent) {
    const type = at.resource?.resourceType;
    if (type !== "Bundle" && type !== "Parameters") continue;
    const index = indexOf(run, at);
    const found = from
      ? findFrom((from.base ??= baseOf(run, from, index, this)), reference, index)
      : index.get(reference);
    if (found?.length) return found;
  }
  return NOWHERE;
}

/** Joining and hashing URLs is slow, and most references are looked up several times. */
function findFrom({ url, found }: Base, reference: string, index: Index): readonly ResourcePlace[] {
  let places = found.get(reference);
  if (places) return places;
  if (url !== undefined && !reference.includes(":"))
    places = index.get(url + (url.endsWith(":") ? reference.slice(reference.indexOf("/") + 1) : reference));
  found.set(reference, (places ??= index.get(reference) ?? NOWHERE));
  return places;
}

function baseOf(run: Run, entry: Place, index: Index, { readsUuidAsUrn, isResourceType }: Entries): Base {
  const fullUrl = entry.holder?.fullUrl;
  const url =
    typeof fullUrl !== "string"
      ? undefined
      : readsUuidAsUrn && fullUrl.startsWith("urn:")
        ? fullUrl.slice(0, fullUrl.lastIndexOf(":") + 1)
        : parseRestful(fullUrl, isResourceType)?.base;
  const bases = run.memo<unknown, Base>(index);
  let base = bases.get(url);
  if (!base) bases.set(url, (base = { url, found: new Map() }));
  return base;
}

/** A profile's own guard also serves builders, whose resources are put in their transaction afterwards. */
function maySearch({ place, scope }: Run): boolean {
  for (let at: Place | undefined = place; at; at = at.parent)
    if (at.resource?.resourceType === "Bundle") return at.resource.type === "transaction";
  return !scope.isComplete;
}

function isUnmatchable(this: Entries, run: Run, reference: string): boolean {
  const query = reference.indexOf("?");
  if (query > 0 && this.isResourceType(reference.slice(0, query))) return !maySearch(run);
  const { holder, parent } = containerOf(run.place);
  if (holder?.fullUrl === undefined || RELATIVE.test(reference) || isAbsoluteUri(reference)) return false;
  return query < 0 || parent?.resource?.resourceType === "Bundle";
}

function checkRival(run: Run, { holder, parent }: ResourcePlace): void {
  if (holder?.fullUrl !== undefined && parent?.resource?.type !== "history")
    run.error("multiple-matches", "reference-ambiguous", "Several entries match. Refer to one version.");
}

/** Finding an object's place takes a walk through the whole value, which a resource that stands alone is spared. */
function locateAmongEntries(run: Run, object: JsonObject): Place | undefined {
  const { hasEntries, parent, resource } = run.place;
  return hasEntries || parent || resource?.contained ? locate(run, object) : undefined;
}

/** A relative URL need not be Type/id. Only a scope that knows every type can tell that this one is not. */
function reportNoType(run: Run, name: string): boolean {
  if (!run.scope.isComplete || run.scope.find(name)) return false;
  run.warn("structure", "reference-type", "No type of resource has this name. Check its spelling.");
  return true;
}

export interface Entries {
  /** Whether the version has a resource of this name. Without that, any URL like `/Records/1` would pass for a RESTful one. */
  readonly isResourceType: (name: string) => boolean;
  /** Whether `Type/uuid` stands for `urn:uuid:uuid`, as it does to the HL7 validator before R5. */
  readonly readsUuidAsUrn: boolean;
  /** Hands each resource that a Bundle or Parameters holds to `add`, with the URLs that it goes by. */
  readonly list: typeof list;
  /** The entries that a reference at `place` can mean. */
  readonly find: typeof find;
  /** Which entry an object is in. Without entries, references mean the same anywhere. */
  readonly locate: typeof locateAmongEntries;
  /** Whether a reference in an entry has a form that can match no fullUrl, or is a search outside a transaction. */
  readonly isUnmatchable: typeof isUnmatchable;
  /** Judges a second target of one reference. Only a history may hold versions without saying which is meant. */
  readonly checkRival: typeof checkRival;
  /** Reports a reference that was evidently meant for an entry, and names none. */
  readonly checkResolved: typeof checkResolved;
  /** Warns of a name that stands where a reference has its type and is none, and gives whether it has warned. */
  readonly reportNoType: typeof reportNoType;
}

/** A test for the names that a text lists with spaces. */
export function oneOfNames(list: string): (name: string) => boolean {
  let names: Set<string> | undefined;
  return (name) => (names ??= new Set(list.split(" "))).has(name);
}

/** The rules of one FHIR version. */
export function entriesOf(
  isResourceType: Entries["isResourceType"],
  { readsUuidAsUrn }: Pick<Entries, "readsUuidAsUrn">,
): Entries {
  return {
    isResourceType,
    readsUuidAsUrn,
    list,
    find,
    locate: locateAmongEntries,
    isUnmatchable,
    checkRival,
    checkResolved,
    reportNoType,
  };
}

/** Whether a name is that of a resource, in a run that knows Bundle. */
export function resourceTypeTest({ scope }: Run): (name: string) => boolean {
  return scope.entries?.isResourceType ?? (() => false);
}
