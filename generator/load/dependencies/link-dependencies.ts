import { splitCanonical } from "../../common/canonical.js";
import { compareText, remembered } from "../../common/json.js";
import { unreadableRelease } from "../fhir-version.js";
import type { CorePackage, Definition, DefinitionKind, FhirPackage } from "../library.js";
import type { PackageFinder } from "../packages/package-finder.js";
import type { LoadedPackage } from "../packages/package.js";
import { keyOf, labelOf, withoutRelease } from "../packages/versions.js";
import { supplyFor } from "../sources/bundled.js";
import { type Reference, referencesOf } from "./canonical-references.js";
import {
  betterThan,
  coreUpdatesAmong,
  type Edge,
  mightHold,
  missesPin,
  newHomesOf,
  type Search,
  toBlame,
  undeclaredCandidates,
} from "./dependency-choice.js";
import { isCommonPackage } from "./guess-package.js";
import { resolveAmong, visibleFrom } from "./resolve.js";

interface Graph {
  readonly core: CorePackage;
  /** Sorted, so that nothing depends on the order of the sources. */
  readonly guides: readonly LoadedPackage[];
  readonly finder: PackageFinder;
  readonly edges: Map<LoadedPackage, Edge[]>;
  /** Packages that are used without being declared. */
  readonly undeclared: Map<LoadedPackage, LoadedPackage[]>;
  /** For each package, the missing dependencies that might have held what it needs. */
  readonly missed: Map<LoadedPackage, Set<Edge>>;
  /** The missing terminology and extensions packages for which the copies in the core stood in. */
  readonly replacedByCore: Set<Edge>;
}

type Found = Definition<DefinitionKind> | undefined;

/**
 * Loads the dependencies that the guides' definitions lead to, and fills in each package's `dependencies`
 * and `missingDependencies`. Returns warnings.
 */
export async function linkDependencies(
  guides: readonly LoadedPackage[],
  core: CorePackage,
  finder: PackageFinder,
  allLocal: boolean,
): Promise<string[]> {
  const graph: Graph = {
    core,
    guides,
    finder,
    edges: new Map(),
    undeclared: new Map(),
    missed: new Map(),
    replacedByCore: new Set(),
  };
  if (allLocal) await linkAllLocal(graph);

  // A package that is loaded late may be nearer than one that answered earlier, so repeat until none is.
  let uses: Map<LoadedPackage, Set<FhirPackage>>;
  let before: number;
  do {
    before = linkCount(graph);
    graph.missed.clear();
    graph.replacedByCore.clear();
    uses = await followReferences(graph);
    if (allLocal) await linkCoreUpdates(graph);
  } while (linkCount(graph) !== before);

  settle(graph, uses, allLocal);
  return warningsOf(graph);
}

function linkCount({ edges }: Graph): number {
  return [...edges.keys()].reduce((count, owner) => count + owner.dependencies.length, 0);
}

function edgesOf(graph: Graph, owner: LoadedPackage): Edge[] {
  return remembered(graph.edges, owner, () =>
    owner.manifest.requirements.map((requirement) => ({
      owner,
      requirement,
      guide: withoutRelease(requirement.id, graph.core.fhirVersion.packageSuffix),
    })),
  );
}

function relink(graph: Graph, owner: LoadedPackage): void {
  const declared = edgesOf(graph, owner).flatMap(({ outcome }) => outcome?.package ?? []);
  owner.dependencies = [...new Set([...declared, ...(graph.undeclared.get(owner) ?? [])])].filter(
    (other) => other !== owner,
  );
}

async function follow(graph: Graph, edge: Edge): Promise<void> {
  edge.outcome = await supplyFor(edge.owner, edge.requirement, graph.finder);
  relink(graph, edge.owner);
}

async function linkAllLocal(graph: Graph): Promise<void> {
  const owners = new Set(graph.guides);
  for (const owner of owners) {
    for (const edge of edgesOf(graph, owner)) {
      if (await graph.finder.isAtHand(edge.requirement.id)) await follow(graph, edge);
    }
    for (const dependency of owner.dependencies) owners.add(dependency);
  }
}

/** Any instance may use HL7's codes and extensions, and its verdict must not turn on what the cache holds. */
async function linkCoreUpdates(graph: Graph): Promise<void> {
  for (const guide of graph.guides) {
    const edges = visibleFrom(guide, graph.guides).flatMap((owner) => edgesOf(graph, owner));
    for (const edge of coreUpdatesAmong(edges)) {
      if (!edge.outcome) await follow(graph, edge);
      if (!edge.outcome?.package) graph.replacedByCore.add(edge);
    }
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
      if (!found || found.package === graph.core) continue;
      remembered(uses, from, () => new Set()).add(found.package);
      reached.add(found);
    }
  }
  return uses;
}

