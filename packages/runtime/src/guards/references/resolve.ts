// https://hl7.org/fhir/R4/references.html#contained
import { isObject, itemsOf, own, type JsonObject } from "../../json.js";
import { containerOf, placeOf, type Index, type Place, type ResourcePlace } from "../place.js";
import type { Run } from "../run.js";

/** An absolute RESTful URL in its parts. */
export interface RestfulUrl {
  readonly base: string;
  readonly type: string;
  readonly id: string;
}

/** Reads `base/Type/id`, with or without `/_history/version`. */
export function parseRestful(url: string, isType: (name: string) => boolean): RestfulUrl | undefined {
  const history = url.indexOf("/_history/");
  const end = history < 0 ? url.length : history;
  const slash = url.lastIndexOf("/", end - 1);
  if (slash < 1 || url.includes("?")) return undefined;
  const start = url.lastIndexOf("/", slash - 1) + 1;
  const type = url.slice(start, slash);
  if (!url.startsWith("http") || !isType(type)) return undefined;
  return { base: url.slice(0, start), type, id: url.slice(slash + 1, end) };
}

export type AddResource = (
  urls: readonly unknown[],
  resource: unknown,
  path: string,
  holder?: JsonObject,
) => void;

/** The resources that one holds: contained ones by `#id`, entries and parameters by their URL. */
export function indexOf(run: Run, place: Place): Index {
  if (place.index) return place.index;
  const indexes = run.memo<unknown, Index>(indexOf);
  const { resource: outer = {} } = place;
  const known = indexes.get(outer);
  if (known) return (place.index = known);
  const index: Index = new Map();
  indexes.set(outer, index);
  const add: AddResource = (urls, resource, path, holder) => {
    if (!isObject(resource)) return;
    const found = placeOf(resource, place.path + path, place, holder);
    for (const url of urls) if (!index.get(url)?.push(found)) index.set(url, [found]);
  };
  itemsOf(outer.contained).forEach((item, at) => {
    const id = own(item, "id");
    add([typeof id === "string" && `#${id}`], item, `.contained[${at}]`);
  });
  run.scope.entries?.list(outer, add);
  return index;
}

export const NOWHERE: readonly ResourcePlace[] = [];

/** Every resource within the value being checked that a reference at `place` can mean. */
export function candidates(run: Run, reference: string, place: Place): readonly ResourcePlace[] {
  if (reference[0] !== "#")
    return (place.hasEntries && run.scope.entries?.find(run, reference, place)) || NOWHERE;
  const container = containerOf(place);
  if (reference === "#") return container.resource ? [container as ResourcePlace] : NOWHERE;
  return indexOf(run, container).get(reference) ?? NOWHERE;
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
  return resolveAt(
    run,
    reference,
    (isHere ? undefined : run.scope.entries?.locate(run, holder)) ?? run.place,
  );
}
