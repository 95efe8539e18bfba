import type { Issue } from "../issue.js";

/** Which way to take at a fork, by the fork's id. The first way is taken wherever this is silent. */
export type Decisions = ReadonlyMap<string, number>;

export interface Fork {
  /** The same in every attempt that reaches this fork. */
  readonly id: string;
  /** The element that it decides, without indexes: `.name.given`. */
  readonly path: string;
  readonly ways: number;
}

export interface Attempt {
  readonly decisions: Decisions;
  readonly value: unknown;
  readonly forks: readonly Fork[];
  readonly errors: readonly Issue[];
}

const MAX_ATTEMPTS = 1500;
/** For an error in a value that the caller gave, which other elements can seldom mend. */
const FEW_ATTEMPTS = 50;

/** The attempt with the fewest errors that a bounded search finds. It keeps no decision that it can do without. */
export function search(
  attempt: (decisions: Decisions) => Attempt,
  isGiven: (error: Issue) => boolean,
): Attempt {
  let best = attempt(new Map());
  const budget = best.errors.some(isGiven) ? FEW_ATTEMPTS : MAX_ATTEMPTS;
  const tried = new Set<string>();
  const attemptOnce = (decisions: Decisions): Attempt | undefined => {
    const key = [...decisions].sort().join(" ");
    if (tried.has(key) || tried.size >= budget) return undefined;
    tried.add(key);
    return attempt(decisions);
  };
  while (best.errors.length > 0) {
    const better = improve(best, attemptOnce);
    if (!better) return best;
    best = better;
  }
  for (const id of [...best.decisions.keys()]) {
    const simpler = attempt(new Map([...best.decisions].filter(([other]) => other !== id)));
    if (simpler.errors.length === 0) best = simpler;
  }
  return best;
}

/** Some errors take several steps to mend, so steps that gain nothing are followed too, the likeliest first. */
function improve(
  start: Attempt,
  attempt: (decisions: Decisions) => Attempt | undefined,
): Attempt | undefined {
  type Step = readonly [from: Attempt, forks: readonly Fork[]];
  const likely: Step[] = [[start, start.forks]];
  const others: Step[] = [];
  for (let step = likely.shift(); step; step = likely.shift() ?? others.shift()) {
    const [from, forks] = step;
    const known = new Set(from.forks.map(({ id }) => id));
    for (const { id, ways } of nearestFirst(forks, from.errors)) {
      for (let way = 0; way < ways; way++) {
        if (way === (from.decisions.get(id) ?? 0)) continue;
        const next = attempt(new Map([...from.decisions, [id, way]]));
        if (!next) continue;
        if (next.errors.length < start.errors.length) return next;
        const isProgress = from === start && start.errors.some((error) => !hasError(next, error));
        likely.push([next, isProgress ? next.forks : next.forks.filter((fork) => !known.has(fork.id))]);
        if (!isProgress && next.errors.length === start.errors.length) others.push([next, next.forks]);
      }
    }
  }
  return undefined;
}

function hasError({ errors }: Attempt, { rule, path }: Issue): boolean {
  return errors.some((error) => error.rule === rule && error.path === path);
}

/** Forks at an error come before those below it, and those before the rest. */
function nearestFirst(forks: readonly Fork[], errors: readonly Issue[]): Fork[] {
  const places = errors.map(({ path }) => path.replace(/^[^.]*|\[\w+\]/g, "").split("."));
  const nearness = ({ path }: Fork): number => {
    const steps = path.split(".");
    const shared = places.map((place) => {
      const parting = place.findIndex((name, index) => name !== steps[index]);
      return parting < 0 ? place.length : parting;
    });
    return Math.max(...shared) * 100 - steps.length;
  };
  return forks
    .map((fork) => ({ fork, rank: nearness(fork) }))
    .sort((a, b) => b.rank - a.rank)
    .map(({ fork }) => fork);
}
