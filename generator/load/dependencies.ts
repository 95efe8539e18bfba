import { CORE_ID } from "./core.js";
import type { Definition, DefinitionKind, FhirPackage } from "./library.js";
import { HOME, isExternal, likelihood } from "./likelihood.js";
import type { LocalPackage } from "./local-packages.js";
import type { LoadedPackage } from "./package.js";
import { type Reference, referencesOf } from "./references.js";
import { resolveAmong, splitCanonical, versionOf, visibleFrom } from "./resolve.js";
import type { Outcome, Supplier } from "./supplier.js";
import { compareText, remembered } from "./values.js";
import { bestMatch, compareVersions, labelOf, type Requirement } from "./versions.js";

/** A dependency that a package declares. */
interface Edge {
  readonly owner: LoadedPackage;
  readonly requirement: Requirement;
  /** Unset until it is tried. */
  outcome?: Outcome;
  /** Set when it was missing and might have held a definition that was not found. */
  missed?: boolean;
}

interface Graph {
  /** Sorted, so that nothing depends on the order of the sources. */
  readonly guides: readonly LoadedPackage[];
  readonly supplier: Supplier;
  readonly edges: Map<LoadedPackage, Edge[]>;
  /** Packages that are used without being declared. */
  readonly undeclared: Map<LoadedPackage, LoadedPackage[]>;
}

type Found = Definition<DefinitionKind> | undefined;

/**
 * Loads the dependencies that the guides' definitions lead to, and fills in each package's `dependencies`
 * and `missingDependencies`. Returns warnings.
 */
export async function linkDependencies(
  guides: readonly LoadedPackage[],
  supplier: Supplier,
  allLocal: boolean,
): Promise<string[]> {
  const graph: Graph = { guides, supplier, edges: new Map(), undeclared: new Map() };
  if (allLocal) await linkAllLocal(graph);

  // A package that is loaded late may be nearer than one that answered earlier, so repeat until none is.
  let uses: Map<LoadedPackage, Set<FhirPackage>>;
  let before: number;
  do {
    before = linkCount(graph);
    uses = await followReferences(graph);
  } while (linkCount(graph) !== before);

  settle(graph, uses, allLocal);
  return warningsOf(graph);
}

function linkCount({ edges }: Graph): number {
  return [...edges.keys()].reduce((count, owner) => count + owner.dependencies.length, 0);
}

function edgesOf(graph: Graph, owner: LoadedPackage): Edge[] {
  return remembered(graph.edges, owner, () =>
    owner.manifest.requirements.map((requirement) => ({ owner, requirement })),
  );
}

function relink(graph: Graph, owner: LoadedPackage): void {
  const declared = edgesOf(graph, owner).flatMap(({ outcome }) => outcome?.package ?? []);
  owner.dependencies = [...new Set([...declared, ...(graph.undeclared.get(owner) ?? [])])].filter(
    (other) => other !== owner,
  );
}

async function follow(graph: Graph, edge: Edge): Promise<void> {
  edge.outcome = await graph.supplier.supply(edge.requirement);
  relink(graph, edge.owner);
}

async function linkAllLocal(graph: Graph): Promise<void> {
  const owners = new Set(graph.guides);
  for (const owner of owners) {
    for (const edge of edgesOf(graph, owner)) {
      if (await graph.supplier.isAtHand(edge.requirement)) await follow(graph, edge);
    }
    for (const dependency of owner.dependencies) owners.add(dependency);
  }
}

/** Walks from the guides' definitions to all that they need. Returns the packages that each package uses. */
async function followReferences(graph: Graph): Promise<Map<LoadedPackage, Set<FhirPackage>>> {
  const uses = new Map<LoadedPackage, Set<FhirPackage>>();
  const asked = new Map<LoadedPackage, Set<string>>();
  const reached = new Set<Definition<DefinitionKind>>(graph.guides.flatMap(rootsOf));
  for (const definition of reached) {
    const from = definition.package as LoadedPackage;
    const askedHere = remembered(asked, from, () => new Set());
    for (const reference of referencesOf(definition)) {
      const key = `${reference.kind} ${reference.canonical}`;
      if (askedHere.has(key)) continue;
      askedHere.add(key);
      const found = await satisfy(graph, from, reference);
      if (!found || (found.package.id === CORE_ID && !("manifest" in found.package))) continue;
      remembered(uses, from, () => new Set()).add(found.package);
      reached.add(found);
    }
  }
  return uses;
}

function rootsOf(guide: LoadedPackage): Definition<DefinitionKind>[] {
  return [...guide.list("StructureDefinition"), ...guide.list("CapabilityStatement")];
}

async function satisfy(graph: Graph, from: LoadedPackage, reference: Reference): Promise<Found> {
  const passedOver = new Set<LocalPackage>();
  for (;;) {
    const visible = visibleFrom(from, graph.guides);
    const found = resolveAmong(reference.kind, reference.canonical, visible);
    const edges = visible.flatMap((owner) => edgesOf(graph, owner));
    const candidates = found ? betterThan(found, from, reference, edges) : mightHold(reference, edges);
    const next = candidates.find(({ outcome }) => !outcome);
    if (next) {
      await follow(graph, next);
      continue;
    }
    if (found) return found;
    if (await linkUndeclared(graph, from, reference, passedOver)) continue;
    for (const edge of candidates) edge.missed ||= !edge.outcome?.package;
    return undefined;
  }
}

