import type { Issue } from "../runtime/values.js";

/** Issues of one rule at one path: the first, and how many there were. */
export interface Fold {
  readonly issue: Issue;
  readonly line: number;
  count: number;
}

export type Folded = Map<string, Fold>;

/** The input can have any number of paths. Past this many, a rule's other paths share one count. */
const MAX_FOLDS = 1000;

export function fold(folded: Folded, issue: Issue, line: number): void {
  const key = `${issue.rule} ${issue.path}`;
  const known = folded.get(key);
  if (known) known.count++;
  else folded.set(key, { issue, line, count: 1 });
}

/** Adds the folds of a later piece. Here the indexes of lists are dropped, once a path and not once an issue. */
export function merge(total: Folded, later: Folded): void {
  for (const { issue, line, count } of later.values()) {
    let path = issue.path.replace(/\[\d+\]/g, "");
    if (total.size >= MAX_FOLDS && !total.has(`${issue.rule} ${path}`)) path = "(other paths)";
    const key = `${issue.rule} ${path}`;
    const known = total.get(key);
    if (known) known.count += count;
    else total.set(key, { issue: { ...issue, path }, line, count });
  }
}
