// Makes references point at resources that are there: https://hl7.org/fhir/R4/bundle.html#references
import { isObject, itemsOf, own, type JsonObject } from "../json.js";
import type { Draft } from "./overrides.js";
import type { Target } from "./recipe.js";

/** Where a value is made: the id of its forks, and its path. */
export interface Spot {
  readonly id: string;
  readonly path: string;
}

/** A Reference that still holds a placeholder. */
export interface Link {
  readonly reference: Draft;
  readonly target: Target;
  readonly spot: Spot;
}

export interface Maker {
  readonly links: Link[];
  choose<Way>(spot: Spot, what: string, ways: readonly Way[]): Way | undefined;
  profile(url: string, spot: Spot): unknown;
  uuid(): string;
}

/** Definitions can demand targets without end. */
const MAX_ADDED = 50;

/** Wires the links from `firstLink` on, which are those within `resource`. */
export function wireResource(
  maker: Maker,
  resource: Draft,
  spot: Spot,
  firstLink: number,
  overrides: JsonObject = {},
): void {
  if (spot.path.endsWith(".contained")) return;
  if (!Object.hasOwn(overrides, "contained")) containTargets(maker, resource, spot, firstLink);
  if (
    resource.resourceType === "Bundle" &&
    Array.isArray(resource.entry) &&
    !Object.hasOwn(overrides, "entry")
  )
    wireBundle(maker, resource.type, resource.entry as Draft[], spot, firstLink);
}

/** Points links at the contained resources of their type, and adds one where a target has to be contained. */
function containTargets(maker: Maker, resource: Draft, spot: Spot, firstLink: number): void {
  const { links } = maker;
  const contained = [...itemsOf(resource.contained)] as Draft[];
  for (let index = firstLink; index < links.length; index++) {
    const { reference, target, spot: at } = links[index] as Link;
    const [mode, url = ""] = target.held ?? [];
    if (mode === "bundled") continue;
    const fitting = contained.filter((item) => isTarget(item, target) && !holds(item, reference));
    let found = maker.choose(at, "contained", [...fitting, undefined]);
    if (!found && mode && contained.length < MAX_ADDED) {
      found = maker.profile(url, { id: `${at.id}>`, path: `${spot.path}.contained` }) as Draft;
      resource.contained = contained;
      contained.push(found);
    }
    if (!found) continue;
    if ((found.id ?? "example") === "example") found.id = `example-${contained.indexOf(found) + 1}`;
    point(reference, `#${found.id as string}`, found);
    links.splice(index--, 1);
  }
}

/** Where a rule wants the target at hand and it is not, a reference can still name it in words. */
export function leaveOpen(maker: Maker, { reference, spot }: Link): void {
  if (maker.choose(spot, "literal", [true, false])) return;
  delete reference.reference;
  reference.display ??= "example";
}

function isTarget(resource: unknown, { types }: Target): boolean {
  return isObject(resource) && (types?.includes(resource.resourceType as string) ?? true);
}

function point(reference: Draft, url: unknown, resource: unknown): void {
  reference.reference = url;
  if (reference.type !== undefined) reference.type = own(resource, "resourceType");
}

function wireBundle(maker: Maker, type: unknown, entries: Draft[], spot: Spot, firstLink: number): void {
  const { links } = maker;
  const limit = entries.length + MAX_ADDED;
  const reached = new Set<Draft>();
  for (let index = firstLink; index < links.length; index++) {
    const { reference, target, spot: at } = links[index] as Link;
    const ofType = entries.filter(
      ({ resource, fullUrl }) => fullUrl && isTarget(resource, target) && !holds(resource, reference),
    );
    const claiming = ofType.filter(({ resource }) => claimsOneOf(resource, target.profiles ?? []));
    const rest = ofType.filter((entry) => !claiming.includes(entry));
    // `undefined` is a target outside the Bundle, or a new entry where it has to be inside.
    const ways = target.profiles ? [...claiming, undefined, ...rest] : [...rest, undefined];
    let entry = maker.choose(at, "target", ways);
    const url = target.held?.[1] ?? (type === "document" || type === "message" ? target.asEntry : undefined);
    if (
      !entry &&
      url !== undefined &&
      entries.length < limit &&
      (target.held || maker.choose(at, "entry", [true, false]))
    ) {
      const resource = maker.profile(url, {
        id: `${at.id}>`,
        path: `${spot.path}.entry.resource`,
      });
      entries.push((entry = { fullUrl: maker.uuid(), resource }));
    }
    if (!entry) {
      leaveOpen(maker, links[index] as Link);
      continue;
    }
    point(reference, entry.fullUrl, entry.resource);
    reached.add(entry);
  }
  links.length = firstLink;
  // What a search finds is on a server, and so has an id.
  for (const [index, { resource }] of type === "searchset" ? entries.entries() : [])
    if (isObject(resource)) (resource as Draft).id ??= `example-${index + 1}`;
  if (type === "message" || type === "document") lead(maker, type, entries, reached, spot);
}

/** Puts the MessageHeader or Composition first, and has it refer to the entries that nothing else refers to. */
function lead(
  maker: Maker,
  type: "message" | "document",
  entries: Draft[],
  reached: Set<Draft>,
  spot: Spot,
): void {
  const wanted = type === "message" ? "MessageHeader" : "Composition";
  const first = entries.find(({ resource }) => own(resource, "resourceType") === wanted);
  if (!first) return;
  entries.unshift(...entries.splice(entries.indexOf(first), 1));
  const head = first.resource as Draft;
  const others = entries.filter((entry) => entry !== first && entry.fullUrl);
  const loose = others.filter((entry) => !reached.has(entry));
  if (others.length === 0) return;
  const at = { ...spot, path: `${spot.path}.entry.resource` };
  const references = maker
    .choose(at, "lead", [loose, [], others])
    ?.map(({ fullUrl }) => ({ reference: fullUrl }));
  if (!references?.length) return;
  const [section] = itemsOf(head.section) as Draft[];
  if (type === "message") head.focus = [...itemsOf(head.focus), ...references];
  else if (section) section.entry = [...itemsOf(section.entry), ...references];
  else head.section = [{ entry: references }];
}

function claimsOneOf(resource: unknown, profiles: readonly string[]): boolean {
  return itemsOf(own(own(resource, "meta"), "profile")).some((url) =>
    profiles.includes(String(url).split("|")[0] as string),
  );
}

function holds(value: unknown, part: Draft): boolean {
  if (typeof value !== "object" || value === null) return false;
  return value === part || Object.values(value).some((child) => holds(child, part));
}