/** The dependencies that would answer in place of `found`: in the pinned version, or from nearer by. */
function betterThan(
  found: Definition<DefinitionKind>,
  from: LoadedPackage,
  reference: Reference,
  edges: Edge[],
): Edge[] {
  const { version } = splitCanonical(reference.canonical);
  const isSameGuide = ({ requirement }: Edge): boolean => requirement.id === found.package.id;
  if (version !== undefined) {
    if (bestMatch(version, [versionOf(found)])) return [];
    const pinned = edges.filter(
      (edge) =>
        bestMatch(edge.requirement.version, [version]) &&
        (isSameGuide(edge) || likelihood(edge.requirement, reference) >= HOME),
    );
    if (pinned.some(({ outcome }) => !outcome)) return pinned;
  }
  if (found.package === from) return [];
  return edges.filter(isSameGuide).slice(0, 1);
}

/** The dependencies worth trying, likeliest first, and the nearest first among equals. */
function mightHold(reference: Reference, edges: Edge[]): Edge[] {
  if (isExternal(reference)) return [];
  const { version } = splitCanonical(reference.canonical);
  const isPinned = ({ requirement }: Edge): number => Number(requirement.version === version);
  const scored = edges
    .map((edge) => ({ edge, score: likelihood(edge.requirement, reference) }))
    .sort((a, b) => b.score - a.score || isPinned(b.edge) - isPinned(a.edge));
  const homes = scored.filter(({ score }) => score >= HOME);
  // A home that was read and lacks it may only share its words with the real one.
  const isHomeMissing = homes.some(({ edge }) => edge.outcome && !edge.outcome.package);
  const isHl7 = homes.length > 0 && /^https?:\/\/([\w.]+\.)?hl7\.org\//.test(reference.canonical);
  return (isHomeMissing || isHl7 ? homes : scored.filter(({ score }) => score >= 0)).map(({ edge }) => edge);
}

/** Looks in the packages folders: anywhere for loose definitions, and else only where the URL points. */
async function linkUndeclared(
  graph: Graph,
  from: LoadedPackage,
  reference: Reference,
  passedOver: Set<LocalPackage>,
): Promise<boolean> {
  if (isExternal(reference)) return false;
  const { url, version } = splitCanonical(reference.canonical);
  const known = new Set(visibleFrom(from, graph.guides).map(({ id }) => id));
  const candidates = (await graph.supplier.inFolders())
    .map((local) => ({ local, ...local.manifest, score: likelihood(local.manifest, reference) }))
    .filter(
      ({ local, id, score }) =>
        !passedOver.has(local) && (from.hasManifest ? score >= HOME && !known.has(id) : score >= 0),
    )
    .sort(
      (a, b) =>
        b.score - a.score ||
        compareText(a.id, b.id) ||
        Number(b.version === version) - Number(a.version === version) ||
        compareVersions(b.version, a.version),
    );
  for (const { local } of candidates) {
    passedOver.add(local);
    const loaded = await local.load();
    if (loaded.find(reference.kind, url).length === 0) continue;
    remembered(graph.undeclared, from, () => []).push(loaded);
    relink(graph, from);
    return true;
  }
  return false;
}

/** Keeps the links that lead to a package in use, and drops those that were tried in vain. */
function settle(graph: Graph, uses: Map<LoadedPackage, Set<FhirPackage>>, keepAll: boolean): void {
  const needed = new Map<LoadedPackage, Set<LoadedPackage>>();
  for (const [from, used] of uses) {
    const parents = new Map<LoadedPackage, LoadedPackage>([[from, from]]);
    for (const roots of [[], graph.guides]) {
      for (const sibling of roots) if (!parents.has(sibling)) parents.set(sibling, from);
      for (const [owner] of parents)
        for (const next of owner.dependencies) if (!parents.has(next)) parents.set(next, owner);
    }
    for (let step of [...parents.keys()].filter((target) => used.has(target))) {
      while (step !== from) {
        const parent = parents.get(step) ?? from;
        remembered(needed, parent, () => new Set()).add(step);
        step = parent;
      }
    }
  }
  for (const [owner, edges] of graph.edges) {
    const kept = needed.get(owner) ?? new Set();
    owner.dependencies = [
      ...new Set([...owner.dependencies.filter((other) => keepAll || kept.has(other)), ...kept]),
    ];
    owner.missingDependencies = [
      ...new Set(edges.filter(({ missed }) => missed).map(({ requirement }) => labelOf(requirement))),
    ];
  }
}

function warningsOf(graph: Graph): string[] {
  const edges = [...graph.edges.values()].flat();
  const noted = edges.filter(({ owner, outcome, missed }) =>
    outcome?.package ? outcome.problem && owner.dependencies.includes(outcome.package) : missed,
  );
  const byRequirement = new Map<string, Edge[]>();
  for (const edge of noted) remembered(byRequirement, labelOf(edge.requirement), () => []).push(edge);

  const warnings = [...byRequirement].map(([label, group]) => {
    const owners = [...new Set(group.map(({ owner }) => labelOf(owner)))].sort(compareText).join(", ");
    const outcome = group[0]?.outcome;
    const consequence = outcome?.package
      ? `Using ${labelOf(outcome.package)} in its place, whose rules may differ.`
      : "Rules that need it are not checked. Supply it with --packages-dir.";
    return `${label}, a dependency of ${owners}, is not available: ${outcome?.problem}. ${consequence}`;
  });
  for (const [owner, used] of graph.undeclared) {
    for (const other of owner.hasManifest ? used : []) {
      warnings.push(
        `${labelOf(owner)} uses ${other.id} without declaring it. Using ${labelOf(other)} from the packages folder.`,
      );
    }
  }
  return warnings;
}
