// Where the changes of one entry are, in as few lines as name them all.
import type { Change } from "../changes.js";
import { stepsOf, type Entry } from "../entries.js";

/** Such as `Observation.subject in ` and the profiles that have it. */
export interface PlaceLine {
  readonly lead: string;
  readonly items: readonly { readonly text: string; readonly change: Change }[];
}

/** Up to this many elements get a line each, under their whole id. */
const FEW = 8;

export function placesOf({ changes, subject }: Entry): PlaceLine[] {
  const definitions = changes.filter((change) => stepsOf(change).length === 0);
  const elements = changes.filter((change) => stepsOf(change).length > 0);
  const below = (change: Change): string => stepsOf(change).join(".");
  const byId = linesOf(elements, ({ path, name }) => [`${path} in `, name]);
  const byElement = linesOf(elements, (change) => [`${below(change)} in `, change.name]);
  const byDefinition = linesOf(elements, (change) => [`In ${change.name}: `, below(change)]);
  const shortest = byElement.length <= byDefinition.length ? byElement : byDefinition;
  // A sentence that starts with its definition's name has said where it is.
  const named = subject === undefined ? definitions : [];
  return [
    ...linesOf(named, ({ name, lockedName }) => ["", lockedName ? `${lockedName} → ${name}` : name]),
    ...(byId.length <= FEW ? byId : shortest),
  ];
}

export function lineText({ lead, items }: PlaceLine): string {
  return lead + items.map(({ text }) => text).join(", ");
}

function linesOf(
  changes: readonly Change[],
  split: (change: Change) => [lead: string, item: string],
): PlaceLine[] {
  const lines = new Map<string, Map<string, Change>>();
  for (const change of changes) {
    const [lead, item] = split(change);
    lines.set(lead, (lines.get(lead) ?? new Map<string, Change>()).set(item, change));
  }
  return [...lines].map(([lead, items]) => ({
    lead,
    items: [...items].map(([text, change]) => ({ text, change })),
  }));
}
