// https://hl7.org/fhir/R4/references.html#contained and https://hl7.org/fhir/R4/bundle.html#references
import { isObject, itemsOf, own, type JsonObject } from "../json.js";
import { containerOf, placeOf, type Place, type ResourcePlace } from "./place.js";
import { isResourceType } from "./resource-types.js";
import type { Run } from "./run.js";

const PARAMETER_URL = "http://hl7.org/fhir/StructureDefinition/parameters-fullUrl";
const MAX_PARTS = 32;

/** A RESTful URL in its parts; `base` is empty for a relative one. */
export interface RestfulUrl {
  readonly base: string;
  readonly type: string;
  readonly id: string;
}

/** Reads `[base/]Type/id`, with or without `/_history/version`. */
export function parseRestful(url: string): RestfulUrl | undefined {
  const history = url.indexOf("/_history/");
  const end = history < 0 ? url.length : history;
  const slash = url.lastIndexOf("/", end - 1);
  if (slash < 1) return undefined;
  const start = url.lastIndexOf("/", slash - 1) + 1;
  const type = url.slice(start, slash);
  // A relative URL has no other form, so there a type that does not exist is a wrong type.
  const isType = start > 0 ? url.startsWith("http") && isResourceType(type) : /^[A-Z][A-Za-z]+$/.test(type);
  if (!isType || url.includes("?")) return undefined;
  return { base: url.slice(0, start), type, id: url.slice(slash + 1, end) };
}

type Index = Map<string, ResourcePlace[]>;

/** The resources that one holds: contained ones by `#id`, entries and parameters by their URL. */
function indexOf(run: Run, place: Place): Index {
  const indexes = run.memo<unknown, Index>(indexOf);
  const known = indexes.get(place.resource);
  if (known) return known;
  const index: Index = new Map();
  indexes.set(place.resource, index);
  const add = (key: unknown, resource: unknown, path: string, holder?: JsonObject): void => {
    if (!isObject(resource)) return;
    const found = placeOf(resource, place.path + path, place, holder);
    const name = typeof key === "string" ? key : "";
    const version = own(resource.meta, "versionId");
    for (const url of typeof version === "string" ? [name, `${name}/_history/${version}`] : [name])
      if (!index.get(url)?.push(found)) index.set(url, [found]);
  };
  const seen = new Set<unknown>();
  const addParameters = (parameters: unknown, path: string, depth: number): void =>
    itemsOf(parameters).forEach((parameter, at) => {
      if (!isObject(parameter) || depth > MAX_PARTS || seen.has(parameter)) return;
      seen.add(parameter);
      const { resource, part, extension } = parameter;
      const url = itemsOf(extension).find((item) => own(item, "url") === PARAMETER_URL);
      add(own(url, "valueUri") ?? localName(resource), resource, `${path}[${at}].resource`, parameter);
      addParameters(part, `${path}[${at}].part`, depth + 1);
    });

  const { resourceType, contained, entry, parameter } = place.resource ?? {};
  itemsOf(contained).forEach((item, at) => {
    const id = own(item, "id");
    add(typeof id === "string" && `#${id}`, item, `.contained[${at}]`);
  });
  if (resourceType === "Parameters") addParameters(parameter, ".parameter", 0);
  if (resourceType === "Bundle") {
    itemsOf(entry).forEach((item, at) => {
      if (isObject(item))
        add(item.fullUrl ?? localName(item.resource), item.resource, `.entry[${at}].resource`, item);
    });
  }
  return index;
}

export function localName(resource: unknown): string | undefined {
  const [type, id] = [own(resource, "resourceType"), own(resource, "id")];
  return typeof type === "string" && typeof id === "string" ? `${type}/${id}` : undefined;
}

const NOWHERE: readonly ResourcePlace[] = [];

/** Every resource within the value being checked that a reference at `place` can mean. */
export function candidates(run: Run, reference: string, place: Place): readonly ResourcePlace[] {
  if (reference[0] === "#") {
    const container = containerOf(place);
    if (reference === "#") return container.resource ? [container as ResourcePlace] : NOWHERE;
    return indexOf(run, container).get(reference) ?? NOWHERE;
  }
  let from: Place | undefined;
  for (let at: Place | undefined = place; at; from = at, at = at.parent) {
    const type = at.resource?.resourceType;
    if (type !== "Bundle" && type !== "Parameters") continue;
    const found = findEntries(indexOf(run, at), reference, from?.holder?.fullUrl);
    if (found.length > 0) return found;
  }
  return NOWHERE;
}

function findEntries(index: Index, reference: string, fullUrl: unknown): readonly ResourcePlace[] {
  const found = reference === "" ? NOWHERE : index.get(reference);
  if (found || typeof fullUrl !== "string" || reference.includes(":")) return found ?? NOWHERE;
  // The HL7 validator lets Type/uuid stand for urn:uuid:uuid.
  const url = fullUrl.startsWith("urn:")
    ? fullUrl.slice(0, fullUrl.lastIndexOf(":") + 1) + reference.slice(reference.indexOf("/") + 1)
    : (parseRestful(fullUrl)?.base ?? "") + reference;
  return index.get(url) ?? NOWHERE;
}

/** The target of a reference at `place`: within the value, or else from the caller's hook. */
export function resolveAt(run: Run, reference: string, place: Place): ResourcePlace | undefined {
  return candidates(run, reference, place)[0] ?? askCaller(run, reference);
}

export function askCaller(run: Run, reference: string): ResourcePlace | undefined {
  if (!run.options.resolve || reference[0] === "#") return undefined;
  const supplied = run.memo<string, ResourcePlace | undefined>(askCaller);
  if (!supplied.has(reference)) {
    const target = run.options.resolve(reference);
    supplied.set(reference, isObject(target) ? placeOf(target, `${run.path()}.resolve()`) : undefined);
  }
  return supplied.get(reference);
}

/** The same for a reference in `holder`, which may lie in a resource below the current one. */
export function resolveFrom(
  run: Run,
  reference: string,
  holder: JsonObject | undefined,
): ResourcePlace | undefined {
  const isHere = holder === undefined || holder === run.frame.node;
  return resolveAt(run, reference, (isHere ? undefined : locate(run, holder)) ?? run.place);
}

/** The place of the resource that an object is, or is part of. */
export function locate(run: Run, object: JsonObject): Place | undefined {
  if (object === run.place.resource) return run.place;
  let root = run.place;
  while (root.parent) root = root.parent;
  const owners = run.memo<unknown, Place>(locate);
  if (root.resource && !owners.has(root.resource)) {
    const places = [root];
    owners.set(root.resource, root);
    for (const place of places) {
      for (const inner of [...indexOf(run, place).values()].flat()) {
        if (!owners.has(inner.resource)) places.push(inner);
        owners.set(inner.resource, inner);
      }
      const parts: unknown[] = [place.resource];
      for (const part of parts) {
        for (const child of Object.values(part as object)) {
          if (typeof child !== "object" || child === null || owners.has(child)) continue;
          owners.set(child, place);
          parts.push(child);
        }
      }
    }
  }
  return owners.get(object);
}