function rootsOf(guide: LoadedPackage): Definition<DefinitionKind>[] {
  return [
    ...guide.list("StructureDefinition"),
    ...guide.list("CapabilityStatement"),
    ...guide.list("Questionnaire"),
  ];
}

async function satisfy(graph: Graph, from: LoadedPackage, reference: Reference): Promise<Found> {
  for (;;) {
    const visible = visibleFrom(from, graph.guides);
    const search: Search = {
      reference,
      from,
      visible,
      edges: visible.flatMap((owner) => edgesOf(graph, owner)),
    };
    const found = resolveAmong(reference.kind, reference.canonical, visible, graph.core);
    const candidates = found ? betterThan(found, search) : mightHold(search);
    const next = candidates.find(({ outcome }) => !outcome);
    if (next) {
      await follow(graph, next);
      continue;
    }
    const isSettled =
      found && (from.hasManifest || found.package === graph.core || !missesPin(reference, found));
    if (!isSettled && (await linkUndeclared(graph, search, found))) continue;
    for (const edge of found ? [] : toBlame(candidates, search))
      remembered(graph.missed, from, () => new Set()).add(edge);
    for (const edge of found?.package === graph.core ? newHomesOf(found, search.edges) : [])
      if (edge.outcome && !edge.outcome.package) graph.replacedByCore.add(edge);
    return found;
  }
}

async function linkUndeclared(graph: Graph, search: Search, found: Found): Promise<boolean> {
  const { reference, from, visible } = search;
  const { url, version } = splitCanonical(reference.canonical);
  for (const candidate of await undeclaredCandidates(search, graph.finder, graph.core.fhirVersion)) {
    if (found && candidate.version !== version) continue;
    const loaded = await candidate.load();
    if (visible.includes(loaded) || loaded.find(reference.kind, url).length === 0) continue;
    if (unreadableRelease(loaded.manifest.fhirVersions)?.isOlder) continue;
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
  for (const owner of graph.edges.keys()) {
    const kept = needed.get(owner) ?? new Set();
    owner.dependencies = [
      ...new Set([...owner.dependencies.filter((other) => keepAll || kept.has(other)), ...kept]),
    ];
    const missed = [...(graph.missed.get(owner) ?? [])].map(({ requirement }) => labelOf(requirement));
    owner.missingDependencies = [...new Set(missed)].sort(compareText);
  }
}

function warningsOf(graph: Graph): string[] {
  const inUse = new Set(graph.guides.flatMap((guide) => visibleFrom(guide, [])));
  const stoodIn = [...inUse]
    .flatMap((owner) => edgesOf(graph, owner))
    .filter(
      ({ owner, outcome }) =>
        outcome?.package && outcome.problem && owner.dependencies.includes(outcome.package),
    );
  const missed = [...graph.missed.values()].flatMap((edges) => [...edges]);
  const noted = [...stoodIn, ...missed, ...graph.replacedByCore];
  const byRequirement = new Map<string, Edge[]>();
  for (const edge of noted) remembered(byRequirement, keyOf(edge.requirement), () => []).push(edge);

  const warnings = [...byRequirement].map(([label, group]) => {
    const owners = [...new Set(group.map(({ owner }) => labelOf(owner)))].sort(compareText).join(", ");
    const outcome = group[0]?.outcome;
    const consequence = outcome?.package
      ? `Using ${labelOf(outcome.package)} in its place, whose rules may differ.`
      : !group.some((edge) => missed.includes(edge))
        ? `Using the older copies in base ${graph.core.fhirVersion.name}, which may lack newer codes and rules. Supply it with --packages-dir.`
        : "Rules that need it are not checked. Supply it with --packages-dir.";
    return `${label}, a dependency of ${owners}, is not available: ${outcome?.problem}. ${consequence}`;
  });
  for (const [owner, used] of graph.undeclared) {
    for (const other of used.filter(({ id }) => owner.hasManifest && !isCommonPackage(id))) {
      warnings.push(
        `${labelOf(owner)} uses ${other.id} without declaring it. Using ${labelOf(other)} from the packages folder.`,
      );
    }
  }
  return warnings;
}
