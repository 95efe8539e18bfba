/** The counts that end a run of `igsmith validate`. */
export interface Tally {
  /** A bad line of NDJSON counts as an invalid resource. */
  resources: number;
  invalid: number;
  errors: number;
  warnings: number;
  notChecked: number;
  /** Files that could not be read, or not to their end. */
  unreadable: number;
}

export function emptyTally(): Tally {
  return { resources: 0, invalid: 0, errors: 0, warnings: 0, notChecked: 0, unreadable: 0 };
}
